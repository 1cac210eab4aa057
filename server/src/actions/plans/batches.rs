//! Applying a plan's steps. One that something has overtaken is passed over.

use std::collections::{BTreeSet, HashMap, HashSet};

use meander_domain::effects::Attribution;
use meander_domain::{
    Account, Email, Hierarchy, Jurisdiction, MeanderError, MembershipStatus, Name, OrgMembership,
    Organization, PauseAuthor, Problem, Role, Rule, Timestamp,
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::steps::{Correction, Newcomer, Planned, Step, own_fields};
use crate::actions::joining::inviting::{self, Draft};
use crate::actions::save::Changes;
use crate::api::{RosterField, Version, VersionFields};
use crate::error::{Error, Result};
use crate::notify::{self, Mailing};
use crate::store::accounts::{self, Accounts};
use crate::store::links::{self, Purpose};
use crate::store::plans::Overtaken;
use crate::store::roster_hashes::{self, Hasher};
use crate::store::{Tx, audit, memberships, organizations, units};

#[derive(Serialize, Deserialize)]
pub struct Batch {
    pub organization: Uuid,
    pub attribution: Attribution,
    /// That of the admin whose plan it is.
    #[serde(default)]
    pub scope: Vec<Uuid>,
    pub steps: Vec<Planned>,
}

impl Batch {
    /// Returns the steps that something has overtaken.
    pub fn apply(self, tx: &Tx, plan: Uuid) -> Result<Vec<Overtaken>> {
        let mut run = Run::load(tx, &self)?;
        let mut overtaken = Vec::new();
        for planned in &self.steps {
            match run.check(planned).and_then(|()| run.step(&planned.step)) {
                Ok(changed) => run.accounts.extend(changed.into_iter().map(|it| (it.user.id, it))),
                Err(Error::Refused(cause)) => overtaken.push(planned.overtaken(plan, cause)),
                Err(fault) => return Err(fault),
            }
        }
        if self.steps.iter().any(|it| matches!(&it.step, Step::Correct(it) if it.is_waiting)) {
            run.changes.tell_nobody();
        }
        run.changes.store(tx)?;
        let invited = Vec::from_iter(run.to_mail.iter().filter_map(|id| run.accounts.remove(id)));
        inviting::mail(tx, self.organization, &invited, Mailing::Bulk).map(|()| overtaken)
    }

    /// Applies one step at once, for a change to one member. What would pass it over is a refusal.
    pub fn apply_one(
        tx: &Tx,
        organization: Uuid,
        attribution: Attribution,
        step: Step,
    ) -> Result<()> {
        let batch = Self {
            organization,
            attribution,
            scope: Vec::new(),
            steps: vec![Planned { step, line: None, seen: None }],
        };
        batch.apply(tx, Uuid::nil())?.pop().map_or(Ok(()), |it| Err(it.cause.into()))
    }

    pub fn pass_over(&self, plan: Uuid, cause: &MeanderError) -> Vec<Overtaken> {
        self.steps.iter().map(|it| it.overtaken(plan, cause.clone())).collect()
    }
}

/// A batch that is being applied.
struct Run<'a> {
    tx: &'a Tx<'a>,
    organization: Organization,
    by: &'a Attribution,
    /// Everyone whom the batch touches, as its steps so far have left them.
    accounts: Accounts,
    /// The units that it names.
    units: Hierarchy,
    jurisdiction: Jurisdiction,
    /// Those who have the member numbers that corrections give out.
    numbered: HashMap<String, Uuid>,
    /// Those whom the organisation knows by the addresses that are given out.
    known: HashMap<Email, Vec<Uuid>>,
    /// Those of these addresses that have been erased.
    erased: Vec<&'a Email>,
    changes: Changes,
    to_mail: BTreeSet<Uuid>,
}

