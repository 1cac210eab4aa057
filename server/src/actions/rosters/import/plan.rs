//! Compares a roster with the organisation, and says what is to be done. It changes nothing.

use std::collections::{HashMap, HashSet};

use meander_domain::wire::BadLine;
use meander_domain::{
    Email, Hierarchy, MeanderError, MembershipStatus, Name, Phone, Placement, Problem, Role, Rule,
    Scope,
};
use uuid::Uuid;

use super::people;
use super::people::{Faults, Person, number_key};
use super::steps::{Correction, Step, own_fields};
use crate::actions::rosters::export::{EVERYONE, scope_names, unit_names};
use crate::api::{
    AdminMember, Difference, Import, ImportReport, ImportedRow, InvitationState, Missing,
    RosterField,
};
use crate::error::Result;
use crate::memory::draining;
use crate::store::{Tx, accounts, organizations, roster};

pub type Plan = (ImportReport, Vec<Step>);

struct Planner<'a> {
    tx: &'a Tx<'a>,
    organization: Uuid,
    units: Hierarchy,
    is_update: bool,
    resends_lapsed: bool,
    report: ImportReport,
    steps: Vec<Step>,
    faults: Faults,
}

pub fn make(tx: &Tx, organization: Uuid, import: Import) -> Result<Result<Plan, Vec<BadLine>>> {
    organizations::load(tx, organization)?;
    let units = organizations::units(tx, organization)?;
    let mut faults = Faults::default();
    let people = people::read(import.rows, &units, &mut faults);
    let members = roster::whole(tx, organization)?;
    let mut register = Register::of(&members);
    let mut planner = Planner {
        tx,
        organization,
        faults,
        units: units.into_iter().collect(),
        is_update: import.update || import.remove_missing,
        resends_lapsed: import.resend_lapsed,
        report: ImportReport::default(),
        steps: Vec::new(),
    };
    for person in draining(people) {
        if let Some(known) = register.find(&person, &mut planner.faults) {
            planner.add(person, known)?;
        }
    }
    let Planner { mut report, mut steps, mut faults, is_update, .. } = planner;
    for AdminMember { member, membership_id, .. } in members.iter().filter(|_| is_update) {
        if member.role.is_some() && !register.matched.contains(membership_id) {
            report
                .missing
                .push(Missing { email: member.email.clone(), name: member.display_name() });
            if import.remove_missing && member.role != Some(Role::OrgAdmin) {
                report.removed += 1;
                steps.push(Step::Remove(member.id));
            }
        }
    }
    faults.0.sort_by_key(|it| it.line);
    Ok(if faults.0.is_empty() { Ok((report, steps)) } else { Err(faults.0) })
}

/// The organisation's members, by what a row can name them by.
#[derive(Default)]
struct Register<'a> {
    by_number: HashMap<String, &'a AdminMember>,
    by_address: HashMap<&'a Email, &'a AdminMember>,
    matched: HashSet<Uuid>,
}

impl<'a> Register<'a> {
    fn of(members: &'a [AdminMember]) -> Self {
        // A member is put in last, and so found before an invitee or someone who has left.
        let mut ranked: Vec<_> = members.iter().collect();
        ranked.sort_by_key(|it| (it.member.status.is_live(), it.member.role.is_some()));
        let mut register = Self::default();
        for it in ranked {
            register
                .by_number
                .extend(it.notes.member_number.as_ref().map(|number| (number_key(number), it)));
            register.by_address.extend(it.member.email.as_ref().map(|email| (email, it)));
        }
        register
    }

