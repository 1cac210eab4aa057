//! Sends the app's own requests: in order for each origin, and by one process at a time.
//!
//! When the first keeps failing, a later one that does not need it is tried. If that fails too, the
//! service is down, and everything waits. If it succeeds, the trouble lies with the first.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use meander_domain::{MeanderError, Result, crypto};
use parking_lot::Mutex;
use uuid::Uuid;

use super::attempt::{self, Outcome};
use super::order::{self, Readiness};
use super::serial::Serial;
use crate::session::Session;
use crate::store::{HeldLock, QueuedRequest, Tx};

/// For two seconds, a process looks this often whether another has finished sending.
const LOOKS: (u32, Duration) = (40, Duration::from_millis(50));

pub struct RequestSender {
    session: Arc<Session>,
    origins: Mutex<HashMap<String, Arc<Serial>>>,
    settled: AtomicU64,
}

impl RequestSender {
    pub fn new(session: Arc<Session>) -> Self {
        Self { session, origins: Mutex::default(), settled: AtomicU64::default() }
    }

    /// Goes up with each request that stops being pending. Other items may then go, and the server has news.
    pub fn settled(&self) -> u64 {
        self.settled.load(Ordering::Relaxed)
    }

    pub fn is_running(&self) -> bool {
        self.origins.lock().values().any(|it| it.is_running())
    }

    /// Why the last run failed, if the fault was this device's own.
    pub fn storage_error(&self) -> Option<MeanderError> {
        self.origins.lock().values().filter_map(|it| it.last_error()).find(is_of_storage)
    }

    /// The origins that have a request which may leave.
    pub fn ready_origins(&self) -> Result<HashSet<String>> {
        self.session.store.read(|tx| Ok(ready(tx).filter_map(|it| self.origin(it)).collect()))
    }

    /// Sends all that may leave for `origin`. It fails if any of that must be tried again.
    pub async fn run(&self, origin: &str) -> Result<()> {
        let serial = self.origins.lock().entry(origin.to_owned()).or_default().clone();
        let outcome = serial.run(self.send_all(origin)).await;
        self.session.changed();
        outcome
    }

    async fn send_all(&self, origin: &str) -> Result<()> {
        let _sending = self.become_sender(origin).await?;
        let is_waiting =
            |it: &QueuedRequest| attempt::must_wait(&self.session, it) && self.is_for(it, origin);
        if self.session.store.read(|tx| Ok(ready(tx).any(is_waiting)))? {
            return Err(attempt::asked_to_wait());
        }
        // `overtaken`: requests still pending although a later one was delivered, so the service is up.
        // `skipped`: overtaken requests that this run skips, as the service never reported a failure.
        let (mut overtaken, mut skipped) = (HashSet::new(), HashSet::new());
        let mut outcome = Ok(());
        while let Some(first) = self.next(origin, &skipped, 1)?.pop() {
            let Outcome::Faulted(fault) = self.attempt(&first).await? else {
                // The first request is no longer failing, so earlier faults may have been the service's.
                // Forget which requests were overtaken, so that none is failed on that evidence.
                overtaken.clear();
                continue;
            };
            if !fault.is_repeated {
                return Err(fault.error);
            }
            if !overtaken.contains(&first.id) {
                overtaken = self.probe(origin, &skipped).await?;
                if overtaken.is_empty() {
                    return Err(fault.error);
                }
            } else if fault.is_reported_by_service {
                attempt::fail(&self.session, first.id, fault.error)?;
                self.settled.fetch_add(1, Ordering::Relaxed);
            } else {
                // Silence may be the network's fault, so it is tried again without the person's help.
                skipped.insert(first.id);
                outcome = Err(fault.error);
            }
        }
        outcome
    }

    /// Tries a request after the first. If that is delivered, returns those that it has overtaken.
    async fn probe(&self, origin: &str, skipped: &HashSet<Uuid>) -> Result<HashSet<Uuid>> {
        loop {
            let line = self.next(origin, skipped, usize::MAX)?;
            // Each gets a few attempts before the next is tried, so that several bad ones in a row hide no good one.
            let candidates = line.iter().enumerate().skip(1);
            let Some((place, probe)) =
                candidates.min_by_key(|(_, it)| it.faults / QueuedRequest::FEW_FAULTS)
            else {
                return Ok(HashSet::new());
            };
            match self.attempt(probe).await? {
                Outcome::Delivered => return Ok(line[..place].iter().map(|it| it.id).collect()),
                Outcome::Faulted(_) => return Ok(HashSet::new()),
                Outcome::RefusedOrDismissed => {}
            }
        }
    }

    async fn attempt(&self, request: &QueuedRequest) -> Result<Outcome> {
        let outcome = attempt::attempt(&self.session, request).await?;
        if !matches!(outcome, Outcome::Faulted(_)) {
            self.settled.fetch_add(1, Ordering::Relaxed);
        }
        self.session.changed();
        Ok(outcome)
    }

    /// The next requests that may leave for `origin`, at `most` so many.
    fn next(
        &self,
        origin: &str,
        skipped: &HashSet<Uuid>,
        most: usize,
    ) -> Result<Vec<QueuedRequest>> {
        let is_wanted = |it: &&QueuedRequest| !skipped.contains(&it.id) && self.is_for(it, origin);
        self.session.store.read(|tx| Ok(ready(tx).filter(is_wanted).take(most).cloned().collect()))
    }

    /// A second sender could repeat a request after a later one, and so undo that.
    async fn become_sender(&self, origin: &str) -> Result<HeldLock> {
        let (looks, interval) = LOOKS;
        for _ in 0..looks {
            if let Some(held) = self.session.store.try_lock(&crypto::digest(origin)[..16])? {
                return Ok(held);
            }
            tokio::time::sleep(interval).await;
        }
        Err(MeanderError::offline("another process is sending to the service"))
    }

    fn is_for(&self, request: &QueuedRequest, origin: &str) -> bool {
        self.origin(request).is_some_and(|it| it == origin)
    }

    fn origin(&self, request: &QueuedRequest) -> Option<String> {
        Some(attempt::url_of(&self.session, request).ok()?.origin().ascii_serialization())
    }
}

fn ready<'a>(tx: &'a Tx) -> impl Iterator<Item = &'a QueuedRequest> {
    order::readiness(tx.items())
        .filter_map(|(it, readiness)| (readiness == Readiness::Ready).then_some(it))
}

pub fn is_of_storage(error: &MeanderError) -> bool {
    matches!(error, MeanderError::StorageFull | MeanderError::Storage { .. })
}
