//! What an import does to one person. A step that something has overtaken since the plan is left out.

use meander_domain::{
    Account, MeanderError, MembershipStatus, Name, Organization, Placement, Result, Role, Timestamp,
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::actions::inviting::{self, Invitee};
use crate::actions::save;
use crate::store::{Attribution, Tx, accounts, edit_times, organizations};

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
    /// Which of the values to take, by their columns' names.
    pub fields: Vec<String>,
    pub invitee: Invitee,
    pub placement: Placement,
    pub member_number: Option<Name>,
}

/// An organisation may correct what it typed itself, until the person sets it. The address is theirs
/// from when they accept.
pub fn is_the_persons_own(tx: &Tx, organization: Uuid, user: Uuid, field: &str) -> Result<bool> {
    let account = accounts::load(tx, user)?;
    Ok(account.invited_address.is_none()
        && (field == "email"
            || !account.began_in(organization)
            || edit_times::after(tx, user, Timestamp::default())?.iter().any(|it| it == field)))
}

impl Batch {
    pub fn apply(self, tx: &Tx) -> Result<()> {
        tx.take_turn(self.organization)?;
        let organization = organizations::load(tx, self.organization)?;
        for step in self.steps {
            match step.apply(tx, &organization, &self.attribution) {
                Err(MeanderError::Refused { .. }) => {}
                outcome => outcome?,
            }
        }
        Ok(())
    }
}

impl Step {
    fn apply(self, tx: &Tx, organization: &Organization, attribution: &Attribution) -> Result<()> {
        let id = organization.id;
        match self {
            Self::Invite { invitee, placement, member_number } => {
                let (earlier, mut invitation) =
                    inviting::draft(tx, invitee, organization, placement, false, attribution)?;
                let record = &mut invitation.membership_in_mut(id)?.record;
                record.member_number = member_number.or(record.member_number.take());
                inviting::mail(
                    tx,
                    &save::account(tx, earlier.as_ref(), invitation, attribution)?,
                    id,
                    true,
                )
            }
            Self::Correct(correction) => correction.apply(tx, id, attribution),
            Self::Resend(user) => {
                inviting::send_again(tx, accounts::load(tx, user)?, id, true, attribution)
            }
            Self::Remove(user) => match accounts::load(tx, user)? {
                account if is_admin(&account, id) => Ok(()),
                account => inviting::withdraw(tx, account, id, attribution),
            },
        }
    }
}

fn is_admin(account: &Account, organization: Uuid) -> bool {
    account.membership_in(organization).is_some_and(|it| it.role() == Some(Role::OrgAdmin))
}

impl Correction {
    fn apply(self, tx: &Tx, organization: Uuid, attribution: &Attribution) -> Result<()> {
        let Self { user, fields, invitee, placement, member_number } = self;
        let mut is_readdressed = false;
        let account = save::change(tx, accounts::load(tx, user)?, attribution, |account| {
            let keeps_place = is_admin(account, organization) && placement.role != Role::OrgAdmin;
            for field in &fields {
                match field.as_str() {
                    "member_number" => account
                        .membership_in_mut(organization)?
                        .record
                        .member_number
                        .clone_from(&member_number),
                    "role" | "association" | "scope" if keeps_place => {}
                    "role" | "association" | "scope" => {
                        account.place(organization, placement.clone(), attribution.actor, tx.now)?
                    }
                    _ if is_the_persons_own(tx, organization, user, field)? => {}
                    "first_name" => account.user.first_name = invitee.first_name.clone(),
                    "last_name" => account.user.last_name = invitee.last_name.clone(),
                    "phone" => account.user.phone.clone_from(&invitee.phone),
                    _ => {
                        is_readdressed =
                            account.invited_address.replace(invitee.email.clone()).is_some()
                    }
                }
            }
            Ok(())
        })?;
        let is_pending = account
            .membership_in(organization)
            .is_some_and(|it| it.record.status == MembershipStatus::Invited);
        if is_readdressed && is_pending {
            inviting::send_again(tx, account, organization, true, attribution)?;
        }
        Ok(())
    }
}