impl<'a> Run<'a> {
    fn load(tx: &'a Tx, batch: &'a Batch) -> Result<Self> {
        let (org, steps) = (batch.organization, || batch.steps.iter().map(|it| &it.step));
        let addresses = Vec::from_iter(steps().filter_map(|step| match step {
            Step::Invite(it) => Some(&it.invitee.email),
            Step::Correct(it) => it.new_address(),
            _ => None,
        }));
        let numbers = HashSet::<String>::from_iter(steps().filter_map(|step| match step {
            Step::Correct(it) => it.new_number(),
            _ => None,
        }));
        let all_numbers =
            if numbers.is_empty() { Vec::new() } else { memberships::numbers(tx, org)? };
        let numbered =
            all_numbers.into_iter().map(|(user, number)| (number.as_member_number(), user));
        let numbered = HashMap::from_iter(numbered.filter(|(number, _)| numbers.contains(number)));
        let known = accounts::ids_known_as(tx, org, &addresses)?;
        let holders = known.values().flatten().chain(numbered.values()).copied();
        let ids = Vec::from_iter(steps().filter_map(Step::user).chain(holders));
        let hasher = Hasher::of(tx, org)?;
        let hashes =
            roster_hashes::erased_among(tx, addresses.iter().map(|it| hasher.address(it)))?;
        Ok(Self {
            tx,
            accounts: accounts::load_all(tx, &ids)?,
            units: units::with_regions(tx, org, &Vec::from_iter(steps().flat_map(Step::units)))?,
            jurisdiction: units::jurisdiction(tx, &batch.scope)?,
            numbered,
            known,
            erased: addresses
                .into_iter()
                .filter(|it| hashes.contains(&hasher.address(it)))
                .collect(),
            organization: organizations::load(tx, org)?,
            by: &batch.attribution,
            changes: Changes::default(),
            to_mail: BTreeSet::new(),
        })
    }

    /// Refuses a step if what it saw has changed.
    fn check(&self, Planned { step, seen, .. }: &Planned) -> Result<()> {
        if let Some(user) = step.user() {
            VersionFields::of_person(&self.account(user)?, self.organization.id)
                .check(seen.as_ref())?;
        }
        let is_open = |id: &Uuid| self.units.get(*id).is_some_and(|it| !it.is_closed);
        if step.units().iter().all(is_open) && self.is_inside(step) {
            Ok(())
        } else {
            Err(stale("units"))
        }
    }

    /// An association may have left a regional admin's region since the preview.
    fn is_inside(&self, step: &Step) -> bool {
        let jurisdiction = &self.jurisdiction;
        if jurisdiction.is_national() {
            return true;
        }
        let member =
            step.user().and_then(|id| self.accounts.get(&id)?.membership_in(self.organization.id));
        let may_touch = |it: &OrgMembership| {
            jurisdiction.sees(&it.units())
                && (step.only_moves() || jurisdiction.require_all_of(it).is_ok())
        };
        let held = member.and_then(OrgMembership::placement);
        member.is_none_or(may_touch)
            && step
                .placement()
                .is_none_or(|it| jurisdiction.confine(it.clone(), held.as_ref()).is_ok())
    }

    /// Refuses an address or a number that another member has, unless their own step is about to take it from them.
    fn check_is_free(&self, it: &Correction) -> Result<()> {
        let org = self.organization.id;
        let holds_on = |id: &Uuid, has_it: &dyn Fn(&Account, &OrgMembership) -> bool| {
            let Some(other) = self.accounts.get(id).filter(|_| *id != it.user) else {
                return false;
            };
            let is_unchanged = |(user, seen): &(Uuid, Version)| {
                user == id && VersionFields::of_person(other, org).check(Some(seen)).is_ok()
            };
            other.membership_in(org).is_some_and(|it| it.held_role.is_some() && has_it(other, it))
                && !it.giving_way.iter().any(is_unchanged)
        };
        if let Some(email) = it.new_address() {
            if self.erased.contains(&email) {
                return Err(Problem::Erased.into());
            }
            let has_it = |account: &Account, it: &OrgMembership| {
                account.details_in(it).email.as_ref() == Some(email)
            };
            if self.known.get(email).into_iter().flatten().any(|id| holds_on(id, &has_it)) {
                return Err(Rule::EmailGloballyUnique.on("email").into());
            }
        }
        let number = it.new_number();
        let has_it = |_: &Account, it: &OrgMembership| {
            it.record.member_number.as_ref().map(Name::as_member_number) == number
        };
        match number.as_ref().and_then(|it| self.numbered.get(it)) {
            Some(id) if holds_on(id, &has_it) => Err(Problem::NumberInUse.into()),
            _ => Ok(()),
        }
    }

