//! What a plan does to one person.

use std::collections::{BTreeSet, HashMap};

use meander_domain::effects::Attribution;
use meander_domain::{
    Account, Email, Hierarchy, MeanderError, MembershipStatus, Name, OrgMembership, Organization,
    PauseAuthor, Placement, Problem, Role, Rule, Timestamp,
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::actions::joining::inviting::{self, Draft, Invitee};
use crate::actions::save::Changes;
use crate::api::{RosterField, Tally, Version, VersionFields};
use crate::error::{Error, Result};
use crate::notify::{self, Mailing};
use crate::store::accounts::{self, Accounts};
use crate::store::links::{self, Purpose};
use crate::store::plans::Overtaken;
use crate::store::roster_hashes::{self, Hasher};
use crate::store::{Tx, audit, edit_times, organizations, units};

#[derive(Serialize, Deserialize)]
pub struct Batch {
    pub organization: Uuid,
    pub attribution: Attribution,
    pub steps: Vec<Planned>,
}

#[derive(Serialize, Deserialize)]
pub struct Planned {
    #[serde(flatten)]
    pub step: Step,
    /// Its line, if it came from a file.
    pub line: Option<u64>,
    /// The member's version at the preview.
    pub seen: Option<Version>,
}

#[derive(Serialize, Deserialize)]
pub enum Step {
    Invite(Newcomer),
    Correct(Correction),
    Resend(Uuid),
    Remove(Uuid),
    Place { user: Uuid, placement: Placement },
    Certify { user: Uuid, expires_at: Option<Timestamp> },
    Pause { user: Uuid, until: Option<Timestamp> },
    HelpToStart(Uuid),
}

#[derive(Serialize, Deserialize)]
pub struct Newcomer {
    pub invitee: Invitee,
    pub placement: Placement,
    pub member_number: Option<Name>,
    pub certificate: Option<Timestamp>,
    /// Those whom the organisation knew by the address at the preview, and who are not in the way.
    #[serde(default)]
    pub known: Vec<Uuid>,
    #[serde(default)]
    pub is_waiting: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Correction {
    pub user: Uuid,
    /// Which of the values to take.
    pub fields: Vec<RosterField>,
    pub invitee: Invitee,
    pub placement: Placement,
    pub member_number: Option<Name>,
    pub certificate: Option<Timestamp>,
    /// Whether their lapsed invitation is sent again too.
    #[serde(default)]
    pub resends: bool,
    /// Whether an invitation that gets a new address waits to be sent.
    #[serde(default)]
    pub is_waiting: bool,
}

impl Step {
    pub fn tally(&self) -> Tally {
        let none = Tally::default();
        match self {
            Self::Invite(_) | Self::Resend(_) => Tally { invited: 1, ..none },
            Self::Correct(it) => Tally { invited: it.resends.into(), updated: 1, ..none },
            Self::Remove(_) => Tally { removed: 1, ..none },
            Self::Place { .. }
            | Self::Certify { .. }
            | Self::Pause { .. }
            | Self::HelpToStart(_) => Tally { updated: 1, ..none },
        }
    }

    fn user(&self) -> Option<Uuid> {
        match *self {
            Self::Invite(_) => None,
            Self::Correct(Correction { user, .. })
            | Self::Resend(user)
            | Self::Remove(user)
            | Self::HelpToStart(user)
            | Self::Place { user, .. }
            | Self::Certify { user, .. }
            | Self::Pause { user, .. } => Some(user),
        }
    }

    fn units(&self) -> Vec<Uuid> {
        match self {
            Self::Invite(Newcomer { placement, .. })
            | Self::Correct(Correction { placement, .. })
            | Self::Place { placement, .. } => {
                [&placement.scope[..], &placement.associations].concat()
            }
            _ => Vec::new(),
        }
    }
}

impl Planned {
    fn overtaken(&self, plan_id: Uuid, cause: MeanderError) -> Overtaken {
        let (line, user_id, tally) = (self.line, self.step.user(), self.step.tally());
        Overtaken { id: Uuid::now_v7(), plan_id, line, user_id, tally, cause }
    }
}

/// Tells which details are the person's own. An organisation may correct what it typed itself, until the
/// person sets it. The address is theirs from when they accept.
pub fn own_fields(
    tx: &Tx,
    org: Uuid,
    account: &Account,
) -> Result<impl Fn(RosterField) -> bool + use<>> {
    let (has_accepted, began_here) = (account.invited_address.is_none(), account.began_in(org));
    let edited = if has_accepted {
        edit_times::after(tx, account.user.id, Timestamp::default())?
    } else {
        Vec::new()
    };
    Ok(move |field: RosterField| {
        has_accepted
            && (field == RosterField::Email || !began_here || edited.contains(&field.to_string()))
    })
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
    /// Those whom the organisation knows by the addresses that are to be invited.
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
            _ => None,
        }));
        let known = accounts::ids_known_as(tx, org, &addresses)?;
        let ids =
            Vec::from_iter(steps().filter_map(Step::user).chain(known.values().flatten().copied()));
        let hasher = Hasher::of(tx, org)?;
        let hashes =
            roster_hashes::erased_among(tx, addresses.iter().map(|it| hasher.address(it)))?;
        Ok(Self {
            tx,
            accounts: accounts::load_all(tx, &ids)?,
            units: units::with_regions(tx, org, &Vec::from_iter(steps().flat_map(Step::units)))?,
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
        if step.units().iter().all(is_open) { Ok(()) } else { Err(stale("units")) }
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
