use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::SyncReply;
use crate::crypto::Bytes;
use crate::{PublicKey, Secret, Timestamp};

/// Lets a device fetch while it is locked, for as long as the caller's session lasts.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct LockedAccessOffer {
    /// What proves those requests. It is good for nothing else.
    pub key: PublicKey,
    /// What pages are sealed with. The device has it only while unlocked.
    pub page_key: Bytes,
}

/// The answer to a [`LockedAccessOffer`].
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct LockedTicket {
    /// Names the installation and the session. It is useless without the offered key.
    pub ticket: Secret,
}

/// Asks for a page that only the unlocked device can read.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct LockedFetch {
    /// The session's ticket.
    pub ticket: Secret,
    /// Where the last page ended, sealed, as a cursor would give the person's role away.
    pub sealed_cursor: Bytes,
    /// The device's clock.
    pub device_time: Timestamp,
}

impl LockedFetch {
    /// What a sealed cursor is bound to.
    pub const CURSOR: &[u8] = b"meander locked cursor 1";
    /// What a sealed page is bound to.
    pub const PAGE: &[u8] = b"meander locked page 1";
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
