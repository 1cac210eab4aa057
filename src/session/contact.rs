//! How long the device has gone without word from the server.
//!
//! The time is summed from the forward steps of the device's clock. A step back adds nothing and
//! takes nothing away, so turning the clock back never extends offline access.

use std::time::Duration;

use meander_domain::{HOUR, Result, Timestamp};
use serde::{Deserialize, Serialize};

use super::Session;
use crate::store::{Record, Tx};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Contact {
    /// The server's clock and the device's, at the last contact.
    server_time: Timestamp,
    device_time: Timestamp,
    /// The device's clock when it was last looked at, and the time offline by then.
    seen: Timestamp,
    offline: Duration,
    /// How much of that is counted in memory but not yet stored.
    #[serde(skip)]
    unsaved: Duration,
}

impl Record for Contact {
    const NAME: &str = "contact";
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

    /// Counts the time up to `now`. Returns whether the count should be stored.
    fn advance(&mut self, now: Timestamp, limit: Duration) -> bool {
        let (step, went_back) = (now.since(self.seen), now < self.seen);
        let expires = self.offline < limit && self.offline + step >= limit;
        (self.seen, self.offline, self.unsaved) = (now, self.offline + step, self.unsaved + step);
        let is_due = went_back || expires || self.unsaved >= HOUR;
        if is_due {
            self.unsaved = Duration::ZERO;
        }
        is_due
    }
}

impl Session {
    /// The server's time, as well as the device can tell. It never goes back between contacts.
    pub fn now(&self) -> Timestamp {
        let contact = *self.contact.lock();
        contact.server_time + contact.offline + self.host.now().since(contact.seen)
    }

    pub fn is_offline_expired(&self) -> bool {
        let limit = self.host.options.offline_limit;
        let (is_due, offline) = {
            let mut contact = self.contact.lock();
            (contact.advance(self.host.now(), limit), contact.offline)
        };
        if is_due {
            self.host.tolerate(
                "storing the time offline",
                self.store.write(|tx| tx.put(&*self.contact.lock())),
            );
        }
        offline >= limit
    }

    pub fn note_contact(&self, tx: &Tx, server_time: Timestamp) -> Result<()> {
        let contact = Contact::new(server_time, self.host.now());
        *self.contact.lock() = contact;
        self.host.transport.learn_time(server_time);
        tx.put(&contact)
    }
}
