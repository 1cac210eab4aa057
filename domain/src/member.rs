//! A person as others in their organisation see them.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{
    Account, DeviceKey, Email, FreeText, KeyApproval, MembershipStatus, Name, OrgMembership,
    PersonalDetails, Phone, Role, Timestamp,
};

/// A row of the member list.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record), uniffi::export(Debug))]
#[non_exhaustive]
pub struct Member {
    /// The person's user id.
    pub id: Uuid,
    /// The given name.
    pub first_name: Name,
    /// The family name.
    pub last_name: Name,
    /// Their address. A peer mentor is not given it.
    pub email: Option<Email>,
    /// Their phone number.
    pub phone: Option<Phone>,
    /// Their role in this organisation. A deactivated member has none.
    pub role: Option<Role>,
    /// Their membership's status.
    pub status: MembershipStatus,
    /// Whether the membership, or their whole account, is on hold.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_suspended: bool,
    /// Their local associations.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub associations: Vec<Uuid>,
    /// When their pause ends by itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub paused_until: Option<Timestamp>,
    /// Why they are paused.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pause_reason: Option<FreeText>,
    /// Names their picture, if they have one. It changes when the picture does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub avatar_url: Option<FreeText>,
    /// When a peer mentor's certificate runs out, for those who lead them.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub certificate_expires_at: Option<Timestamp>,
}

#[cfg_attr(feature = "uniffi", uniffi::export)]
impl Member {
    /// The given and the family name.
    pub fn display_name(&self) -> String {
        self.first_name.before(&self.last_name)
    }
}

/// A member, as a device keeps them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct RosterEntry {
    /// The membership's id.
    pub id: Uuid,
    /// The organisation.
    pub organization_id: Uuid,
    /// What the viewer may see.
    pub member: Member,
    /// The keys of the member's live devices.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub keys: Vec<DeviceKey>,
    /// The keys that their devices have vouched for, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub approvals: Vec<KeyApproval>,
}

impl Account {
    /// The person as a device keeps them in the roster of `membership`'s organisation.
    pub fn as_entry(&self, membership: &OrgMembership) -> RosterEntry {
        RosterEntry {
            id: membership.record.id,
            organization_id: membership.organization.id,
            member: self.as_member(membership),
            keys: self.keys.clone(),
            approvals: self.approvals.clone(),
        }
    }

    /// The person as a member of `membership`'s organisation.
    pub fn as_member(&self, membership: &OrgMembership) -> Member {
        let PersonalDetails { email, first_name, last_name, phone } = self.details_in(membership);
        let record = &membership.record;
        Member {
            id: self.user.id,
            first_name,
            last_name,
            email,
            phone,
            role: membership.role(),
            status: record.status,
            is_suspended: record.is_suspended || (self.user.is_barred && record.status.is_live()),
            associations: record.associations.clone(),
            paused_until: record.paused_until,
            pause_reason: record.pause_reason.clone(),
            avatar_url: self.user.avatar_url.clone().filter(|_| membership.frozen.is_none()),
            certificate_expires_at: record.certificate_expires_at,
        }
    }
}

impl Member {
    /// [`Member::display_name`], as a value that does not print.
    #[doc(hidden)]
    pub fn full_name(&self) -> Name {
        Name::joined(&self.first_name, &self.last_name)
    }

    /// Whether a coordinator who leads them may register an activity in their name.
    #[doc(hidden)]
    pub fn takes_registrations(&self) -> bool {
        self.role == Some(Role::PeerMentor)
            && self.status == MembershipStatus::Active
            && !self.is_suspended
    }
}
