//! A person's membership of one organisation.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{DAY, FreeText, Metadata, Result, Rule, Timestamp};

/// Joins a person to an organisation. There is at most one for each pair.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record), uniffi::export(Debug))]
#[non_exhaustive]
pub struct Membership {
    /// The membership's id.
    pub id: Uuid,
    /// The person.
    pub user_id: Uuid,
    /// The organisation.
    pub organization_id: Uuid,
    /// Where the membership is in its life.
    pub status: MembershipStatus,
    /// Whether this is the person's primary organisation.
    pub is_primary: bool,
    /// The local associations that the person belongs to.
    pub associations: Vec<Uuid>,
    /// Who sent the latest invitation.
    pub invited_by: Option<Uuid>,
    /// When.
    pub invited_at: Timestamp,
    /// When the person accepted it.
    pub accepted_at: Option<Timestamp>,
    /// When the present pause began.
    pub paused_at: Option<Timestamp>,
    /// When it ends by itself.
    pub paused_until: Option<Timestamp>,
    /// Why, for the coordinator to read.
    pub pause_reason: Option<FreeText>,
    /// When a peer mentor's certificate runs out, which pauses them.
    pub certificate_expires_at: Option<Timestamp>,
    /// The version of the confidentiality agreement that the person last signed.
    pub nda_version: Option<u32>,
    /// When they signed it.
    pub nda_signed_at: Option<Timestamp>,
    /// When the membership was ended.
    pub deactivated_at: Option<Timestamp>,
    /// Why.
    pub deactivation_reason: Option<FreeText>,
    /// Whatever has no field of its own.
    pub metadata: Metadata,
    /// When the record was made.
    pub created_at: Timestamp,
    /// When it last changed.
    pub updated_at: Timestamp,
    /// Whether the organisation has put it on hold. It then gives no access.
    #[serde(default)]
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub is_suspended: bool,
    /// Who began the present pause. The person can end only their own.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub paused_by: Option<PauseAuthor>,
    /// Names the person's own pause, so that a late `resume` ends no later one.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub pause_id: Option<Uuid>,
    /// The person's number in the organisation's own register.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub member_number: Option<crate::Name>,
}

/// Who or what began a pause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PauseAuthor {
    /// The member.
    Person,
    /// An admin, whose reason the member is not shown.
    Admin,
    /// An expired certificate.
    Certificate,
    /// A value from a newer server.
    #[serde(other)]
    Unknown,
}

impl Membership {
    /// How long an invited membership waits to be accepted.
    pub const INVITATION_WAITS: std::time::Duration = DAY.saturating_mul(30);

    /// How long before a certificate runs out its holder and their coordinators are warned.
    pub const CERTIFICATE_WARNING: std::time::Duration = DAY.saturating_mul(30);

    pub(crate) fn invited(user_id: Uuid, organization_id: Uuid, now: Timestamp) -> Self {
        Self {
            // Ordered ids keep a large first sync appending to its index.
            id: Uuid::now_v7(),
            user_id,
            organization_id,
            status: MembershipStatus::Invited,
            is_primary: false,
            associations: Vec::new(),
            invited_by: None,
            invited_at: now,
            accepted_at: None,
            paused_at: None,
            paused_until: None,
            pause_reason: None,
            certificate_expires_at: None,
            nda_version: None,
            nda_signed_at: None,
            deactivated_at: None,
            deactivation_reason: None,
            metadata: Metadata::default(),
            created_at: now,
            updated_at: now,
            is_suspended: false,
            paused_by: None,
            pause_id: None,
            member_number: None,
        }
    }

    /// The only way that status changes, so the times always agree with it.
    pub(crate) fn move_to(&mut self, status: MembershipStatus, now: Timestamp) -> Result<()> {
        Rule::StatusTransitionMustBeValid.require(self.status.may_become(status))?;
        match (self.status, status) {
            (_, MembershipStatus::Invited) => (self.invited_at, self.accepted_at) = (now, None),
            (MembershipStatus::Invited, MembershipStatus::Active) => self.accepted_at = Some(now),
            _ => {}
        }
        self.status = status;
        self.paused_at = (status == MembershipStatus::Paused).then_some(now);
        self.paused_until = None;
        self.pause_reason = None;
        self.paused_by = None;
        self.pause_id = None;
        self.is_suspended &= status.is_live();
        self.deactivated_at = (status == MembershipStatus::Deactivated).then_some(now);
        self.deactivation_reason = None;
        Ok(())
    }

    /// What the membership counts towards the cap of five.
    pub(crate) fn affiliations(&self) -> usize {
        self.associations.len().max(1)
    }
}

/// Where a membership is in its life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum MembershipStatus {
    /// Waiting for the person to accept.
    Invited,
    /// In normal use.
    Active,
    /// On a break, with no new work.
    Paused,
    /// Ended, by an admin or by the person.
    Deactivated,
    /// Not accepted within 30 days.
    Expired,
    /// A value from a newer server.
    #[serde(other)]
    Unknown,
}

impl MembershipStatus {
    /// Whether the membership gives access: it is active or paused.
    pub fn is_live(self) -> bool {
        matches!(self, Self::Active | Self::Paused)
    }

    /// Whether a membership may go from this status to `next`.
    #[doc(hidden)]
    pub fn may_become(self, next: Self) -> bool {
        use MembershipStatus::{Active, Deactivated, Expired, Invited, Paused};
        matches!(
            (self, next),
            (Invited | Paused, Active)
                | (Active, Paused)
                | (Invited, Expired)
                | (Invited | Active | Paused | Expired, Deactivated)
                | (Invited | Expired | Deactivated, Invited)
        )
    }
}
