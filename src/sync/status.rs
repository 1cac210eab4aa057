//! What a screen shows of the sync and the outbox.

use meander_domain::{Command, MeanderError, Result, Timestamp};
use uuid::Uuid;

use crate::StoreRecovery;
use crate::session::Session;
use crate::store::{Edit, Tx};

/// How the sync is doing. With no account open, everything is empty.
#[derive(Clone, Debug, Default, PartialEq, uniffi::Record)]
#[non_exhaustive]
pub struct SyncStatus {
    /// Whether the server answered the last request.
    pub is_online: bool,
    /// Whether a sync is under way.
    pub is_syncing: bool,
    /// How many edits wait to be sent.
    pub pending: u32,
    /// How many edits were refused, and are not yet dismissed.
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

/// An edit that the server has not applied.
#[derive(Clone, Debug, PartialEq, uniffi::Record)]
#[non_exhaustive]
pub struct OutboxItem {
    /// The edit's id. An assignment has the same.
    pub id: Uuid,
    /// What it does.
    pub kind: EditKind,
    /// Where it stands.
    pub state: EditState,
    /// Why it is held or has failed.
    pub error: Option<MeanderError>,
    /// When the person made it.
    pub made_at: Timestamp,
    /// The organisation that it is about. An edit of the profile has none.
    pub organization_id: Option<Uuid>,
    /// Whom an assignment is for.
    pub recipient_id: Option<Uuid>,
}

/// What an edit does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum EditKind {
    /// Changes the profile.
    UpdateProfile,
    /// Pauses a membership.
    Pause,
    /// Ends a pause.
    Resume,
    /// Signs the confidentiality agreement.
    SignNda,
    /// Sends an assignment.
    SendAssignment,
    /// Something that a newer library queued.
    Unknown,
}

/// Where an edit stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum EditState {
    /// It goes with the next sync.
    Pending,
    /// It waits for the person to accept the recipient's new key, and blocks nothing behind it.
    Held,
    /// The server refused it, and it is rolled back. It stays until it is dismissed.
    Failed,
}

impl Session {
    pub fn sync_status(&self, tx: &mut Tx) -> Result<SyncStatus> {
        let (bookmark, replayed) = (tx.bookmark()?, tx.replayed()?);
        let (loaded, expected) = (bookmark.loaded, bookmark.expected.max(bookmark.loaded));
        let lanes = [&self.lanes.exchange, &self.lanes.transfer];
        Ok(SyncStatus {
            is_online: self.host.transport.is_online(),
            is_syncing: lanes.iter().any(|lane| lane.turn.try_lock().is_err()),
            pending: replayed.pending,
            failed: replayed.refused,
            last_synced_at: bookmark.last_synced_at,
            progress: (bookmark.shown != bookmark.filling)
                .then_some(LoadProgress { loaded, expected }),
            last_error: lanes.iter().find_map(|lane| lane.last_error.lock().clone()),
            recovery: bookmark.recovery,
        })
    }

    pub fn outbox_item(&self, tx: &mut Tx, edit: &Edit) -> Result<OutboxItem> {
        let submission = &edit.submission;
        let (kind, organization_id) = match submission.command {
            Command::UpdateProfile(_) => (EditKind::UpdateProfile, None),
            Command::Pause { organization_id, .. } => (EditKind::Pause, Some(organization_id)),
            Command::Resume { organization_id } => (EditKind::Resume, Some(organization_id)),
            Command::SignNda { organization_id, .. } => (EditKind::SignNda, Some(organization_id)),
            Command::SendAssignment { organization_id, .. } => {
                (EditKind::SendAssignment, Some(organization_id))
            }
            Command::Unknown => (EditKind::Unknown, None),
        };
        let recipient_id = self.header_of(submission).map(|header| header.recipient_id);
        let (state, error) = match (&edit.refusal, self.hold_on(tx, submission)?) {
            (Some(refusal), _) => (EditState::Failed, Some(refusal.clone())),
            (None, Some(reason)) => (EditState::Held, Some(reason)),
            (None, None) => (EditState::Pending, None),
        };
        let (id, made_at) = (submission.id, submission.made_at);
        Ok(OutboxItem { id, kind, state, error, made_at, organization_id, recipient_id })
    }
}
