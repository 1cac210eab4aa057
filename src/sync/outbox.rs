//! What a screen shows of the outbox.

use std::fmt;

use meander_domain::{Command, MeanderError, Result, Timestamp};
use url::Url;
use uuid::Uuid;

use super::app_requests::Answer;
use crate::e2e::Delivery;
use crate::session::Session;
use crate::store::{Edit, Tx};
use crate::store::{QueuedRequest, Stage, Target};

/// An edit that the server has not applied.
#[derive(Clone, PartialEq, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct OutboxItem {
    /// The edit's id. An assignment has the same.
    pub id: Uuid,
    /// What it does.
    pub kind: EditKind,
    /// Where it stands.
    pub state: EditState,
    /// Why it is held or has failed, or why the last try of a request did.
    pub error: Option<MeanderError>,
    /// When the person made it.
    pub made_at: Timestamp,
    /// The organisation that it is about. An edit of the profile has none.
    pub organization_id: Option<Uuid>,
    /// Whom an assignment is for.
    pub recipient_id: Option<Uuid>,
    /// Where a request of the app's own goes.
    #[uniffi(default)]
    pub url: Option<Url>,
    /// What the service said, if it refused.
    #[uniffi(default)]
    pub answer: Option<Answer>,
}

impl fmt::Debug for OutboxItem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { id, kind, state, error, .. } = self;
        f.debug_struct("OutboxItem")
            .field("id", id)
            .field("kind", kind)
            .field("state", state)
            .field("error", error)
            .finish_non_exhaustive()
    }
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
    /// A request of the app's own.
    Request,
    /// Sets the person's picture.
    SetAvatar,
    /// Says where the device takes pushes. Only a store of format 2 has one.
    RegisterPush,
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
    session.store.read(|tx| {
        let mut items = Vec::new();
        for edit in tx.edits()? {
            items.push(describe(session, tx, &edit)?);
        }
        for request in [tx.requests(Stage::Pending)?, tx.requests(Stage::Refused)?].concat() {
            let later = items
                .iter()
                .rposition(|it: &OutboxItem| it.id < request.id)
                .map_or(0, |last| last + 1);
            items.insert(later, describe_request(tx, request)?);
        }
        Ok(items)
    })
}

/// A pending edit cannot be dismissed, as the server may already have it.
pub fn dismiss(session: &Session, id: Uuid) -> Result<()> {
    session.store.write(|tx| {
        let item = match (tx.edit(id)?, tx.request(id)?) {
            (Some(edit), _) => describe(session, tx, &edit)?,
            (None, Some(request)) if matches!(request.stage, Stage::Pending | Stage::Refused) => {
                describe_request(tx, request)?
            }
            _ => return Err(MeanderError::NotFound),
        };
        match item.state {
            EditState::Pending => Err(MeanderError::invalid("the edit is still pending")),
            EditState::Held | EditState::Failed => {
                tx.dismiss(id).and_then(|()| tx.remove_request(id))
            }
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
        Command::RegisterPush(_) => (EditKind::RegisterPush, None),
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
        url: None,
        answer: None,
    })
}

fn describe_request(tx: &Tx, request: QueuedRequest) -> Result<OutboxItem> {
    let answer = Answer::to(tx, &request)?;
    let (kind, url) = match request.target {
        Target::Service(url) => (EditKind::Request, Some(url)),
        Target::Avatar => (EditKind::SetAvatar, None),
    };
    Ok(OutboxItem {
        id: request.id,
        kind,
        state: if request.stage == Stage::Pending { EditState::Pending } else { EditState::Failed },
        error: request.error,
        made_at: request.made_at,
        organization_id: Some(request.organization_id),
        recipient_id: None,
        url,
        answer,
    })
}