    /// Returns the accounts that the step has changed.
    fn step(&mut self, step: &Step) -> Result<Vec<Account>> {
        let (tx, org, by) = (self.tx, self.organization.id, self.by);
        let changed = match *step {
            Step::Invite(ref newcomer) => return self.invite(newcomer),
            Step::Correct(ref correction) => self.correct(correction)?,
            Step::Resend(user) => {
                let renewed = self.edit(user, |it| {
                    let is_due = is_due_a_mail(it.membership_in_mut(org)?, tx.now);
                    if is_due {
                        it.renew_invitation(org, by.actor, tx.now)
                    } else {
                        Err(stale("status").into_public())
                    }
                })?;
                self.to_mail.insert(user);
                renewed
            }
            Step::Remove(user) => {
                let reason = by.reason.clone();
                self.edit(user, |it| {
                    // Only a change to one person can take an admin away, as the last must stay.
                    if it.membership_in_mut(org)?.role() == Some(Role::OrgAdmin) {
                        return Err(stale("role").into_public());
                    }
                    it.end_membership(org, reason, by.actor.unwrap_or(user), tx.now)
                })?
            }
            Step::Place { user, ref placement } => {
                self.edit(user, |it| it.place(org, placement.clone(), by.actor, tx.now))?
            }
            Step::Certify { user, expires_at } => {
                self.edit(user, |it| it.set_certificate(org, expires_at, tx.now))?
            }
            Step::Pause { user, until } => {
                let reason = by.reason.as_ref().map(|it| it.as_str());
                self.edit(user, |it| match it.membership_in_mut(org)?.record.paused_by {
                    Some(PauseAuthor::Admin) => it.move_end_of_pause(org, until, tx.now),
                    _ => it.pause(org, PauseAuthor::Admin, reason, until, tx.now),
                })?
            }
            Step::HelpToStart(user) => {
                let account = self.account(user)?;
                notify::help_to_start(tx, &account.user, &self.organization)?;
                audit::record(tx, by.entry(org, user, "help.mailed"));
                account
            }
        };
        Ok(vec![changed])
    }

    fn account(&self, user: Uuid) -> Result<Account> {
        Ok(self.accounts.get(&user).cloned().ok_or(Rule::UserIdExists)?)
    }

    fn edit(
        &mut self,
        user: Uuid,
        edit: impl FnOnce(&mut Account) -> Result<(), MeanderError>,
    ) -> Result<Account> {
        self.changes.edit(self.tx, self.account(user)?, self.by, edit)
    }

