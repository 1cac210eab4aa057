//! Keeps the device and the server in step.
//!
//! An *exchange* sends commands and reads pages until there is nothing new. A *transfer* moves
//! assignments' ciphertexts. They run in separate lanes, so a large assignment delays no edit.

mod exchange;
mod request;
mod schedule;
mod status;
mod transfer;
mod transport;

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use meander_domain::{MeanderError, Result};
use parking_lot::Mutex;
pub use request::Request;
pub use schedule::{Activity, Schedule};
pub use status::{EditKind, EditState, LoadProgress, OutboxItem, SyncStatus};
pub use transport::{Reply, Transport};

use crate::session::Machine;

#[derive(Default)]
pub struct Lanes {
    exchange: Lane,
    transfer: Lane,
    /// Held while the device's keys are registered, as a second challenge would void the first.
    pub registration: tokio::sync::Mutex<()>,
    /// The store's revision when it last had no receipt or envelope to send.
    tidy_at: AtomicU64,
    completed: AtomicU64,
}

impl Lanes {
    /// Goes up with each whole ciphertext, which gives the next exchange something to say.
    fn completed_transfers(&self) -> u64 {
        self.completed.load(Ordering::Relaxed)
    }
}

/// Work that one caller does at a time.
#[derive(Default)]
struct Lane {
    turn: tokio::sync::Mutex<()>,
    last_error: Mutex<Option<MeanderError>>,
}

/// A caller that has queued this long behind a failure takes it as its own, and waits no more.
pub const LONG_WAIT: Duration = Duration::from_secs(4);

impl Lane {
    async fn run<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let arrived = tokio::time::Instant::now();
        let _turn = self.turn.lock().await;
        if let Some(error) =
            self.last_error.lock().clone().filter(|_| arrived.elapsed() > LONG_WAIT)
        {
            return Err(error);
        }
        let outcome = work.await;
        *self.last_error.lock() = outcome.as_ref().err().cloned();
        outcome
    }
}

impl Machine {
    /// Exchanges and transfers until the device is up to date.
    pub async fn sync(self: &std::sync::Arc<Self>) -> Result<()> {
        self.deliver_revocations().await?;
        let session = self.session()?;
        // Bounded, so that a server which keeps asking for the same parts cannot hold the caller.
        for _ in 0..5 {
            // The count also shows a transfer that the schedule finished meanwhile.
            let completed = session.lanes.completed_transfers();
            session.exchange().await?;
            session.transfer().await?;
            if session.lanes.completed_transfers() == completed {
                break;
            }
        }
        Ok(())
    }
}
