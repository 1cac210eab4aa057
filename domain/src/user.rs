//! A person's account.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{
    Email, FreeText, Locale, Metadata, Name, Phone, Result, Rule, SignInMethod, Timestamp,
};

/// A person. Their password, provider subjects and national number never leave the server.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record), uniffi::export(Debug))]
#[non_exhaustive]
pub struct User {
    /// Never changes, and is never reused.
    pub id: Uuid,
    /// Unique on the platform. Someone who signed up through a provider may have none.
    pub email: Option<Email>,
    /// The given name.
    pub first_name: Name,
    /// The family name.
    pub last_name: Name,
    /// Their phone number.
    pub phone: Option<Phone>,
    /// The language of their app and mail.
    pub locale: Locale,
    /// Their picture, as a path in the platform's object storage.
    pub avatar_url: Option<FreeText>,
    /// Where the account is in its life.
    pub status: UserStatus,
    /// How they first signed in.
    pub auth_provider: Option<SignInMethod>,
    /// When they proved that the address is theirs.
    pub email_verified_at: Option<Timestamp>,
    /// Who first invited them.
    pub invited_by: Option<Uuid>,
    /// When they first accepted an invitation.
    pub invitation_accepted_at: Option<Timestamp>,
    /// When the last of their live memberships was paused.
    pub pause_started_at: Option<Timestamp>,
    /// When the account was deactivated.
    pub deactivated_at: Option<Timestamp>,
    /// Who deactivated it.
    pub deactivated_by: Option<Uuid>,
    /// Why.
    pub deactivation_reason: Option<FreeText>,
    /// Whether a global admin suspended or closed the account, so that only one can open it again.
    pub is_barred: bool,
    /// When they last signed in, unlocked or used the app online.
    pub last_login_at: Option<Timestamp>,
    /// Whatever has no field of its own.
    pub metadata: Metadata,
    /// When the account was made.
    pub created_at: Timestamp,
    /// When it last changed.
    pub updated_at: Timestamp,
}

impl User {
    /// Someone who has not yet accepted an invitation.
    #[doc(hidden)]
    pub fn new(email: Option<Email>, first_name: Name, last_name: Name, now: Timestamp) -> Self {
        Self {
            // Ordered, so that a roster which was imported together is read from neighbouring pages.
            id: Uuid::now_v7(),
            email,
            first_name,
            last_name,
            phone: None,
            locale: Locale::default(),
            avatar_url: None,
            status: UserStatus::Invited,
            auth_provider: None,
            email_verified_at: None,
            invited_by: None,
            invitation_accepted_at: None,
            pause_started_at: None,
            deactivated_at: None,
            deactivated_by: None,
            deactivation_reason: None,
            is_barred: false,
            last_login_at: None,
            metadata: Metadata::default(),
            created_at: now,
            updated_at: now,
        }
    }

    pub(crate) fn move_to(&mut self, status: UserStatus, now: Timestamp) -> Result<()> {
        Rule::StatusTransitionValid.require(self.status.may_become(status))?;
        self.status = status;
        self.pause_started_at = (status == UserStatus::Paused).then_some(now);
        self.deactivated_at = (status == UserStatus::Deactivated).then_some(now);
        self.deactivated_by = None;
        self.deactivation_reason = None;
        Ok(())
    }
}

#[cfg_attr(feature = "uniffi", uniffi::export)]
impl User {
    /// The given and the family name.
    pub fn display_name(&self) -> String {
        self.first_name.before(&self.last_name)
    }
}

/// What names a person, and how they are reached.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the fields are those of `User`")]
pub struct PersonalDetails {
    pub email: Option<Email>,
    pub first_name: Name,
    pub last_name: Name,
    pub phone: Option<Phone>,
}

impl PersonalDetails {
    /// What stands where someone's details were. A name cannot be blank, and a dash suits any language.
    pub fn erased() -> Self {
        Self { email: None, first_name: Name::dash(), last_name: Name::dash(), phone: None }
    }

    /// The given and the family name.
    pub fn display_name(&self) -> String {
        self.first_name.before(&self.last_name)
    }
}

/// Where an account is in its life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum UserStatus {
    /// No invitation is accepted yet.
    Invited,
    /// In normal use.
    Active,
    /// Every live membership is paused. The person still signs in.
    Paused,
    /// Held by a global admin, or by each of their organisations.
    Suspended,
    /// Closed.
    #[serde(alias = "inactive")]
    Deactivated,
    /// A value from a newer server.
    #[serde(other)]
    Unknown,
}

impl UserStatus {
    /// Whether the person may sign in.
    pub fn is_active(self) -> bool {
        matches!(self, Self::Active | Self::Paused)
    }

    /// Whether an account may go from this status to `next`.
    #[doc(hidden)]
    pub fn may_become(self, next: Self) -> bool {
        use UserStatus::{Active, Deactivated, Invited, Paused, Suspended};
        matches!(
            (self, next),
            (Invited | Paused | Suspended, Active)
                | (Active | Suspended, Paused)
                | (Active | Paused, Suspended)
                | (Invited | Active | Paused | Suspended, Deactivated)
                | (Deactivated, Invited)
        )
    }
}
