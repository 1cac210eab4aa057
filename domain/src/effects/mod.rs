//! All that follows from a change to an account, as plain data.
//!
//! An action on the server only edits the account. [`of_change`] compares it with what it was, so no
//! action can forget an audit entry, a revocation or a notification.
#![allow(
    missing_docs,
    reason = "only the server uses it, and the fields are named for what they hold"
)]

mod audit;
mod comparison;
mod ending;

use serde::Deserialize;
use uuid::Uuid;

pub use audit::{Attribution, AuditRecord};
pub use comparison::of_change;
pub use ending::{CredentialId, Ending};

use crate::{
    Email, EndReason, HeldRole, KeyApproval, Member, Name, OrgMembership, PersonalDetails, Role,
    Timestamp, User,
};

/// One thing for the server to store, check or send.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    SaveUser {
        user: Box<User>,
        invited_address: Option<Email>,
        approvals: Vec<KeyApproval>,
    },
    /// With a `listing`, the admins' member list shows it differently from now on.
    SaveMembership {
        membership: Box<OrgMembership>,
        listing: Option<Listing>,
    },
    SaveRole(HeldRole),
    /// The units that the member belongs to or leads, by which regions find their people.
    SaveUnits {
        membership: Uuid,
        units: Vec<Uuid>,
    },
    /// Ends the membership's present period `at` that time, and begins the `next` unless they have left.
    NewPeriod {
        membership: Uuid,
        at: Timestamp,
        next: Option<Period>,
    },
    /// The member has had this address, which an organisation's own register may still have.
    KeepFormerAddress {
        organization: Uuid,
        membership: Uuid,
        email: Email,
    },
    /// The record is erased, and no import may bring the person back by what it had.
    KeepOutOfImports {
        organization: Uuid,
        membership: Uuid,
        email: Option<Email>,
        member_number: Option<Name>,
    },

    Audit(AuditRecord),

    /// Refuses the whole write unless the organisation still has an admin.
    RequireAdmin {
        organization: Uuid,
    },
    EndSessions {
        user: Uuid,
        reason: EndReason,
    },
    WithdrawInvitationLinks {
        user: Uuid,
        organization: Uuid,
    },
    WithdrawAssignments {
        user: Uuid,
        organization: Uuid,
        by: Attribution,
    },
    /// Must be applied again if a backup from before now is restored.
    Ending(Ending),
    /// Someone has begun or ended a pause, which no older edit from the person's phone may undo.
    PauseEdited {
        user: Uuid,
        organization: Uuid,
        by_admin: Option<AdminPause>,
    },

    /// Mail and a push to the member's coordinators.
    NotifyOfPause(Box<MemberState>),
    /// A silent push, as the person's phones hold something that they no longer may.
    WakePhones {
        user: Uuid,
    },
    /// For the organisation's webhooks, if it has any.
    Event {
        kind: &'static str,
        state: Box<MemberState>,
    },

    /// The person's own devices must fetch their account again.
    SyncAccount {
        user: Uuid,
    },
    /// Devices that see a member at `position` must fetch them again.
    SyncMember {
        membership: Uuid,
        position: Position,
    },
    /// Devices that saw a member at `position` may have to drop them.
    SyncMove {
        membership: Uuid,
        position: Position,
    },
}

/// What holds all through one stretch of a live membership. Reports rest on these, and no later change alters one.
#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    /// Whether they are a peer mentor who is neither paused nor on hold.
    pub is_active_mentor: bool,
    pub associations: Vec<Uuid>,
}

/// What admins sort and search a member by.
#[derive(Clone, Debug, PartialEq)]
pub struct Listing {
    pub details: PersonalDetails,
    pub member_number: Option<Name>,
}

/// How an admin left a pause. The person's own pauses come back from their phone after a restore.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AdminPause {
    pub is_paused: bool,
    pub until: Option<Timestamp>,
}

/// A member as their organisation sees them after the change.
#[derive(Clone, Debug, PartialEq)]
pub struct MemberState {
    pub member: Member,
    pub membership: OrgMembership,
}

/// As much of a membership as decides whom its holder sees, and who sees them.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Position {
    pub organization_id: Uuid,
    pub associations: Vec<Uuid>,
    pub role: Option<Role>,
    pub scope: Vec<Uuid>,
}

impl From<&OrgMembership> for Position {
    fn from(membership: &OrgMembership) -> Self {
        Self {
            organization_id: membership.organization.id,
            associations: membership.record.associations.clone(),
            role: membership.role().filter(|_| membership.record.status.is_live()),
            scope: membership.scope().to_vec(),
        }
    }
}
