//! Revocations that must outlast a restore from a backup. The manual calls them endings.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::wire::{AgreementText, AssignmentEnding};
use crate::{EndReason, OrgSettings, OrgUnit, Role, Timestamp};

/// One thing that was ended. It holds no person's name or address.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Ending {
    Session {
        user: Uuid,
        session: Uuid,
        reason: EndReason,
    },
    DeviceKeys {
        user: Uuid,
        device: Uuid,
    },
    Password {
        user: Uuid,
    },
    Address {
        user: Uuid,
    },
    #[serde(rename = "way_in")]
    Credential {
        user: Uuid,
        #[serde(rename = "way")]
        credential: CredentialId,
    },
    NationalId {
        user: Uuid,
    },
    OneTimeCodes {
        user: Uuid,
    },
    RecoveryCode {
        user: Uuid,
        digest: String,
    },
    /// Unlike `OneTimeCodes`, it lets the person set up a new second factor with their password.
    SecondFactorsReset {
        user: Uuid,
    },
    Grant {
        user: Uuid,
        organization: Uuid,
    },
    /// Its lifting is kept too, or a restore would hold someone who has been let back in.
    Hold {
        user: Uuid,
        organization: Uuid,
        is_held: bool,
    },
    Role {
        user: Uuid,
        organization: Uuid,
        successor: Option<(Role, Vec<Uuid>)>,
        #[serde(default)]
        scope_follows: bool,
    },
    /// A move takes a member from their former coordinators.
    Associations {
        user: Uuid,
        organization: Uuid,
        associations: Vec<Uuid>,
    },
    /// An admin has begun or ended a pause. `edited_at` is its place among the person's own edits.
    Pause {
        user: Uuid,
        organization: Uuid,
        is_paused: bool,
        until: Option<Timestamp>,
        edited_at: Timestamp,
    },
    Certificate {
        user: Uuid,
        organization: Uuid,
        expires_at: Option<Timestamp>,
    },
    /// Each setting can close something, as a required second factor or agreement does.
    Settings {
        organization: Uuid,
        settings: OrgSettings,
    },
    /// Signatures name its version, so its text must not be lost.
    Agreement(AgreementText),
    /// Moving or closing a unit takes its members from those who led it. A new one is kept too, as scopes name it.
    Unit {
        unit: OrgUnit,
    },
    /// The keyed hashes by which imports leave out someone who is erased, and whom a backup may never have had.
    ErasedFromRosters {
        organization: Uuid,
        hashes: Vec<String>,
    },
    Erasure {
        user: Uuid,
        organization: Option<Uuid>,
    },
    Assignment {
        assignment: Uuid,
        how: AssignmentEnding,
    },
}

impl Ending {
    /// The member, if this takes away a part of their place in an organisation.
    pub fn member_mut(&mut self) -> Option<&mut Uuid> {
        match self {
            Self::Hold { user, .. }
            | Self::Role { user, .. }
            | Self::Associations { user, .. }
            | Self::Pause { user, .. }
            | Self::Certificate { user, .. } => Some(user),
            _ => None,
        }
    }
}

/// Names one of a person's passkeys, or their identity at a provider.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CredentialId {
    Passkey(Uuid),
    /// By the provider's issuer.
    Identity(String),
}
