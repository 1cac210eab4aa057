use std::time::Duration;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::assignment_step::AssignmentAnswer;
use crate::crypto::Bytes;
use crate::envelope::{Contents, Envelope, Header};
use crate::{DAY, DeviceKey, Limit, Name, RosterEntry, Timestamp};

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
    /// The signed envelope. It is empty once it has ended, and for a sender who is no longer a reader.
    pub envelope: Bytes,
    /// The keys of the device that handed the envelope in, which may since have been withdrawn.
    pub signer: DeviceKey,
    /// Why it has ended, if it has. It then has no envelope and no parts.
    pub ending: Option<AssignmentEnding>,
    /// When.
    pub ended_at: Option<Timestamp>,
    /// Its title, sealed under the content key.
    pub title: Option<Bytes>,
    /// The wraps that its readers have made since, beside the envelope.
    #[serde(default)]
    pub shared_wraps: Vec<Bytes>,
    /// What its recipient has answered.
    pub answer: Option<AssignmentAnswer>,
    /// The coordinators who have asked to take it over, whether or not they have been given a wrap.
    #[serde(default)]
    pub takers: Vec<Uuid>,
    /// The sender's name, until it has ended, as they may be out of the reader's view.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sender_name: Option<Name>,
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
            sender_name: None,
            ..self.without_content()
        }
    }

    /// The entry with nothing that opens it, and no parts to fetch.
    pub fn without_content(self) -> Self {
        Self { envelope: Bytes::default(), parts: 0, title: None, shared_wraps: Vec::new(), ..self }
    }

    /// Whether it has an envelope and parts.
    pub fn has_content(&self) -> bool {
        !self.envelope.is_empty()
    }

    /// Whether it is neither declined, done nor ended.
    pub fn is_open(&self) -> bool {
        self.ending.is_none() && matches!(self.answer, None | Some(AssignmentAnswer::Accepted))
    }

    /// Its recipient, its sender and its takers. Nobody else can become a reader.
    pub fn parties(&self) -> impl Iterator<Item = Uuid> {
        [self.recipient_id, self.sender_id].into_iter().chain(self.takers.iter().copied())
    }

    /// Whether `person` is among its [`parties`](Self::parties).
    pub fn has_party(&self, person: Uuid) -> bool {
        self.parties().any(|it| it == person)
    }

    /// Whether it has a wrap for the key with this id, in its envelope or beside it.
    pub fn has_wrap_for(&self, key_id: &[u8]) -> bool {
        let shared = self.shared_wraps.iter().map(|it| &it[..]);
        Envelope::unverified_wraps(&self.envelope).chain(shared).any(|it| it.starts_with(key_id))
    }

    /// As much as a coordinator who leads its recipient may know.
    pub fn summary(&self) -> SentAssignment {
        SentAssignment {
            id: self.id,
            sender_id: self.sender_id,
            sent_at: self.sent_at,
            is_read: self.progress >= Progress::Read,
            organization_id: self.organization_id,
            recipient_id: self.recipient_id,
            sender_name: self.sender_name.clone(),
            recipient_name: None,
            answer: self.answer,
            takers: self.takers.clone(),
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

/// An assignment's content key, which a reader has wrapped for a key that they have agreed to.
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
#[cfg_attr(feature = "uniffi", derive(uniffi::Record), uniffi::export(Debug))]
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
    /// The organisation that it was sent in.
    pub organization_id: Uuid,
    /// The recipient's user id.
    pub recipient_id: Uuid,
    /// The sender's name.
    pub sender_name: Option<Name>,
    /// The recipient's name.
    pub recipient_name: Option<Name>,
    /// What the recipient has answered.
    pub answer: Option<AssignmentAnswer>,
    /// The coordinators who have asked to take it over.
    pub takers: Vec<Uuid>,
}

/// Another coordinator with whom the person shares an open assignment. They may be out of view.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Colleague {
    /// Their name, phone and keys.
    pub entry: RosterEntry,
    /// The recipients of those assignments, as far as the colleague still leads them.
    pub leads: Vec<Uuid>,
}

/// The text of one version of an organisation's confidentiality agreement.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct AgreementText {
    /// The organisation.
    pub organization_id: Uuid,
    /// The version.
    pub version: u32,
    /// Plain text, with no markup.
    pub text: String,
}

/// The assignments to one member that have not ended.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct SentAssignments {
    /// Oldest first.
    pub assignments: Vec<SentAssignment>,
}
