//! What a screen shows of the outbox.

use meander_domain::{Command, MeanderError, Result, Timestamp};
use uuid::Uuid;

use crate::e2e::Delivery;
use crate::session::Session;
use crate::store::{Edit, Tx};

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
    /// Recalls an assignment.
    RecallAssignment,
    /// Approves a new device.
    ApproveDevice,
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

/// The edits that the server has not applied, oldest first.
pub fn list(session: &Session) -> Result<Vec<OutboxItem>> {
    session.store.read(|tx| tx.edits()?.iter().map(|edit| describe(session, tx, edit)).collect())
}

/// A pending edit cannot be dismissed, as the server may already have it.
pub fn dismiss(session: &Session, id: Uuid) -> Result<()> {
    session.store.write(|tx| {
        let edit = tx.edit(id)?.ok_or(MeanderError::NotFound)?;
        match describe(session, tx, &edit)?.state {
            EditState::Pending => Err(MeanderError::invalid("the edit is still pending")),
            EditState::Held | EditState::Failed => tx.dismiss(id),
        }
    })
}

fn describe(session: &Session, tx: &mut Tx, edit: &Edit) -> Result<OutboxItem> {
    let submission = &edit.submission;
    let (kind, organization_id) = match submission.command {
        Command::UpdateProfile(_) => (EditKind::UpdateProfile, None),
        Command::Pause { organization_id, .. } => (EditKind::Pause, Some(organization_id)),
        Command::Resume { organization_id, .. } => (EditKind::Resume, Some(organization_id)),
        Command::SignNda { organization_id, .. } => (EditKind::SignNda, Some(organization_id)),
        Command::SendAssignment { organization_id, .. } => {
            (EditKind::SendAssignment, Some(organization_id))
        }
        Command::RecallAssignment { organization_id, .. } => {
            (EditKind::RecallAssignment, Some(organization_id))
        }
        Command::ApproveKey(_) => (EditKind::ApproveDevice, None),
        Command::Unknown => (EditKind::Unknown, None),
    };
    let error = Delivery::of(session).obstacle(tx, edit)?;
    let state = match (&edit.refusal, &error) {
        (Some(_), _) => EditState::Failed,
        (None, Some(_)) => EditState::Held,
        (None, None) => EditState::Pending,
    };
    Ok(OutboxItem {
        id: submission.id,
        kind,
        state,
        error,
        made_at: submission.made_at,
        organization_id,
        recipient_id: submission.header(session.user_id()).map(|header| header.recipient_id),
    })
}
