//! Sends the outbox and reads pages.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use meander_domain::wire::{Outcome, SyncReply, SyncRequest, Watch, Watched};
use meander_domain::{Limit, MeanderError, Result, crypto};
use uuid::Uuid;

use super::Request;
use crate::e2e::Trust;
use crate::runtime;
use crate::session::Session;
use crate::store::Tx;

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
    pub async fn exchange(self: &Arc<Self>) -> Result<()> {
        let outcome = self.lanes.exchange.run(self.until_up_to_date()).await;
        self.changed();
        outcome
    }

    async fn until_up_to_date(self: &Arc<Self>) -> Result<()> {
        self.changed();
        self.exchange_pages().await?;
        if self.register_keys().await? {
            self.exchange_pages().await?;
        }
        Ok(())
    }

    async fn exchange_pages(self: &Arc<Self>) -> Result<()> {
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
            match self.accept_run(request, reply).await? {
                Some(has_more) => is_behind = has_more,
                None => (sent, is_behind) = (Sent::default(), true),
            }
        }
    }

    /// Applies a reply and the pages after it, each while the next is on its way, until the outbox
    /// has something to send. Returns whether more follow, or nothing if another process came first.
    async fn accept_run(
        self: &Arc<Self>,
        mut request: SyncRequest,
        mut reply: SyncReply,
    ) -> Result<Option<bool>> {
        while reply.page.has_more && self.store.read(|tx| Ok(tx.replayed()?.pending == 0))? {
            let next =
                SyncRequest { cursor: Some(reply.page.cursor.clone()), ..SyncRequest::default() };
            let ahead = self.call(Request::post("/v1/sync", &next)?);
            let (is_applied, ahead) = tokio::join!(self.accept_aside(request, reply), ahead);
            if !is_applied? {
                return Ok(None);
            }
            (request, reply) = (next, ahead?);
        }
        let has_more = reply.page.has_more;
        Ok(self.accept_aside(request, reply).await?.then_some(has_more))
    }

    /// As [`Session::accept`], on a thread that may wait for the disk.
    async fn accept_aside(
        self: &Arc<Self>,
        request: SyncRequest,
        reply: SyncReply,
    ) -> Result<bool> {
        let session = self.clone();
        runtime::local(Box::new(move || {
            let is_applied = session.store.write(|tx| session.accept(tx, &request, &reply))?;
            session.changed();
            Ok(is_applied)
        }))
        .await
    }

    fn next_request(&self, sent: &mut Sent) -> Result<SyncRequest> {
        let (bookmark, edits, revision) = self.store.read(|tx| {
            let edits = tx.pending_edits()?;
            Ok((tx.bookmark()?, edits, tx.revision()))
        })?;
        let mut request = SyncRequest {
            cursor: bookmark.cursor(),
            resumed_at: bookmark.resumed_at,
            ..SyncRequest::default()
        };

        let mut room = BATCH_BYTES;
        for edit in edits {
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

        if bookmark.is_whole() && self.lanes.tidy_at.load(Ordering::Relaxed) != revision {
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
        if !reply.page.is_empty() {
            Trust::follow(tx, &reply.page)?;
        }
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
                patience: Watch::LONGEST,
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
        Some(refusal) if outcome.is_final() => tx.refuse(outcome.id, refusal),
        Some(MeanderError::ContentMissing) => {
            let held = crypto::sha256(tx.ciphertext(outcome.id)?);
            // Either the server has lost parts, as in a restore, or this device's copy is damaged.
            tx.amend(outcome.id, |edit| match &mut edit.parcel {
                Some(parcel) if parcel.content_hash == held => parcel.uploaded = 0,
                _ => edit.refusal = Some(MeanderError::InvalidEnvelope),
            })
        }
        Some(_) => Ok(()),
    }
}
