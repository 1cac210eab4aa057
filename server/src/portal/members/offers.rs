//! The steps that a member's page offers. Each action judges for itself too.

use meander_domain::{MembershipStatus, PauseAuthor, Role};

use crate::actions::membership::directory::Profile;
use crate::api::InvitationState;
use crate::portal::admin::Admin;

/// Each has the messages `step-{step}`, `ask-{step}` and `did-{step}`.
#[derive(Clone, Copy, PartialEq, strum::Display, strum::EnumString, strum::EnumIter)]
#[strum(serialize_all = "snake_case")]
pub enum Step {
    Send,
    Resend,
    Help,
    Role,
    Details,
    Pause,
    MovePause,
    Resume,
    Certificate,
    Address,
    SignOut,
    Suspend,
    Release,
    Deactivate,
    InviteBack,
    Erase,
}

impl Step {
    pub fn is_offered(self, admin: &Admin, profile: &Profile) -> bool {
        let (member, notes) = (&profile.found.member, &profile.found.notes);
        let (is_live, has_left) = (member.status.is_live(), member.role.is_none());
        let is_waiting = notes.invitation == Some(InvitationState::Waiting);
        match self {
            Self::Role => !has_left,
            _ if profile.found.is_also_elsewhere => false,
            Self::Send => is_waiting,
            Self::Resend => notes.invitation.is_some() && !is_waiting,
            Self::Help => is_live && profile.phones.is_empty(),
            Self::Details | Self::Deactivate => !has_left,
            Self::Pause => member.status == MembershipStatus::Active,
            Self::MovePause => notes.paused_by == Some(PauseAuthor::Admin),
            Self::Resume => {
                member.status == MembershipStatus::Paused
                    && notes.paused_by != Some(PauseAuthor::Certificate)
            }
            Self::Certificate => member.role == Some(Role::PeerMentor),
            Self::Address => is_live,
            Self::SignOut => !profile.phones.is_empty(),
            // A global admin's hold is on the whole account, and has a page of its own.
            Self::Suspend | Self::Release if admin.is_global() => false,
            Self::Suspend => {
                is_live && !member.is_suspended && member.id != admin.session.identity.user.id
            }
            Self::Release => member.is_suspended && !profile.is_held_by_support,
            Self::InviteBack | Self::Erase => has_left && member.email.is_some(),
        }
    }

    /// Whether it takes something away.
    pub fn is_grave(self) -> bool {
        matches!(self, Self::SignOut | Self::Suspend | Self::Deactivate | Self::Erase)
    }
}
