//! Judges a file's people together. A swap of two addresses or two numbers is good, as the file is judged by where
//! it ends. If one half of it is held back, so is the other.

use std::collections::{HashMap, HashSet};

use meander_domain::{MeanderError, MembershipStatus, Placement, Problem, Role, Rule, Scope};
use uuid::Uuid;

use super::matching::{Match, Register, is_same_name, number_of};
use super::rows::{Faults, Person, name_key};
use super::unit_cells::Units;
use crate::api::{AdminMember, EVERYONE, Import, RosterField};
use crate::error::Result;
use crate::memory::draining;

/// A person whose lines are good.
pub struct Judged<'a> {
    pub person: Person,
    pub known: Option<&'a AdminMember>,
    /// Where they end up, unless they have left or are left as they are.
    pub placement: Option<Placement>,
}

pub struct Judge<'a, 'b> {
    pub options: &'b Import,
    pub register: &'b Register<'a>,
    pub units: &'b Units,
    pub faults: &'b mut Faults,
}

impl<'a> Judge<'a, '_> {
    /// Returns the people who are good, and those who have been erased.
    pub fn judge(
        &mut self,
        people: Vec<Person>,
        members: &'a [AdminMember],
    ) -> Result<(Vec<Judged<'a>>, Vec<Person>)> {
        let (mut good, mut erased, mut lines) = (Vec::new(), Vec::new(), HashMap::new());
        for person in draining(people) {
            let known = match self.register.find(&person)? {
                Match::New => None,
                // Of two people at one mailbox, the member is not the one who merely stands first in the file.
                Match::Known(known)
                    if self.faults.has_line_at(&person.invitee.email)
                        && !is_same_name(&person.name(), &known.member.display_name()) =>
                {
                    self.ask(&person, self.register.question(RosterField::Email, known));
                    continue;
                }
                Match::Known(known) => Some(known),
                Match::Erased => {
                    erased.push(person);
                    continue;
                }
                question => {
                    self.ask(&person, question);
                    continue;
                }
            };
            let first_line = known
                .map_or(person.line, |it| *lines.entry(it.membership_id).or_insert(person.line));
            if first_line != person.line {
                self.faults.refuse(
                    &person,
                    "email",
                    person.invitee.email.as_str(),
                    Problem::SamePerson { line: first_line },
                );
                continue;
            }
            match self.place(&person, known) {
                Ok(placement) => good.push(Some(Judged { person, known, placement })),
                Err(error) => self.refuse_place(&person, error),
            }
        }
        if self.options.remove_missing {
            self.hold_back_namesakes(
                &mut good,
                members.iter().filter(|it| !lines.contains_key(&it.membership_id)),
            );
        }
        self.hold_back_clashes(&mut good);
        Ok((good.into_iter().flatten().collect(), erased))
    }

    fn ask(&mut self, person: &Person, question: Match) {
        if let Match::Question(field, error) = question {
            let number =
                person.member_number.as_ref().filter(|_| field == RosterField::MemberNumber);
            self.faults.refuse(
                person,
                &field.to_string(),
                number.map_or(person.invitee.email.as_str(), |it| it.as_str()),
                error,
            );
        }
    }

    /// Where the file puts the person. What it does not say stays as it is.
    fn place(
        &self,
        person: &Person,
        known: Option<&AdminMember>,
    ) -> meander_domain::Result<Option<Placement>> {
        let Units { all, jurisdiction, .. } = self.units;
        let (role, scope, associations) =
            (person.role, &person.scope, person.associations.as_deref());
        let held = known.map(AdminMember::placement);
        let placement = match &held {
            None => {
                let wanted = Placement::new(
                    role.unwrap_or(Role::PeerMentor),
                    scope,
                    associations.unwrap_or_default(),
                    None,
                    all,
                )?;
                jurisdiction.confine(wanted, None)?
            }
            Some(Some(held)) if self.options.update => {
                let is_shared = known.is_some_and(|it| !it.is_all_in(jurisdiction));
                // An export lists the units of a scope that follows the associations, and it goes on following.
                let is_as_exported = matches!(scope, Scope::Units(named)
                    if held.scope_follows && role.is_none_or(|it| it == held.role)
                        && HashSet::<&Uuid>::from_iter(named) == HashSet::from_iter(&held.scope));
                let scope = if is_shared || is_as_exported { &Scope::Unnamed } else { scope };
                let is_demoted =
                    held.role == Role::OrgAdmin && role.is_some_and(|it| it != Role::OrgAdmin);
                if is_demoted {
                    return Ok(Some(held.clone()));
                }
                let placement = jurisdiction.place(
                    role.filter(|_| !is_shared),
                    scope,
                    associations,
                    held,
                    all,
                )?;
                // Nor does it make a national admin regional, as the last must stay.
                let is_confined = held.role == Role::OrgAdmin
                    && held.scope.is_empty()
                    && !placement.scope.is_empty();
                if is_confined { Placement { scope: Vec::new(), ..placement } } else { placement }
            }
            Some(_) => return Ok(None),
        };
        let was_national =
            held.flatten().is_some_and(|it| it.role == Role::OrgAdmin && it.scope.is_empty());
        let is_national = placement.role == Role::OrgAdmin && placement.scope.is_empty();
        if is_national && !was_national && *scope != Scope::Everyone && !all.is_empty() {
            return Err(Problem::AdminNeedsScope.into());
        }
        Ok(Some(placement))
    }

    fn refuse_place(&mut self, person: &Person, error: MeanderError) {
        let names = |ids: &[Uuid]| self.units.write(ids, None);
        let (column, cell) = match (error.rule(), &person.scope) {
            (Some(Rule::GlobalAdminNoOrganization), _) => ("role", Role::GlobalAdmin.to_string()),
            (Some(Rule::ScopeOnlyForCoordinators), Scope::Units(ids)) => ("scope", names(ids)),
            (Some(Rule::ScopeOnlyForCoordinators), _) => ("scope", EVERYONE.to_owned()),
            _ if error == Problem::AdminNeedsScope.into() => ("role", Role::OrgAdmin.to_string()),
            _ => ("association", names(person.associations.as_deref().unwrap_or_default())),
        };
        self.faults.refuse(person, column, &cell, error);
    }

    /// A newcomer with the name of a member who would be deactivated is most likely that member, at another address.
    fn hold_back_namesakes(
        &mut self,
        good: &mut [Option<Judged>],
        missing: impl Iterator<Item = &'a AdminMember>,
    ) {
        let missing = missing
            .filter(|it| it.member.status.is_live() && self.units.jurisdiction.sees(&it.units()));
        let by_name: HashMap<_, _> =
            missing.map(|it| (name_key(&it.member.display_name()), it)).collect();
        for slot in good.iter_mut().filter(|_| !by_name.is_empty()) {
            let Some(Judged { person, known: None, .. }) = slot else { continue };
            let may_be_them = |it: &&&AdminMember| {
                person.member_number.is_none() || it.notes.member_number.is_none()
            };
            if let Some(email) = by_name
                .get(&name_key(&person.name()))
                .filter(may_be_them)
                .and_then(|it| it.member.email.as_ref())
            {
                let problem = Problem::NamesakeMissing { email: email.as_str().to_owned() };
                self.faults.refuse(person, "email", person.invitee.email.as_str(), problem);
                *slot = None;
            }
        }
    }

    /// Holds back whoever would take an address or a number that another member still has at the end.
    fn hold_back_clashes(&mut self, good: &mut [Option<Judged<'a>>]) {
        // Who gives up what, and which rows wait for that.
        let (mut given_up, mut waiting, mut clashes) =
            (HashSet::new(), HashMap::<_, Vec<_>>::new(), Vec::new());
        for judged in good.iter().flatten() {
            given_up.extend(
                judged
                    .known
                    .iter()
                    .flat_map(|it| self.changed_keys(judged).map(|key| (it.membership_id, key))),
            );
        }
        for (index, judged) in
            good.iter().enumerate().filter_map(|(index, it)| Some((index, it.as_ref()?)))
        {
            for (key, holder) in self
                .changed_keys(judged)
                .filter_map(|key| Some((key, self.holder_of(key, judged)?)))
            {
                let list = match given_up.contains(&(holder.membership_id, key)) {
                    true => waiting.entry(holder.membership_id).or_default(),
                    false => &mut clashes,
                };
                list.push((index, key, holder));
            }
        }
        while let Some((index, key, holder)) = clashes.pop() {
            let Some(Judged { person, known, .. }) = good[index].take() else { continue };
            self.ask(&person, self.register.question(key, holder));
            clashes
                .extend(known.and_then(|it| waiting.remove(&it.membership_id)).unwrap_or_default());
        }
    }

    /// Which of an address and a number the row gives its person anew.
    fn changed_keys(
        &self,
        Judged { person, known, placement }: &Judged,
    ) -> impl Iterator<Item = RosterField> + use<> {
        let may_change =
            placement.is_some() && known.is_none_or(|it| it.is_all_in(&self.units.jurisdiction));
        let has_new_address = known.is_none_or(|it| {
            let email = &person.invitee.email;
            it.is_invitation
                && it.member.email.as_ref() != Some(email)
                && !self.register.has_left_address(it, email)
        });
        let has_new_number =
            person.member_number.is_some() && known.and_then(number_of) != person.number();
        let keys =
            [(RosterField::Email, has_new_address), (RosterField::MemberNumber, has_new_number)];
        keys.into_iter().filter(move |(_, is_new)| may_change && *is_new).map(|(key, _)| key)
    }

    /// Someone who has left holds nothing. A newcomer's invitation withdraws one that has expired at the address.
    fn holder_of(
        &self,
        key: RosterField,
        Judged { person, known, .. }: &Judged,
    ) -> Option<&'a AdminMember> {
        let holder = match key {
            RosterField::Email => self.register.at(&person.invitee.email).last().copied(),
            _ => self.register.numbered(person),
        }?;
        let is_withdrawn = key == RosterField::Email
            && known.is_none()
            && holder.member.status == MembershipStatus::Expired;
        let is_ours = self.units.jurisdiction.sees(&holder.units())
            && holder.is_all_in(&self.units.jurisdiction);
        (holder.member.role.is_some() && !(is_withdrawn && is_ours)).then_some(holder)
    }
}
