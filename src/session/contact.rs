//! How long the device has gone without word from the server.
//!
//! The time is summed from the forward steps of the device's clock. A step back adds nothing and
//! takes nothing away, so turning the clock back never extends offline access.

use std::time::Duration;

use meander_domain::{HOUR, Timestamp};
use serde::{Deserialize, Serialize};

use crate::store::Singleton;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Contact {
    /// The server's clock and the device's, at the last contact.
    server_time: Timestamp,
    device_time: Timestamp,
    /// The device's clock when it was last looked at, and the time offline by then.
    seen: Timestamp,
    pub offline: Duration,
    /// How much of that is counted in memory but not yet stored.
    #[serde(skip)]
    unsaved: Duration,
}

impl Singleton for Contact {
    const NAME: &str = "contact";
    const IS_OBSERVED: bool = false;
}

impl Contact {
    pub fn new(server_time: Timestamp, now: Timestamp) -> Self {
        Self {
            server_time,
            device_time: now,
            seen: now,
            offline: Duration::ZERO,
            unsaved: Duration::ZERO,
        }
    }

    /// Stands in for a record that is lost, so that losing it gains nothing.
    pub fn long_ago() -> Self {
        Self::new(Timestamp::default(), Timestamp::default())
    }

    /// The milliseconds by which the server's clock was ahead of the device's.
    pub fn clock_offset(&self) -> i64 {
        self.server_time.millis() - self.device_time.millis()
    }

    /// The server's time when the device's clock shows `now`.
    pub fn server_time_at(&self, now: Timestamp) -> Timestamp {
        self.server_time + self.offline + now.since(self.seen)
    }

    /// Counts the time up to `now`. Returns whether the count should be stored.
    pub fn advance(&mut self, now: Timestamp, limit: Duration) -> bool {
        let step = now.since(self.seen);
        let went_back = now < self.seen;
        let expires = self.offline < limit && self.offline + step >= limit;
        self.seen = now;
        self.offline += step;
        self.unsaved += step;
        let is_due = went_back || expires || self.unsaved >= HOUR;
        if is_due {
            self.unsaved = Duration::ZERO;
        }
        is_due
    }
}
