//! What a plan can do to one person.

use meander_domain::{Account, Email, MeanderError, Name, Placement, Timestamp};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::actions::joining::inviting::Invitee;
use crate::api::{RosterField, Tally, Version};
use crate::error::Result;
use crate::store::plans::Overtaken;
use crate::store::{Tx, edit_times};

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
    /// Whether it mails nobody. An invitation that gets a new address then waits to be sent.
    #[serde(default)]
    pub is_waiting: bool,
    /// Those who had its address or number at the preview, and whom the same plan gives another.
    #[serde(default)]
    pub giving_way: Vec<(Uuid, Version)>,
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

    pub(super) fn user(&self) -> Option<Uuid> {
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

    pub fn placement(&self) -> Option<&Placement> {
        match self {
            Self::Invite(Newcomer { placement, .. })
            | Self::Correct(Correction { placement, .. })
            | Self::Place { placement, .. } => Some(placement),
            _ => None,
        }
    }

    pub(super) fn units(&self) -> Vec<Uuid> {
        self.placement().map(|it| [&it.scope[..], &it.associations].concat()).unwrap_or_default()
    }

    pub(super) fn only_moves(&self) -> bool {
        match self {
            Self::Correct(it) => it
                .fields
                .iter()
                .all(|it| matches!(it, RosterField::Association | RosterField::Scope)),
            other => matches!(other, Self::Place { .. }),
        }
    }
}

impl Correction {
    pub(super) fn new_address(&self) -> Option<&Email> {
        self.fields.contains(&RosterField::Email).then_some(&self.invitee.email)
    }

    pub(super) fn new_number(&self) -> Option<String> {
        let number = self
            .member_number
            .as_ref()
            .filter(|_| self.fields.contains(&RosterField::MemberNumber));
        number.map(Name::as_member_number)
    }
}

impl Planned {
    pub(super) fn overtaken(&self, plan_id: Uuid, cause: MeanderError) -> Overtaken {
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
