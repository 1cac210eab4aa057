//! What an import does to one person. A step that something has overtaken since the plan is left out.

use std::collections::{BTreeSet, HashMap};

use meander_domain::effects::Attribution;
use meander_domain::{
    Account, Email, MeanderError, MembershipStatus, Name, Organization, Placement, Role, Rule,
    Timestamp,
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::actions::joining::inviting::{self, Draft, Invitee};
use crate::actions::save::Changes;
use crate::api::RosterField;
use crate::error::{Error, Result};
use crate::notify::Mailing;
use crate::store::accounts::{self, Accounts};
use crate::store::{Tx, edit_times, organizations};

#[derive(Serialize, Deserialize)]
pub struct Batch {
    pub organization: Uuid,
    pub attribution: Attribution,
    pub steps: Vec<Step>,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Step {
    Invite { invitee: Invitee, placement: Placement, member_number: Option<Name> },
    Correct(Correction),
    Resend(Uuid),
    Remove(Uuid),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Correction {
    pub user: Uuid,
    /// Which of the values to take.
    pub fields: Vec<RosterField>,
    pub invitee: Invitee,
    pub placement: Placement,
    pub member_number: Option<Name>,
}

/// Tells which details are the person's own. An organisation may correct what it typed itself, until the
/// person sets it. The address is theirs from when they accept.
pub fn own_fields(
    tx: &Tx,
    org: Uuid,
    account: &Account,
) -> Result<impl Fn(RosterField) -> bool + use<>> {
    let (has_accepted, began_here) = (account.invited_address.is_none(), account.began_in(org));
    let edited = edit_times::after(tx, account.user.id, Timestamp::default())?;
    Ok(move |field: RosterField| {
        has_accepted
            && (field == RosterField::Email || !began_here || edited.contains(&field.to_string()))
    })
}

impl Batch {
    pub fn apply(self, tx: &Tx) -> Result<()> {
        let (mut addresses, mut ids) = (Vec::new(), Vec::new());
        for step in &self.steps {
            match step {
                Step::Invite { invitee, .. } => addresses.push(&invitee.email),
                Step::Correct(Correction { user, .. })
                | Step::Resend(user)
                | Step::Remove(user) => ids.push(*user),
            }
        }
        let known = accounts::ids_known_as(tx, self.organization, &addresses)?;
        ids.extend(known.values().flatten());
        let mut run = Run {
            tx,
            accounts: accounts::load_all(tx, &ids)?,
            known,
            organization: organizations::load(tx, self.organization)?,
            by: self.attribution,
            changes: Changes::default(),
            to_mail: BTreeSet::new(),
        };
        for step in self.steps {
            match run.step(step) {
                Ok(changed) => run.accounts.extend(changed.into_iter().map(|it| (it.user.id, it))),
                Err(Error::Refused(MeanderError::Refused { .. })) => {}
                Err(error) => return Err(error),
            }
        }
        run.changes.store(tx)?;
        let invited = Vec::from_iter(run.to_mail.iter().filter_map(|id| run.accounts.remove(id)));
        inviting::mail(tx, self.organization, &invited, Mailing::Bulk)
    }
}

/// A batch that is being applied.
struct Run<'a> {
    tx: &'a Tx<'a>,
    organization: Organization,
    by: Attribution,
    /// Everyone whom the batch touches, as its steps so far have left them.
    accounts: Accounts,
    /// Those whom the organisation knows by the addresses that are to be invited.
    known: HashMap<Email, Vec<Uuid>>,
    changes: Changes,
    to_mail: BTreeSet<Uuid>,
}

impl Run<'_> {
    /// Returns the accounts that the step has changed.
    fn step(&mut self, step: Step) -> Result<Vec<Account>> {
        let (tx, id) = (self.tx, self.organization.id);
        let changed = match step {
            Step::Invite { invitee, placement, member_number } => {
                return self.invite(invitee, placement, member_number);
            }
            Step::Correct(correction) => self.correct(correction)?,
            Step::Resend(user) => {
                let renew = |it: &mut Account| it.renew_invitation(id, self.by.actor, tx.now);
                let renewed = self.changes.edit(tx, self.account(user)?, &self.by, renew)?;
                self.to_mail.insert(user);
                renewed
            }
            Step::Remove(user) => match self.account(user)? {
                account if is_admin(&account, id) => account,
                account => inviting::withdraw(tx, &mut self.changes, account, id, &self.by)?,
            },
        };
        Ok(vec![changed])
    }

    fn account(&self, user: Uuid) -> Result<Account> {
        Ok(self.accounts.get(&user).cloned().ok_or(Rule::UserIdExists)?)
    }

    fn invite(
        &mut self,
        invitee: Invitee,
        placement: Placement,
        number: Option<Name>,
    ) -> Result<Vec<Account>> {
        let ids = self.known.get(&invitee.email).into_iter().flatten();
        let known = ids.map(|id| self.account(*id)).collect::<Result<_>>()?;
        let mut draft =
            Draft::new(self.tx, invitee, known, &self.organization, placement, false, &self.by)?;
        let record = &mut draft.invitation.membership_in_mut(self.organization.id)?.record;
        record.member_number = number.or(record.member_number.take());
        let (invitation, mut changed) =
            draft.add_to(self.tx, &mut self.changes, self.organization.id, &self.by)?;
        self.to_mail.insert(invitation.user.id);
        changed.push(invitation);
        Ok(changed)
    }

    fn correct(&mut self, correction: Correction) -> Result<Account> {
        let Correction { user, fields, invitee, placement, member_number } = correction;
        let (tx, id, by, stored) = (self.tx, self.organization.id, &self.by, self.account(user)?);
        let address = stored.invited_address.clone();
        let keeps_place = is_admin(&stored, id) && placement.role != Role::OrgAdmin;
        let (is_own, mut needs_mail) = (own_fields(tx, id, &stored)?, false);
        let corrected = self.changes.edit(tx, stored, by, |account| {
            use RosterField::*;
            for field in fields {
                match field {
                    MemberNumber => {
                        account.membership_in_mut(id)?.record.member_number = member_number.clone()
                    }
                    Role | Association | Scope if keeps_place => {}
                    Role | Association | Scope => {
                        account.place(id, placement.clone(), by.actor, tx.now)?
                    }
                    _ if is_own(field) => {}
                    FirstName => account.user.first_name = invitee.first_name.clone(),
                    LastName => account.user.last_name = invitee.last_name.clone(),
                    Phone => account.user.phone.clone_from(&invitee.phone),
                    Email => account.invited_address = Some(invitee.email.clone()),
                }
            }
            let is_pending =
                account.membership_in_mut(id)?.record.status == MembershipStatus::Invited;
            needs_mail = is_pending && account.invited_address != address;
            if needs_mail { account.renew_invitation(id, by.actor, tx.now) } else { Ok(()) }
        })?;
        self.to_mail.extend(needs_mail.then_some(user));
        Ok(corrected)
    }
}

fn is_admin(account: &Account, organization: Uuid) -> bool {
    account.membership_in(organization).is_some_and(|it| it.role() == Some(Role::OrgAdmin))
}
