use std::time::Duration;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::crypto::Bytes;
use crate::envelope::{Contents, Header};
use crate::{DAY, DeviceKey, Limit, Timestamp};

/// A ciphertext travels in parts of this size, so that a poor connection loses only one.
pub const PART_BYTES: usize = 128 << 10;

/// How many parts the largest ciphertext has, with its nonce and tag.
pub const MOST_PARTS: usize = Limit::Assignment.most() / PART_BYTES + 1;

/// An assignment, without its ciphertext.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct AssignmentEntry {
    /// The assignment's id.
    pub id: Uuid,
    /// The organisation that it was sent in.
    pub organization_id: Uuid,
    /// The sender's user id.
    pub sender_id: Uuid,
    /// The recipient's user id.
    pub recipient_id: Uuid,
    /// How far it has come.
    pub progress: Progress,
    /// When the sender sent it.
    pub sent_at: Timestamp,
    /// How many parts its ciphertext has.
    pub parts: u32,
    /// The signed envelope.
    pub envelope: Bytes,
    /// The keys of the device that handed the envelope in, which may since have been withdrawn.
    pub signer: DeviceKey,
    /// Why it has ended, if it has. It then has no envelope and no parts.
    pub ending: Option<AssignmentEnding>,
    /// When.
    pub ended_at: Option<Timestamp>,
    /// Its title, sealed under the content key.
    pub title: Option<Bytes>,
    /// The wraps that the recipient has made for devices of their own.
    #[serde(default)]
    pub shared_wraps: Vec<Bytes>,
}

/// Why an assignment's content was deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
pub enum AssignmentEnding {
    /// Its sender took it back, or a coordinator who leads its recipient did.
    Recalled,
    /// The organisation's retention ran out.
    Expired,
    /// Its recipient lost their role, or either party was erased.
    Withdrawn,
    /// A value from a newer server.
    #[serde(other)]
    Unknown,
}

impl AssignmentEntry {
    /// How long it is still listed once it has ended.
    pub const LISTED_AFTER_ENDING: Duration = DAY.saturating_mul(180);

    /// What is left when it has ended: the fact that it was sent.
    pub fn ended(self, ending: AssignmentEnding, now: Timestamp) -> Self {
        Self {
            ending: Some(ending),
            ended_at: Some(now),
            envelope: Bytes::default(),
            parts: 0,
            title: None,
            shared_wraps: Vec::new(),
            ..self
        }
    }

    /// The header that its envelope must have.
    pub fn header(&self) -> Header {
        let Self { id, organization_id, sender_id, recipient_id, .. } = *self;
        Header { contents: Contents::Assignment, id, organization_id, sender_id, recipient_id }
    }
}

/// How far an assignment has come. It never goes back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
pub enum Progress {
    /// The server has it.
    Sent,
    /// A device of the recipient has it.
    Delivered,
    /// The recipient has opened it.
    Read,
    /// A value from a newer server.
    #[serde(other)]
    Unknown,
}

/// The recipient's word on an assignment. Saying it twice changes nothing.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct ProgressReport {
    /// The assignment's id.
    pub id: Uuid,
    /// How far it has come on this device.
    pub progress: Progress,
}

/// One part of a ciphertext.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Part {
    /// At most [`PART_BYTES`] of it.
    pub bytes: Bytes,
}

/// An assignment's content key, which its recipient has wrapped for another device of their own.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct SharedWrap {
    /// The assignment's id.
    pub id: Uuid,
    /// The wrap.
    pub wrap: Bytes,
}

/// That an assignment was sent, as a coordinator who leads its recipient may know.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record))]
#[non_exhaustive]
pub struct SentAssignment {
    /// The assignment's id.
    pub id: Uuid,
    /// The sender's user id.
    pub sender_id: Uuid,
    /// When they sent it.
    pub sent_at: Timestamp,
    /// Whether the recipient has opened it.
    pub is_read: bool,
}

/// The assignments to one member that have not ended.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct SentAssignments {
    /// Oldest first.
    pub assignments: Vec<SentAssignment>,
}
