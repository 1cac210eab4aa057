//! What a screen shows of the sync.

use meander_domain::{MeanderError, Timestamp};

use crate::store::StoreRecovery;

/// How the sync is doing. With no account open, everything is empty.
#[derive(Clone, Debug, Default, PartialEq, uniffi::Record)]
#[non_exhaustive]
pub struct SyncStatus {
    /// Whether the server answered the last request.
    pub is_online: bool,
    /// Whether a sync is under way.
    pub is_syncing: bool,
    /// How many edits and requests wait to be sent.
    pub pending: u32,
    /// How many were refused or set aside, and are not yet dismissed.
    pub failed: u32,
    /// When the device was last up to date.
    pub last_synced_at: Option<Timestamp>,
    /// How far the first sync or a reload has come, while one is under way.
    pub progress: Option<LoadProgress>,
    /// Why the last sync failed, if it did.
    pub last_error: Option<MeanderError>,
    /// Set after the store was found damaged, until `dismiss_recovery`.
    pub recovery: Option<StoreRecovery>,
}

/// For a progress bar.
#[derive(Clone, Copy, Debug, PartialEq, uniffi::Record)]
#[non_exhaustive]
pub struct LoadProgress {
    /// How many members have arrived.
    pub loaded: u32,
    /// At most how many there are.
    pub expected: u32,
}
