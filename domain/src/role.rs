//! Roles, and what they amount to on each surface.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{Metadata, Timestamp};

/// The organisation id on a global admin's role, which belongs to no customer.
pub const PLATFORM: Uuid = Uuid::nil();

/// What a person is in an organisation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Role {
    /// Visits people, and receives assignments.
    PeerMentor,
    /// Leads peer mentors, and sends assignments.
    Coordinator,
    /// Runs one organisation, or with a scope a part of it.
    OrgAdmin,
    /// Runs the platform, and sees no organisation's data without a grant.
    GlobalAdmin,
    /// A value from a newer server.
    #[serde(other)]
    Unknown,
}

impl Role {
    /// The effective role on `surface`, if there is one.
    pub fn on(self, surface: Surface) -> Option<Self> {
        match (surface, self) {
            (Surface::Mobile, Self::PeerMentor | Self::Coordinator)
            | (Surface::Admin, Self::OrgAdmin | Self::GlobalAdmin) => Some(self),
            (Surface::Mobile, Self::OrgAdmin) => Some(Self::Coordinator),
            _ => None,
        }
    }

    /// Higher is more privileged.
    pub fn level(self) -> u8 {
        match self {
            Self::Unknown => 0,
            Self::PeerMentor => 1,
            Self::Coordinator => 2,
            Self::OrgAdmin => 3,
            Self::GlobalAdmin => 4,
        }
    }
}

/// The product that a session belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display, Default)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Surface {
    /// The iOS and Android apps.
    #[default]
    Mobile,
    /// The admin portal and the `meander admin` command.
    Admin,
}

/// A role given to a person in one organisation. This is the truth; other roles are derived.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct HeldRole {
    /// The assignment's id.
    pub id: Uuid,
    /// Who holds the role.
    pub user_id: Uuid,
    /// Where, or [`PLATFORM`].
    pub organization_id: Uuid,
    /// The role.
    pub role: Role,
    /// The regions and associations that a coordinator or an admin leads. None means the whole organisation.
    pub scope: Vec<Uuid>,
    /// Whether the scope is the holder's own associations, and follows when they move.
    #[serde(default)]
    pub scope_follows: bool,
    /// Who gave it.
    pub granted_by: Option<Uuid>,
    /// When, which is also when the record was made.
    pub granted_at: Timestamp,
    /// When it ended. The assignment is active until then.
    pub revoked_at: Option<Timestamp>,
    /// Who ended it.
    pub revoked_by: Option<Uuid>,
    /// Whatever has no field of its own.
    pub metadata: Metadata,
    /// When the record last changed.
    pub updated_at: Timestamp,
}

impl HeldRole {
    pub(crate) fn new(
        user_id: Uuid,
        organization_id: Uuid,
        role: Role,
        by: Option<Uuid>,
        now: Timestamp,
    ) -> Self {
        Self {
            id: Uuid::now_v7(),
            user_id,
            organization_id,
            role,
            scope: Vec::new(),
            scope_follows: false,
            granted_by: by,
            granted_at: now,
            revoked_at: None,
            revoked_by: None,
            metadata: Metadata::default(),
            updated_at: now,
        }
    }

    /// The same assignment, ended.
    pub fn revoked(self, by: Option<Uuid>, now: Timestamp) -> Self {
        Self { revoked_at: Some(now.max(self.granted_at)), revoked_by: by, updated_at: now, ..self }
    }
}

/// Reads a role as people write it, in English or Norwegian and any letter case.
impl std::str::FromStr for Role {
    type Err = crate::MeanderError;

    fn from_str(text: &str) -> crate::Result<Self> {
        match crate::value::tidy(text)
            .to_lowercase()
            .replace(|c: char| !c.is_alphabetic(), "")
            .as_str()
        {
            "peermentor" | "mentor" | "likeperson" | "likemann" => Ok(Self::PeerMentor),
            "coordinator" | "koordinator" => Ok(Self::Coordinator),
            "orgadmin"
            | "admin"
            | "administrator"
            | "organizationadmin"
            | "organisationadmin"
            | "organizationadministrator"
            | "organisationadministrator"
            | "organisasjonsadmin"
            | "organisasjonsadministrator" => Ok(Self::OrgAdmin),
            "globaladmin" | "globaladministrator" => Ok(Self::GlobalAdmin),
            _ => Err(crate::Rule::ValidRoleEnum.on("role")),
        }
    }
}
