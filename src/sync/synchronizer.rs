//! The sync of one open account.

use std::sync::Arc;

use meander_domain::Result;

use super::courier::Courier;
use super::exchange::Exchange;
use super::transfer::Transfer;
use super::{LoadProgress, SyncStatus};
use crate::runtime;
use crate::session::Session;
use crate::store::Tx;

pub struct Synchronizer {
    pub exchange: Exchange,
    pub(super) transfer: Transfer,
    pub(super) courier: Courier,
    session: Arc<Session>,
}

impl Synchronizer {
    pub fn new(session: Arc<Session>) -> Self {
        Self {
            exchange: Exchange::new(session.clone()),
            transfer: Transfer::new(session.clone()),
            courier: Courier::new(session.clone()),
            session,
        }
    }

    /// Sends and fetches all that it can. Another service's failure shows in the outbox, and is no error here.
    pub async fn run(self: &Arc<Self>) -> Result<()> {
        let avatars_sent = self.courier.avatars_sent();
        let mut deliveries = Vec::new();
        for origin in self.courier.origins()? {
            let this = self.clone();
            deliveries
                .push(runtime::spawn(Box::pin(async move { this.courier.run(&origin).await })));
        }
        let outcome = self.catch_up().await;
        for delivery in deliveries {
            self.session.env.platform.tolerate("a request of the app's", delivery.await);
        }
        if let Ok(Some(origin)) = self.courier.origin_of_lost_picture() {
            self.session
                .env
                .platform
                .tolerate("sending a picture again", self.courier.run(&origin).await);
        }
        if self.courier.avatars_sent() == avatars_sent { outcome } else { self.catch_up().await }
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

    pub fn status(&self, tx: &mut Tx) -> Result<SyncStatus> {
        let state = tx.sync_state()?;
        let counts = tx.count_edits()?;
        let progress =
            LoadProgress { loaded: state.loaded, expected: state.expected.max(state.loaded) };
        let work = [&self.exchange.serial, &self.transfer.serial];
        Ok(SyncStatus {
            is_online: self.session.env.transport.is_online(),
            is_syncing: work.iter().any(|it| it.is_running()) || self.courier.is_running(),
            pending: counts.pending,
            failed: counts.refused,
            last_synced_at: state.last_synced_at,
            progress: (state.shown != state.filling).then_some(progress),
            last_error: work.iter().find_map(|it| it.last_error()),
            recovery: state.recovery,
        })
    }
}