    fn invite(&mut self, newcomer: &Newcomer) -> Result<Vec<Account>> {
        let (tx, org, email) = (self.tx, self.organization.id, &newcomer.invitee.email);
        if self.erased.contains(&email) {
            return Err(Problem::Erased.into());
        }
        let mut known: Vec<Account> = self
            .known
            .get(email)
            .into_iter()
            .flatten()
            .map(|id| self.account(*id))
            .collect::<Result<_>>()?;
        // An earlier step may have given one of them another address.
        known.retain(|it| {
            it.membership_in(org).is_some_and(|to| it.details_in(to).email.as_ref() == Some(email))
        });
        let is_in_the_way = |it: &Account| {
            !newcomer.known.contains(&it.user.id)
                || it
                    .membership_in(org)
                    .is_some_and(|it| it.record.status == MembershipStatus::Invited)
        };
        if known.iter().any(is_in_the_way) {
            return Err(Problem::AddedMeanwhile.into());
        }
        let (invitee, placement) = (newcomer.invitee.clone(), newcomer.placement.clone());
        let mut draft =
            Draft::new(tx, invitee, known, &self.organization, placement, false, self.by)?;
        let OrgMembership { record, is_waiting, .. } = draft.invitation.membership_in_mut(org)?;
        record.member_number = newcomer.member_number.clone().or(record.member_number.take());
        record.certificate_expires_at = newcomer.certificate.or(record.certificate_expires_at);
        *is_waiting = newcomer.is_waiting;
        let (invitation, mut changed) = draft.add_to(tx, &mut self.changes, org, self.by)?;
        self.to_mail.extend((!newcomer.is_waiting).then_some(invitation.user.id));
        changed.push(invitation);
        Ok(changed)
    }

    fn correct(&mut self, it: &Correction) -> Result<Account> {
        use RosterField::*;
        let (tx, org, by, stored) =
            (self.tx, self.organization.id, self.by, self.account(it.user)?);
        let is_own = own_fields(tx, org, &stored)?;
        let is_personal =
            |field: &RosterField| matches!(field, Email | FirstName | LastName | Phone);
        if it.fields.iter().any(|field| is_personal(field) && is_own(*field)) {
            return Err(stale("details"));
        }
        self.check_is_free(it)?;
        let (is_moved, mut needs_mail) = (it.fields.contains(&Email), false);
        let corrected = self.edit(it.user, |account| {
            for field in &it.fields {
                match field {
                    MemberNumber => account
                        .membership_in_mut(org)?
                        .record
                        .member_number
                        .clone_from(&it.member_number),
                    Role | Association | Scope => {
                        account.place(org, it.placement.clone(), by.actor, tx.now)?
                    }
                    Certificate => account.set_certificate(org, it.certificate, tx.now)?,
                    FirstName => account.user.first_name = it.invitee.first_name.clone(),
                    LastName => account.user.last_name = it.invitee.last_name.clone(),
                    Phone => account.user.phone.clone_from(&it.invitee.phone),
                    Email => account.invited_address = Some(it.invitee.email.clone()),
                }
            }
            let membership = account.membership_in_mut(org)?;
            let is_pending = membership.record.status == MembershipStatus::Invited;
            membership.is_waiting |= is_pending && is_moved && it.is_waiting;
            needs_mail = (it.resends && is_due_a_mail(membership, tx.now))
                || (is_pending && is_moved && !membership.is_waiting);
            if needs_mail { account.renew_invitation(org, by.actor, tx.now) } else { Ok(()) }
        })?;
        if is_moved {
            links::withdraw_invitation(tx, it.user, org)?;
        }
        // The log holds no name or address, so it says only which details were corrected.
        let details =
            Vec::from_iter(it.fields.iter().filter(|it| is_personal(it) || **it == MemberNumber));
        if !details.is_empty() {
            audit::record(
                tx,
                by.entry(org, it.user, "details.corrected")
                    .after(serde_json::json!({ "fields": details })),
            );
        }
        self.to_mail.extend(needs_mail.then_some(it.user));
        Ok(corrected)
    }
}

/// Whether the invitation has never been sent, or its link has lapsed.
fn is_due_a_mail(OrgMembership { record, is_waiting, .. }: &OrgMembership, now: Timestamp) -> bool {
    *is_waiting || now.since(record.invited_at) >= Purpose::Invitation.lasts()
}

fn stale(part: &str) -> Error {
    MeanderError::Stale { changed: vec![part.to_owned()] }.into()
}
