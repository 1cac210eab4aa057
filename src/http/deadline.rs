//! How long a call may take. A slow link is waited for, and a silent or trickling one is not.

use std::sync::Arc;
use std::time::Duration;

use meander_domain::DAY;
use parking_lot::Mutex;
use tokio::time::Instant;

use crate::runtime::Task;

/// The system takes megabytes at once and never says when they have left. So each this many bytes that
/// it is given earn one more time-out, which by default is 5 KB a second.
const SENT_IN_A_TIMEOUT: f64 = (128 << 10) as f64;
/// Each this many bytes that arrive start the time-out anew.
const RECEIVED_IN_A_TIMEOUT: usize = 4 << 10;

tokio::task_local! {
    static CURRENT: Deadline;
}

#[derive(Clone)]
pub struct Deadline {
    at: Arc<Mutex<Instant>>,
    timeout: Duration,
}

impl Deadline {
    /// Runs `work`, unless its deadline passes first. `patience` is added once.
    pub async fn run<T>(timeout: Duration, patience: Duration, work: Task<'_, T>) -> Option<T> {
        let timeout = timeout.min(DAY);
        let deadline =
            Self { at: Arc::new(Mutex::new(Instant::now() + timeout + patience)), timeout };
        let passed = async {
            while deadline.at() > Instant::now() {
                tokio::time::sleep_until(deadline.at()).await;
            }
        };
        tokio::select! {
            biased;
            outcome = CURRENT.scope(deadline.clone(), work) => Some(outcome),
            () = passed => None,
        }
    }

    /// That of the work which is running.
    pub fn current() -> Option<Self> {
        CURRENT.try_with(Clone::clone).ok()
    }

    fn at(&self) -> Instant {
        *self.at.lock()
    }

    pub fn note_sent(&self, bytes: usize) {
        *self.at.lock() += self.timeout.mul_f64(bytes as f64 / SENT_IN_A_TIMEOUT);
    }

    /// Notes that an answer has grown from `before` to `after` bytes.
    pub fn note_received(&self, before: usize, after: usize) {
        if before / RECEIVED_IN_A_TIMEOUT < after / RECEIVED_IN_A_TIMEOUT {
            let mut at = self.at.lock();
            *at = (Instant::now() + self.timeout).max(*at);
        }
    }
}