    /// Who the person is here, if anyone. It gives nothing for a row that could be two people.
    fn find(&mut self, person: &Person, faults: &mut Faults) -> Option<Option<&'a AdminMember>> {
        let email = &person.invitee.email;
        let number = person.member_number.as_ref().map(number_key);
        let numbered = number.and_then(|it| self.by_number.get(&it)).copied();
        let is_another = |it: &AdminMember| match numbered {
            Some(numbered) => numbered.membership_id != it.membership_id,
            None => person.member_number.is_some() && it.notes.member_number.is_some(),
        };
        let (found, is_taken) = match self.by_address.get(email).copied() {
            Some(holder) if is_another(holder) => (numbered, holder.member.role.is_some()),
            holder => (holder.or(numbered), false),
        };
        if is_taken || found.is_some_and(|it| !self.matched.insert(it.membership_id)) {
            faults.add(person.line, "email", email.as_str(), Problem::AddressOfAnotherNumber);
            return None;
        }
        Some(found)
    }
}

impl Planner<'_> {
    fn add(&mut self, person: Person, known: Option<&AdminMember>) -> Result<()> {
        let Person { invitee, member_number, .. } = &person;
        self.report.rows.push(ImportedRow {
            email: invitee.email.clone(),
            first_name: invitee.first_name.clone(),
            last_name: invitee.last_name.clone(),
            phone: invitee.phone.clone(),
            role: person.role.unwrap_or(Role::PeerMentor),
            member_number: member_number.clone(),
        });
        // An old roster must not undo an admin's later work, so only an expired invitation is made anew.
        let Some(known) = known.filter(|it| it.member.status != MembershipStatus::Expired) else {
            let known = known.filter(|it| person.is(it));
            let Some(placement) = self.placement(&person, known) else { return Ok(()) };
            self.report.invited += 1;
            self.report.added.push(person.invitee.email.clone());
            self.steps.push(Step::Invite {
                invitee: person.invitee,
                placement,
                member_number: person.member_number,
            });
            return Ok(());
        };
        let is_lapsed = known.notes.invitation == Some(InvitationState::Lapsed);
        let has_left = known.member.role.is_none();
        self.report.lapsed.extend(is_lapsed.then(|| invitee.email.clone()));
        self.report.former.extend(has_left.then(|| invitee.email.clone()));
        if !self.is_update && known.member.status == MembershipStatus::Invited && !person.is(known)
        {
            self.report.other_names.push(invitee.email.clone());
        }
        let is_corrected = self.is_update && !has_left && self.correct(&person, known)?;
        let is_resent = is_lapsed && self.resends_lapsed;
        self.steps.extend(is_resent.then_some(Step::Resend(known.member.id)));
        self.report.updated += usize::from(is_corrected);
        self.report.invited += usize::from(is_resent);
        self.report.unchanged += usize::from(!is_corrected && !is_resent);
        Ok(())
    }

    /// Where the file puts the person. What it does not say stays as it is.
    fn placement(&mut self, person: &Person, known: Option<&AdminMember>) -> Option<Placement> {
        let held = known.and_then(AdminMember::placement);
        let role = person.role.or(held.as_ref().map(|it| it.role)).unwrap_or(Role::PeerMentor);
        let kept = known.map(|it| &*it.member.associations);
        let associations = person.associations.as_deref().or(kept).unwrap_or_default();
        let is_invited_anew = known.is_none_or(|it| it.member.status == MembershipStatus::Expired);
        let held = held.filter(|it| !(is_invited_anew && it.leads_everyone()));
        // An export lists the units of a `scope_follows` scope. If the file still has exactly those units,
        // the scope keeps following the member's associations and does not become a fixed list.
        let is_as_exported = |named: &[Uuid], held: &Placement| {
            held.scope_follows
                && HashSet::<&Uuid>::from_iter(named) == HashSet::from_iter(&held.scope)
        };
        let scope = match (&person.scope, &held) {
            (Scope::Units(named), Some(held))
                if role == held.role && is_as_exported(named, held) =>
            {
                &Scope::Unnamed
            }
            (named, _) => named,
        };
        let placement = Placement::new(role, scope, associations, held.as_ref(), &self.units);
        if placement.as_ref().is_ok_and(Placement::leads_everyone)
            && !held.as_ref().is_some_and(Placement::leads_everyone)
        {
            self.report.lead_everyone.push(person.invitee.email.clone());
        }
        let (column, cell) =
            match (placement.as_ref().err().and_then(MeanderError::rule), &person.scope) {
                (Some(Rule::GlobalAdminNoOrganization), _) => ("role", role.to_string()),
                (Some(Rule::ScopeOnlyForCoordinators), Scope::Units(ids)) => {
                    ("scope", unit_names(ids, &self.units))
                }
                (Some(Rule::ScopeOnlyForCoordinators), _) => ("scope", EVERYONE.to_owned()),
                _ => ("association", unit_names(associations, &self.units)),
            };
        self.faults.check(person.line, column, &cell, placement)
    }

    /// Returns whether anything is corrected.
    fn correct(&mut self, person: &Person, known: &AdminMember) -> Result<bool> {
        let AdminMember { member, notes, .. } = known;
        let Some(placement) = self.placement(person, Some(known)) else { return Ok(false) };
        let Placement { role, ref scope, ref associations, .. } = placement;
        let invitee = &person.invitee;
        let (tx, units) = (self.tx, &self.units);
        let phone = |it: Option<&Phone>| it.map_or("", Phone::as_str).to_owned();
        let number = |it: Option<&Name>| it.map_or("", Name::as_str).to_owned();
        let new_number = notes.member_number.as_ref().or(person.member_number.as_ref());
        let here = [
            (RosterField::Email, member.email.as_ref().map_or("", Email::as_str).to_owned()),
            (RosterField::FirstName, member.first_name.as_str().to_owned()),
            (RosterField::LastName, member.last_name.as_str().to_owned()),
            (RosterField::Phone, phone(member.phone.as_ref())),
            (RosterField::MemberNumber, number(notes.member_number.as_ref())),
            (RosterField::Role, member.role.map(|it| it.to_string()).unwrap_or_default()),
            (RosterField::Association, unit_names(&member.associations, units)),
            (RosterField::Scope, scope_names(member.role, &known.scope, units)),
        ];
        let in_file = |field| match field {
            RosterField::Email => invitee.email.as_str().to_owned(),
            RosterField::FirstName => invitee.first_name.as_str().to_owned(),
            RosterField::LastName => invitee.last_name.as_str().to_owned(),
            RosterField::Phone => phone(invitee.phone.as_ref().or(member.phone.as_ref())),
            RosterField::MemberNumber => number(new_number),
            RosterField::Role => role.to_string(),
            RosterField::Association => unit_names(associations, units),
            RosterField::Scope => scope_names(Some(role), scope, units),
        };
        let fields = here.map(|(field, here)| (field, here, in_file(field)));
        let keeps_place = member.role == Some(Role::OrgAdmin) && role != Role::OrgAdmin;
        let mut corrected = Vec::new();
        for (field, here, in_file) in
            fields.into_iter().filter(|(_, here, in_file)| here != in_file)
        {
            let is_kept = match field {
                RosterField::MemberNumber => false,
                RosterField::Role | RosterField::Association | RosterField::Scope => keeps_place,
                _ => {
                    let is_own =
                        own_fields(tx, self.organization, &accounts::load(tx, member.id)?)?;
                    tx.forget_people().map(|()| is_own(field))?
                }
            };
            let list = if is_kept { &mut self.report.kept } else { &mut self.report.changes };
            list.push(Difference { email: invitee.email.clone(), field, here, in_file });
            corrected.extend((!is_kept).then_some(field));
        }
        if corrected.is_empty() {
            return Ok(false);
        }
        self.steps.push(Step::Correct(Correction {
            user: member.id,
            fields: corrected,
            invitee: invitee.clone(),
            placement,
            member_number: new_number.cloned(),
        }));
        Ok(true)
    }
}
