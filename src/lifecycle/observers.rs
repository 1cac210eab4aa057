//! Hands snapshots to whoever follows the client: Rust's streams, or a package's observer.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use meander_domain::Result;
use parking_lot::Mutex;
use tokio::sync::watch;

use super::snapshot::Snapshot;
use crate::platform::{LogLevel, Platform, PlatformError};

/// How the Swift and Kotlin packages follow the client. Apps have no use for it.
///
/// It is told before a call returns. A snapshot may come twice, or after a later one.
#[uniffi::export(foreign)]
pub trait Observer: Send + Sync {
    /// Takes a snapshot.
    fn changed(&self, snapshot: Snapshot) -> Result<(), PlatformError>;
}

#[derive(Default)]
pub struct Observers {
    snapshots: watch::Sender<Snapshot>,
    observer: Mutex<Option<Arc<dyn Observer>>>,
    /// The newest snapshot that the observer has finished taking.
    told: AtomicU64,
}

impl Observers {
    pub fn latest(&self) -> impl Deref<Target = Snapshot> {
        self.snapshots.borrow()
    }

    pub fn subscribe(&self) -> watch::Receiver<Snapshot> {
        self.snapshots.subscribe()
    }

    /// Returns how things stand now. Only the first observer is kept, so none can unseat a package's.
    pub fn admit(&self, observer: Arc<dyn Observer>) -> Snapshot {
        self.observer.lock().get_or_insert(observer);
        self.latest().clone()
    }

    pub(super) fn dismiss(&self) {
        self.observer.lock().take();
    }

    pub(super) fn publish(&self, platform: &Platform, mut snapshot: Snapshot) {
        self.snapshots.send_if_modified(|last| {
            snapshot.sequence = last.sequence;
            if snapshot == *last {
                return false;
            }
            let state = snapshot.state.name();
            if state != last.state.name() {
                platform.log(LogLevel::Info, format_args!("the state is now {state}"));
            }
            *last = Snapshot { sequence: last.sequence + 1, ..snapshot };
            true
        });
    }

    /// Brings the observer up to date. The thread that published may not have got this far, so
    /// every caller does so itself, and none returns to an app that has yet to see its change.
    pub(super) fn tell_observer(&self, platform: &Platform) {
        let Some(observer) = self.observer.lock().clone() else { return };
        let sequence = self.latest().sequence;
        if sequence > self.told.load(Ordering::Acquire) {
            let snapshot = self.latest().clone();
            platform.tolerate("an observer", observer.changed(snapshot).map_err(Into::into));
            self.told.fetch_max(sequence, Ordering::Release);
        }
    }
}
