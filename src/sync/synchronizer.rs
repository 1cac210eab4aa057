//! The sync of one open account.

use std::sync::Arc;

use meander_domain::Result;

use super::exchange::Exchange;
use super::transfer::Transfer;
use super::{LoadProgress, SyncStatus};
use crate::session::Session;
use crate::store::Tx;

pub struct Synchronizer {
    pub exchange: Exchange,
    pub(super) transfer: Transfer,
    session: Arc<Session>,
}

impl Synchronizer {
    pub fn new(session: Arc<Session>) -> Self {
        Self {
            exchange: Exchange::new(session.clone()),
            transfer: Transfer::new(session.clone()),
            session,
        }
    }

    /// Exchanges and transfers until the device is up to date.
    pub async fn run(&self) -> Result<()> {
        // Bounded, so that a server which keeps asking for the same parts cannot hold the caller.
        for _ in 0..5 {
            // The count also shows a transfer that the schedule finished meanwhile.
            let completed = self.transfer.completed();
            self.exchange.run().await?;
            self.transfer.run().await?;
            if self.transfer.completed() == completed {
                break;
            }
        }
        Ok(())
    }

    pub fn status(&self, tx: &mut Tx) -> Result<SyncStatus> {
        let state = tx.sync_state()?;
        let replayed = tx.replayed()?;
        let progress =
            LoadProgress { loaded: state.loaded, expected: state.expected.max(state.loaded) };
        let work = [&self.exchange.serial, &self.transfer.serial];
        Ok(SyncStatus {
            is_online: self.session.env.transport.is_online(),
            is_syncing: work.iter().any(|it| it.is_running()),
            pending: replayed.pending,
            failed: replayed.refused,
            last_synced_at: state.last_synced_at,
            progress: (state.shown != state.filling).then_some(progress),
            last_error: work.iter().find_map(|it| it.last_error()),
            recovery: state.recovery,
        })
    }
}
