//! What a screen shows of the outbox, and what the person can take out of it.

use std::collections::HashMap;
use std::fmt;

use meander_domain::wire::AssignmentStep;
use meander_domain::{Command, MeanderError, Result, Timestamp};
use url::Url;
use uuid::Uuid;

use super::app_requests::Answer;
use super::order::{self, Readiness};
use crate::e2e::SyncWork;
use crate::session::Session;
use crate::store::{Edit, Item, QueuedRequest, Stage, StoreResult, Target, Tx};

/// An edit or a request that has not been delivered.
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
    /// Why it is held or has failed, or why the last attempt at a request did.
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
    /// What the service last said to it.
    #[uniffi(default)]
    pub answer: Option<Answer>,
    /// The label that the app gave it.
    #[uniffi(default)]
    pub label: Option<String>,
    /// Its method.
    #[uniffi(default)]
    pub method: Option<String>,
    /// How often it has left the device.
    #[uniffi(default)]
    pub attempts: u32,
    /// Whether the service may have applied it. It can then be given up, but not taken back or corrected.
    #[uniffi(default)]
    pub may_have_arrived: bool,
    /// Whether it stays on the phone while the biometric lock is closed, as assignments and requests do.
    #[uniffi(default)]
    pub waits_for_unlock: bool,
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
    /// Answers an assignment.
    AnswerAssignment,
    /// Asks to take one over.
    TakeOver,
    /// Hands one over.
    HandOver,
    /// Turns down a request to take one over.
    TurnDown,
}

/// Where an edit stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum EditState {
    /// It goes with the next sync.
    Pending,
    /// It waits for the person to accept the recipient's new key, or for a request that it needs.
    Held,
    /// It was refused or set aside, and an edit is rolled back. It stays until it is retried or dismissed.
    Failed,
}

/// What became of an item that was dismissed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Dismissal {
    /// It had never left or had been refused, so it has had no effect.
    TakenBack,
    /// It is given up, but the service may have applied it.
    OutcomeUnknown,
}

/// All that has not been delivered, oldest first.
pub fn list(session: &Session, has_lock: bool) -> Result<Vec<OutboxItem>> {
    session.store.read(|tx| {
        let active = session.organization(tx).ok();
        let readiness: HashMap<_, _> =
            order::readiness(tx.items()).map(|(it, readiness)| (it.id, readiness)).collect();
        let mut listed = Vec::new();
        for item in Vec::from_iter(tx.items().filter(|item| item.is_unsent()).cloned()) {
            let id = item.id();
            let waits_for_unlock =
                has_lock && item.stage() == Stage::Pending && !tx.is_sealed_for_server(id);
            let described = match item {
                Item::Edit(edit) => describe_edit(session, tx, &edit)?,
                Item::Request(request) => {
                    let answer = Answer::to(tx, &request, active)?;
                    describe_request(request, readiness.get(&id).copied(), answer)
                }
            };
            listed.push(OutboxItem { waits_for_unlock, ..described });
        }
        Ok(listed)
    })
}

/// A pending edit cannot be dismissed, as our server may have it, and later edits may rest on it.
pub fn dismiss(session: &Session, id: Uuid) -> Result<Dismissal> {
    session.store.write(|tx| {
        let dismissal = match tx.item(id).filter(|item| item.is_unsent()).cloned() {
            None => return Err(MeanderError::NotFound.into()),
            Some(Item::Edit(edit))
                if describe_edit(session, tx, &edit)?.state == EditState::Pending =>
            {
                return Err(MeanderError::invalid("the edit is still pending").into());
            }
            Some(Item::Request(request)) if request.may_have_arrived => Dismissal::OutcomeUnknown,
            Some(_) => Dismissal::TakenBack,
        };
        tx.dismiss(id).map(|()| dismissal)
    })
}

/// Fails if any work for `organization` has not been delivered, drafts included.
pub fn check_nothing_unsent(session: &Session, organization: Uuid) -> Result<()> {
    match session.store.read(|tx| tx.unsent_work())?.get(&organization) {
        Some(&count) => Err(MeanderError::UnsentChanges { count }),
        None => Ok(()),
    }
}

pub fn discard_unsent(session: &Session, organization: Uuid) -> Result<()> {
    session.store.write(|tx| {
        let unsent =
            tx.items().filter(|item| item.is_unsent() && item.organization() == Some(organization));
        for id in Vec::from_iter(unsent.map(Item::id)) {
            tx.dismiss(id)?;
        }
        Ok(())
    })
}

fn describe_edit(session: &Session, tx: &mut Tx, edit: &Edit) -> StoreResult<OutboxItem> {
    let submission = &edit.submission;
    let kind = match submission.command {
        Command::UpdateProfile(_) => EditKind::UpdateProfile,
        Command::Pause { .. } => EditKind::Pause,
        Command::Resume { .. } => EditKind::Resume,
        Command::SignNda { .. } => EditKind::SignNda,
        Command::SendAssignment { .. } => EditKind::SendAssignment,
        Command::RecallAssignment { .. } => EditKind::RecallAssignment,
        Command::OnAssignment { ref step, .. } => match step {
            AssignmentStep::Answer(_) => EditKind::AnswerAssignment,
            AssignmentStep::TakeOver => EditKind::TakeOver,
            AssignmentStep::HandOver { .. } => EditKind::HandOver,
            AssignmentStep::TurnDown(_) => EditKind::TurnDown,
        },
        Command::ApproveKey(_) => EditKind::ApproveDevice,
        Command::RegisterPush(_) => EditKind::RegisterPush,
        Command::Unknown => EditKind::Unknown,
    };
    let error = SyncWork::of(session).obstacle(tx, edit)?;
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
        organization_id: submission.command.organization(),
        recipient_id: submission.header(session.user_id()).map(|header| header.recipient_id),
        url: None,
        answer: None,
        label: None,
        method: None,
        attempts: 0,
        may_have_arrived: false,
        waits_for_unlock: false,
    })
}

/// One that has failed has no `readiness`.
fn describe_request(
    request: QueuedRequest,
    readiness: Option<Readiness>,
    answer: Option<Answer>,
) -> OutboxItem {
    let needs = |request_id| Some(MeanderError::NeedsEarlierRequest { request_id });
    let (state, error) = match readiness {
        None => (EditState::Failed, request.error),
        Some(Readiness::Held(needed)) => (EditState::Held, needs(needed)),
        Some(Readiness::Behind(earlier)) => (EditState::Pending, needs(earlier)),
        Some(Readiness::Ready | Readiness::InLine) => (EditState::Pending, request.error),
    };
    let (kind, url) = match request.target {
        Target::Service(url) => (EditKind::Request, Some(url)),
        Target::Avatar => (EditKind::SetAvatar, None),
    };
    OutboxItem {
        id: request.id,
        kind,
        state,
        error,
        made_at: request.made_at,
        organization_id: Some(request.organization_id),
        recipient_id: None,
        method: url.is_some().then_some(request.method),
        url,
        answer,
        label: request.label,
        attempts: request.attempts,
        may_have_arrived: request.may_have_arrived,
        waits_for_unlock: false,
    }
}
