//! What the parties to an assignment do to it.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::crypto::Bytes;

/// What a peer mentor says to an assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum AssignmentAnswer {
    /// They will do it. It stays open.
    Accepted,
    /// They will not. That is final.
    Declined,
    /// They have done it. That is final.
    Done,
    /// A value from a newer server.
    #[serde(other)]
    Unknown,
}

/// What a person does to an assignment that has been sent.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
pub enum AssignmentStep {
    /// Its recipient answers.
    Answer(AssignmentAnswer),
    /// A coordinator who leads its recipient asks to become a reader.
    TakeOver,
    /// A reader passes it on.
    HandOver {
        /// To whom.
        to: Uuid,
        /// For those of their keys that the reader has agreed to.
        wraps: Vec<Bytes>,
    },
    /// Ends this coordinator's request to take it over.
    TurnDown(Uuid),
}
