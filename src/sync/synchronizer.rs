//! The sync of one open account.

use std::collections::HashSet;
use std::sync::Arc;

use meander_domain::Result;

use super::exchange::Exchange;
use super::request_sender::{self, RequestSender};
use super::transfer::Transfer;
use super::{LoadProgress, SyncStatus};
use crate::runtime;
use crate::session::Session;
use crate::store::{Stage, StoreResult, Tx};

pub struct Synchronizer {
    pub exchange: Exchange,
    pub(super) transfer: Transfer,
    pub(super) requests: RequestSender,
    session: Arc<Session>,
}

impl Synchronizer {
    pub fn new(session: Arc<Session>) -> Self {
        Self {
            exchange: Exchange::new(session.clone()),
            transfer: Transfer::new(session.clone()),
            requests: RequestSender::new(session.clone()),
            session,
        }
    }

    /// Sends and fetches all that it can. Another service's failure shows in the outbox, and is no error here.
    pub async fn run(self: &Arc<Self>) -> Result<()> {
        let (mut stalled, mut settled) = (HashSet::new(), self.requests.settled());
        let (mut exchanged, mut delivered) =
            tokio::join!(self.catch_up(), self.deliver(&mut stalled));
        // A delivered request may free an edit that waited for it, and a confirmed edit may free a request.
        loop {
            delivered = delivered.and(self.deliver(&mut stalled).await);
            if exchanged.is_err() || self.requests.settled() == settled {
                return exchanged.and(delivered);
            }
            settled = self.requests.settled();
            exchanged = self.catch_up().await;
        }
    }

    /// Sends to each origin that has not `stalled`, side by side. Only this device's own storage fails it.
    async fn deliver(self: &Arc<Self>, stalled: &mut HashSet<String>) -> Result<()> {
        let mut outcome = Ok(());
        loop {
            let mut runs = Vec::new();
            for origin in &self.requests.ready_origins()? - stalled {
                let (this, sent_to) = (self.clone(), origin.clone());
                runs.push((
                    origin,
                    runtime::spawn(Box::pin(async move { this.requests.run(&sent_to).await })),
                ));
            }
            if runs.is_empty() {
                return outcome;
            }
            for (origin, run) in runs {
                let ran = run.await;
                if ran.as_ref().is_err_and(request_sender::is_of_storage) {
                    outcome = ran.clone();
                }
                if self.session.env.platform.tolerate("a request of the app's", ran).is_none() {
                    stalled.insert(origin);
                }
            }
        }
    }

    async fn catch_up(&self) -> Result<()> {
        // Bounded, so that a server which keeps asking for the same parts cannot hold the caller.
        for _ in 0..5 {
            // The count also shows a transfer that the schedule finished meanwhile.
            let completed = self.transfer.completed();
            self.exchange.run().await?;
            self.transfer.run().await?;
            if !self.has_more_to_exchange(completed) {
                break;
            }
        }
        Ok(())
    }

    /// Whether a transfer has finished since `completed`, or has met damage that emptied the cache.
    pub(super) fn has_more_to_exchange(&self, completed: u64) -> bool {
        let is_emptied =
            self.session.store.read(|tx| tx.sync_state()).is_ok_and(|it| !it.is_whole());
        is_emptied || self.transfer.completed() != completed
    }

    pub fn status(&self, tx: &mut Tx) -> StoreResult<SyncStatus> {
        let state = tx.sync_state()?;
        let progress =
            LoadProgress { loaded: state.loaded, expected: state.expected.max(state.loaded) };
        let work = [&self.exchange.serial, &self.transfer.serial];
        Ok(SyncStatus {
            is_online: self.session.env.transport.is_online(),
            is_syncing: work.iter().any(|it| it.is_running()) || self.requests.is_running(),
            pending: tx.count(Stage::Pending),
            failed: tx.count(Stage::Failed),
            last_synced_at: state.last_synced_at,
            progress: (state.shown != state.filling).then_some(progress),
            last_error: work
                .iter()
                .find_map(|it| it.last_error())
                .or(self.requests.storage_error()),
            recovery: state.recovery,
        })
    }
}
