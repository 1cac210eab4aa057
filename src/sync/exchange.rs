//! Sends the outbox and reads pages.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use meander_domain::wire::{PROTOCOL, SyncReply, SyncRequest, Watch, Watched};
use meander_domain::{Limit, MeanderError, Result};
use uuid::Uuid;

use super::serial::Serial;
use super::{apply, push};
use crate::e2e::{Keyring, SyncWork, passing_on};
use crate::http::Request;
use crate::platform::LogLevel;
use crate::session::Session;
use crate::store::Edit;
use crate::{runtime, span};

/// Commands and envelopes each get this much of a request, which leaves room for the rest.
const BATCH_BYTES: usize = Limit::Request.most() / 3;

/// What one exchange has already sent. Nothing goes twice, so what the server leaves for later
/// cannot keep the exchange from ending.
#[derive(Default)]
struct Sent {
    commands: HashSet<Uuid>,
    reports: HashSet<Uuid>,
    passed_on: HashSet<Uuid>,
}

pub struct Exchange {
    session: Arc<Session>,
    pub(super) serial: Serial,
    /// Held while the device's keys are registered, as a second challenge would void the first.
    registration: tokio::sync::Mutex<()>,
    /// The assignments' revision when it last had no progress report or envelope to send.
    tidy_at: AtomicU64,
    answered: AtomicU64,
}

impl Exchange {
    pub(super) fn new(session: Arc<Session>) -> Self {
        Self {
            session,
            serial: Serial::default(),
            registration: tokio::sync::Mutex::default(),
            tidy_at: AtomicU64::default(),
            answered: AtomicU64::default(),
        }
    }

    /// Goes up with each reply that may have freed a request: by an edit's outcome, or by a reload.
    pub(super) fn answered(&self) -> u64 {
        self.answered.load(Ordering::Relaxed)
    }

    pub(super) async fn run(&self) -> Result<()> {
        let outcome = self.serial.run(self.until_up_to_date()).await;
        self.session.changed();
        outcome
    }

    /// Returns whether the server lacked this device's keys.
    pub async fn register_keys(&self) -> Result<bool> {
        let _registering = self.registration.lock().await;
        Keyring::of(&self.session).register().await
    }

    async fn until_up_to_date(&self) -> Result<()> {
        self.session.changed();
        self.exchange_pages().await?;
        if self.register_keys().await? {
            self.exchange_pages().await?;
        }
        Ok(())
    }

    async fn exchange_pages(&self) -> Result<()> {
        let mut sent = Sent::default();
        let (mut is_behind, mut reported) = (true, None);
        loop {
            let request = self.next_request(&mut sent)?;
            if !is_behind && !request.has_news() && request.report == reported {
                return Ok(());
            }
            reported.clone_from(&request.report);
            let reply: SyncReply = self.session.call(Request::post("/v1/sync", &request)?).await?;
            if !reply.outcomes.is_empty() || reply.page.reload.is_some() {
                self.answered.fetch_add(1, Ordering::Relaxed);
            }
            if apply::is_history_lost(&reply.page) {
                sent = Sent::default();
            }
            match self.apply_pages(request, reply).await? {
                Some(has_more) => is_behind = has_more,
                None => {
                    sent = Sent::default();
                    is_behind = true;
                }
            }
        }
    }

    /// Applies a reply and the pages after it, each while the next is on its way, until the outbox
    /// has something to send. Returns whether more follow, or nothing if another process came first.
    async fn apply_pages(
        &self,
        mut request: SyncRequest,
        mut reply: SyncReply,
    ) -> Result<Option<bool>> {
        while reply.page.has_more
            && self.session.store.read(|tx| Ok(tx.sendable_edits().next().is_none()))?
        {
            let next = SyncRequest {
                cursor: Some(reply.page.cursor.clone()),
                protocol: PROTOCOL,
                ..SyncRequest::default()
            };
            let ahead = self.session.call(Request::post("/v1/sync", &next)?);
            let (is_applied, ahead) = tokio::join!(self.apply_off_thread(request, reply), ahead);
            if !is_applied? {
                return Ok(None);
            }
            request = next;
            reply = ahead?;
        }
        let has_more = reply.page.has_more;
        Ok(self.apply_off_thread(request, reply).await?.then_some(has_more))
    }

