//! Work that one caller does at a time.

use std::time::Duration;

use meander_domain::{MeanderError, Result};
use parking_lot::Mutex;

/// A caller that has queued this long behind a failure takes it as its own, and waits no more.
pub const LONG_WAIT: Duration = Duration::from_secs(4);

#[derive(Default)]
pub struct Serial {
    turn: tokio::sync::Mutex<()>,
    last_error: Mutex<Option<MeanderError>>,
}

impl Serial {
    pub async fn run<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let arrived = tokio::time::Instant::now();
        let _turn = self.turn.lock().await;
        if let Some(error) = self.last_error().filter(|_| arrived.elapsed() > LONG_WAIT) {
            return Err(error);
        }
        let outcome = work.await;
        *self.last_error.lock() = outcome.as_ref().err().cloned();
        outcome
    }

    pub fn is_running(&self) -> bool {
        self.turn.try_lock().is_err()
    }

    pub fn last_error(&self) -> Option<MeanderError> {
        self.last_error.lock().clone()
    }
}
