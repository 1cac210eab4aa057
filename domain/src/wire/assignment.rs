use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::crypto::Bytes;
use crate::envelope::{Contents, Header};
use crate::{DeviceKey, Limit, Timestamp};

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
}

/// Why an assignment's content was deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
pub enum AssignmentEnding {
    /// Its recipient lost their role, or either party was erased.
    Withdrawn,
    /// A value from a newer server.
    #[serde(other)]
    Unknown,
}

impl AssignmentEntry {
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
pub struct Receipt {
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