    /// Applies a reply, on a thread that may wait for the disk.
    async fn apply_off_thread(&self, request: SyncRequest, reply: SyncReply) -> Result<bool> {
        let session = self.session.clone();
        runtime::local(Box::new(span::carry(move || {
            let is_applied = session.store.write(|tx| {
                let is_applied = apply::reply(&session, tx, &request, &reply, session.env.now())?;
                apply::leave_cursor_outside(&session, tx)?;
                Ok(is_applied)
            })?;
            if reply.page.assignments.iter().any(|it| !it.has_content()) {
                session.store.delete_damaged_copy()?;
            }
            if is_applied && !reply.outcomes.is_empty() {
                let line = format_args!("the server answered {} edits", reply.outcomes.len());
                session.env.platform.log(LogLevel::Info, line);
            }
            session.changed();
            Ok(is_applied)
        })))
        .await
    }

    fn next_request(&self, sent: &mut Sent) -> Result<SyncRequest> {
        let (sync_state, edits, revision) = self.session.store.read(|tx| {
            let sync_state = tx.sync_state()?;
            // With no cursor, the server's history may lack the journal. That must go first.
            let must_wait = sync_state.cursor().is_none() && tx.last_confirmed()?.is_some();
            let mut edits = Vec::new();
            if !must_wait {
                edits.extend(
                    tx.journal(true)?.into_iter().map(|edit| Edit { upload: None, ..edit }),
                );
                edits.extend(tx.sendable_edits().cloned());
            }
            Ok((sync_state, edits, tx.assignments_revision()))
        })?;
        let mut request = SyncRequest {
            cursor: sync_state.cursor(),
            resumed_at: *self.session.resumed_at.lock(),
            expired_here: sync_state
                .expired_here
                .iter()
                .take(SyncRequest::MOST_PROGRESS_REPORTS)
                .copied()
                .collect(),
            push: push::due(&self.session)?,
            protocol: PROTOCOL,
            ..SyncRequest::default()
        };

        let work = SyncWork::of(&self.session);
        let mut room = BATCH_BYTES;
        for edit in edits {
            if room == 0 || request.commands.len() == SyncRequest::MOST_COMMANDS {
                break;
            }
            if !sent.commands.contains(&edit.submission.id)
                && let Some(submission) = work.ready_to_send(edit)?
            {
                let json = serde_json::to_vec(&submission).map_err(MeanderError::internal)?;
                room = room.saturating_sub(json.len());
                sent.commands.insert(submission.id);
                request.commands.push(submission);
            }
        }

        request.report = Some(self.session.store.read(|tx| tx.report(&request.commands))?);

        if sync_state.is_whole() && self.tidy_at.load(Ordering::Relaxed) != revision {
            let reports = work.due_progress_reports()?;
            passing_on::add_due(&self.session, &mut request, BATCH_BYTES, &mut sent.passed_on)?;
            if reports.is_empty() && sent.passed_on.is_empty() {
                self.tidy_at.store(revision, Ordering::Relaxed);
            }
            request.progress_reports = reports
                .into_iter()
                .filter(|it| sent.reports.insert(it.id))
                .take(SyncRequest::MOST_PROGRESS_REPORTS)
                .collect();
        }
        Ok(request)
    }

    /// Waits until the server has something new.
    pub(super) async fn watch(&self) -> Result<()> {
        let poll_seconds = &self.session.env.transport.poll_seconds;
        loop {
            let cursor = self.session.store.read(|tx| tx.sync_state())?.cursor();
            let watch =
                Watch { cursor, protocol: PROTOCOL, seconds: poll_seconds.load(Ordering::Relaxed) };
            let request =
                Request { patience: watch.duration(), ..Request::post("/v1/sync/watch", &watch)? };
            let began = self.session.env.now();
            let outcome = self.session.call::<Watched>(request).await;
            let lasted = self.session.env.now().since(began);
            match outcome {
                Ok(Watched { has_changes: false }) => {}
                // Something on the way cuts a silence of that length, so later polls end before it does.
                Err(MeanderError::Offline { .. })
                    if lasted > Watch::SHORTEST && watch.duration() > Watch::SHORTEST =>
                {
                    poll_seconds
                        .store(lasted.min(watch.duration()).as_secs() * 9 / 10, Ordering::Relaxed);
                    return Ok(());
                }
                outcome => return outcome.map(drop),
            }
        }
    }
}
