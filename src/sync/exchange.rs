//! Sends the outbox and reads pages.

use std::collections::HashSet;
use std::sync::atomic::Ordering;
use std::time::Duration;

use meander_domain::wire::{Outcome, SyncReply, SyncRequest, Watch, Watched};
use meander_domain::{Limit, MeanderError, Result};
use uuid::Uuid;

use super::Request;
use crate::session::Session;
use crate::store::{Edit, Tx};

/// Commands and envelopes each get this much of a request, which leaves room for the rest.
const BATCH_BYTES: usize = Limit::Request.most() / 3;
const MOST_COMMANDS: usize = 500;
const MOST_RECEIPTS: usize = 1000;

/// What one exchange has already sent. Nothing goes twice, so what the server leaves for later
/// cannot keep the exchange from ending.
#[derive(Default)]
struct Sent {
    commands: HashSet<Uuid>,
    chores: HashSet<Uuid>,
}

impl Session {
    pub async fn exchange(&self) -> Result<()> {
        let outcome = self.lanes.exchange.run(self.until_up_to_date()).await;
        self.changed();
        outcome
    }

    async fn until_up_to_date(&self) -> Result<()> {
        self.changed();
        self.exchange_pages().await?;
        if self.register_keys().await? {
            self.exchange_pages().await?;
        }
        Ok(())
    }

    async fn exchange_pages(&self) -> Result<()> {
        let (mut sent, mut is_behind) = (Sent::default(), true);
        loop {
            let request = self.next_request(&mut sent)?;
            if !is_behind
                && request.commands.is_empty()
                && request.receipts.is_empty()
                && request.envelopes.is_empty()
            {
                return Ok(());
            }
            let reply: SyncReply = self.call(Request::post("/v1/sync", &request)?).await?;
            if self.store.write(|tx| self.accept(tx, &request, &reply))? {
                is_behind = reply.page.has_more;
            } else {
                (sent, is_behind) = (Sent::default(), true);
            }
            self.changed();
        }
    }

    fn next_request(&self, sent: &mut Sent) -> Result<SyncRequest> {
        let (bookmark, edits, revision) = self.store.read(|tx| {
            let edits = if tx.replayed()?.pending > 0 { tx.edits()? } else { Vec::new() };
            Ok((tx.bookmark()?, edits, tx.revision()))
        })?;
        let mut request = SyncRequest {
            cursor: bookmark.cursor(),
            resumed_at: bookmark.resumed_at,
            ..SyncRequest::default()
        };

        let mut room = BATCH_BYTES;
        for edit in edits.into_iter().filter(|edit| edit.refusal.is_none()) {
            if room == 0 || request.commands.len() == MOST_COMMANDS {
                break;
            }
            if !sent.commands.contains(&edit.submission.id)
                && let Some(submission) = self.ready_to_send(edit)?
            {
                room = room.saturating_sub(serde_json::json!(submission).to_string().len());
                sent.commands.insert(submission.id);
                request.commands.push(submission);
            }
        }

        if bookmark.shown == bookmark.filling
            && self.lanes.tidy_at.load(Ordering::Relaxed) != revision
        {
            let (receipts, envelopes) =
                (self.due_receipts()?, self.due_envelopes(BATCH_BYTES, &sent.chores)?);
            if receipts.is_empty() && envelopes.is_empty() {
                self.lanes.tidy_at.store(revision, Ordering::Relaxed);
            }
            request.receipts = receipts
                .into_iter()
                .filter(|it| sent.chores.insert(it.id))
                .take(MOST_RECEIPTS)
                .collect();
            sent.chores.extend(envelopes.iter().map(|(id, _)| id));
            request.envelopes = envelopes.into_iter().map(|(_, envelope)| envelope).collect();
        }
        Ok(request)
    }

    /// Applies a reply, unless another process has moved the cursor since the request was made.
    fn accept(&self, tx: &mut Tx, request: &SyncRequest, reply: &SyncReply) -> Result<bool> {
        let mut bookmark = tx.bookmark()?;
        if bookmark.cursor() != request.cursor {
            return Ok(false);
        }
        reply.outcomes.iter().try_for_each(|outcome| settle(tx, outcome))?;
        tx.apply(&reply.page, &mut bookmark)?;
        bookmark.resumed_at.take_if(|at| Some(*at) == request.resumed_at);
        if !reply.page.has_more {
            bookmark.last_synced_at = Some(reply.server_time);
        }
        self.note_contact(tx, reply.server_time)?;
        tx.put(&bookmark).map(|()| true)
    }

    /// Waits until the server has something new.
    pub(super) async fn watch(&self) -> Result<()> {
        loop {
            let cursor = self.store.read(|tx| tx.bookmark())?.cursor();
            let request = Request {
                patience: Duration::from_secs(20),
                ..Request::post("/v1/sync/watch", &Watch { cursor })?
            };
            if self.call::<Watched>(request).await?.has_changes {
                return Ok(());
            }
        }
    }
}

fn settle(tx: &mut Tx, outcome: &Outcome) -> Result<()> {
    match &outcome.refusal {
        None => tx.confirm(outcome.id),
        Some(refusal) if outcome.is_final() => {
            tx.amend(outcome.id, |edit| edit.refusal = Some(refusal.clone()))
        }
        // The server has lost parts, as after a restore.
        Some(MeanderError::ContentMissing) => tx.amend(outcome.id, |Edit { parcel, .. }| {
            parcel.iter_mut().for_each(|parcel| parcel.uploaded = 0);
        }),
        Some(_) => Ok(()),
    }
}
