//! Work that one caller does at a time.

use std::time::Duration;

use meander_domain::{MeanderError, Result};
use parking_lot::Mutex;

/// If a caller waited longer than this for the lock and the previous run failed, it gets that run's
/// error and its own work is skipped, so that slow failures do not add up.
pub const LONG_WAIT: Duration = Duration::from_secs(4);

#[derive(Default)]
pub struct Serial {
    running: tokio::sync::Mutex<()>,
    last_error: Mutex<Option<MeanderError>>,
}

impl Serial {
    pub async fn run<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let arrived = tokio::time::Instant::now();
        let _running = self.running.lock().await;
        if let Some(error) = self.last_error().filter(|_| arrived.elapsed() > LONG_WAIT) {
            return Err(error);
        }
        let outcome = work.await;
        *self.last_error.lock() = outcome.as_ref().err().cloned();
        outcome
    }

    pub fn is_running(&self) -> bool {
        self.running.try_lock().is_err()
    }

    pub fn last_error(&self) -> Option<MeanderError> {
        self.last_error.lock().clone()
    }
}
