//! How much of anything is allowed.

use serde::{Deserialize, Serialize};

use crate::Result;

/// A stated limit.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    Default,
    strum::EnumIter,
)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Limit {
    /// Characters of free text.
    FreeText,
    /// Bytes of metadata, which may also be no more than 16 deep.
    Metadata,
    /// Bytes of a password.
    Password,
    /// Bytes of a request's body.
    Request,
    /// Bytes of an assignment or a sealed document.
    Assignment,
    /// Commands in the outbox.
    Outbox,
    /// Bytes of a roster file.
    RosterBytes,
    /// Rows of a roster file.
    RosterRows,
    /// Bytes of the body of one of the app's own requests.
    AppRequest,
    /// Bytes of all of the app's requests, and of the answers that it has not taken.
    AppRequests,
    /// Bytes of a picture.
    AvatarBytes,
    /// Pixels of a picture.
    AvatarPixels,
    /// Bytes of a roster as text: unpacked, decoded or as JSON. Its rows may hold half of that.
    RosterText,
    /// Bytes of the value of one of the app's records.
    Record,
    /// Bytes of the name of a record's collection, or of its key.
    RecordName,
    /// Bytes of all of the app's records.
    Records,
    /// Bytes of the body of a service's answer.
    Answer,
    /// Regions and associations in an organisation.
    Units,
    /// People in one bulk change.
    BulkChange,
    /// Bytes of the text of a confidentiality agreement.
    Agreement,
    /// A limit of a newer server.
    #[default]
    #[serde(other)]
    Unknown,
}

impl Limit {
    /// The most that is allowed.
    pub const fn most(self) -> usize {
        match self {
            Self::FreeText => 2_000,
            Self::Metadata => 16 << 10,
            Self::Password => 72,
            Self::RecordName => 255,
            Self::Request | Self::Record => 1 << 20,
            Self::Answer => 16 << 20,
            Self::Assignment | Self::AppRequest | Self::AvatarBytes => 10 << 20,
            Self::AppRequests | Self::Records => 200 << 20,
            Self::AvatarPixels => 65_000_000,
            Self::Outbox | Self::BulkChange => 10_000,
            Self::Agreement => 100 << 10,
            Self::Units => 20_000,
            Self::RosterBytes => 50 << 20,
            Self::RosterText => 64 << 20,
            Self::RosterRows => 200_000,
            Self::Unknown => 0,
        }
    }

    /// Refuses an `amount` past the limit.
    #[doc(hidden)]
    pub fn check(self, amount: usize) -> Result<()> {
        if amount > self.most() { Err(self.into()) } else { Ok(()) }
    }
}
