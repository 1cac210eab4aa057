use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{Submission, SyncReply};
use crate::crypto::Bytes;
use crate::{PublicKey, Secret, Timestamp};

/// Lets a device sync while it is locked, for as long as the caller's session lasts.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct LockedAccessOffer {
    /// What proves those requests. It is good for nothing else.
    pub key: PublicKey,
    /// What pages and commands are sealed with. The device has it only while unlocked.
    pub page_key: Bytes,
}

/// The answer to a [`LockedAccessOffer`].
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct LockedTicket {
    /// Names the installation and the session. It is useless without the offered key.
    pub ticket: Secret,
}

/// Hands over commands, and asks for a page. Only the unlocked device can read either.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct LockedFetch {
    /// The library's version of the sync protocol.
    #[serde(default)]
    pub protocol: u32,
    /// The session's ticket.
    pub ticket: Secret,
    /// Where the last page ended, sealed, as a cursor would give the person's role away.
    pub sealed_cursor: Bytes,
    /// The device's clock.
    pub device_time: Timestamp,
    /// Each a [`ChainedCommand`] in JSON, sealed, in order.
    #[serde(default)]
    pub sealed_commands: Vec<Bytes>,
    /// The device's report in JSON, sealed.
    pub sealed_report: Option<Bytes>,
}

impl LockedFetch {
    /// What a sealed command is bound to.
    pub const COMMAND: &[u8] = b"meander locked command 1";
    /// What a sealed report is bound to.
    pub const REPORT: &[u8] = b"meander locked report 1";
    /// What a sealed cursor is bound to.
    pub const CURSOR: &[u8] = b"meander locked cursor 1";
    /// What a sealed page is bound to.
    pub const PAGE: &[u8] = b"meander locked page 1";
}

/// A command with its place in the outbox, so that whoever hands it over can skip none.
#[derive(Serialize, Deserialize)]
pub struct ChainedCommand {
    /// The command that the server must have answered first.
    pub previous: Option<Uuid>,
    /// The command.
    pub submission: Submission,
}

/// All that a locked device is told of a command's outcome.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct HandedOver {
    /// The command's id.
    pub id: Uuid,
    /// Whether it was refused. The reason is in the sealed page.
    pub is_refused: bool,
}

/// The answer to a [`LockedFetch`].
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct LockedReply {
    /// A [`FetchedPage`] in JSON, sealed.
    pub sealed_page: Bytes,
    /// Where it ends.
    pub sealed_cursor: Bytes,
    /// Whether it changes nothing.
    pub is_empty: bool,
    /// Whether another follows.
    pub has_more: bool,
    /// The ciphertexts that the device should have, or should no longer have.
    pub ciphertexts: Vec<Ciphertext>,
    /// The commands that it has answered.
    pub handed_over: Vec<HandedOver>,
}

/// What a sealed page holds.
#[derive(Serialize, Deserialize)]
pub struct FetchedPage {
    /// The cursor that it follows.
    pub after: Option<String>,
    /// The device's clock when it asked.
    pub device_time: Timestamp,
    /// What a sync would have answered.
    pub reply: SyncReply,
}

/// All that a locked device is told of an assignment.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Ciphertext {
    /// The assignment's id.
    pub id: Uuid,
    /// How many parts it has. One that has ended has none.
    pub parts: u32,
}

/// Asks for a part of a ciphertext, while locked.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct LockedPart {
    /// The session's ticket.
    pub ticket: Secret,
    /// The assignment's id.
    pub id: Uuid,
    /// Which part.
    pub number: u32,
}
