//! The phases that a client moves between, and how the app hears of them.
//!
//! ```text
//!               sign in                  lock
//!  SignedOut ───────────► Open ◄──────────────────► Locked
//!      ▲                  │  ▲          unlock         │
//!      │    the server's  ▼  │ sign in                 │ a new finger
//!      │            word  Ended ◄──────────────────────┘
//!      └── sign out, from any phase
//! ```

use std::sync::Arc;

use meander_domain::{EndReason, MINUTE, MeanderError, Result, Timestamp};
use parking_lot::Mutex;
use tokio::sync::watch;
use uuid::Uuid;

use super::away::Departure;
use super::credentials::Credentials;
use super::vault::{Guard, Vault, VaultKey};
use super::{Session, SessionState, Snapshot};
use crate::host::Host;
use crate::platform::{LogLevel, PlatformError};
use crate::store::{SealedStore, Slot};
use crate::sync::Schedule;

/// How the Swift and Kotlin packages follow the client. It is told before a call returns.
#[uniffi::export(foreign)]
pub trait Observer: Send + Sync {
    fn changed(&self, snapshot: Snapshot) -> Result<(), PlatformError>;
}

pub(super) enum Phase {
    SignedOut,
    Locked(Slot),
    Open { session: Arc<Session>, has_lock: bool },
    Ended(EndReason),
    Closed,
}

impl Phase {
    /// The session, or why there is none.
    pub fn session(&self) -> Result<&Arc<Session>> {
        match self {
            Self::Open { session, .. } => Ok(session),
            Self::SignedOut => Err(MeanderError::SignedOut),
            Self::Locked(_) => Err(MeanderError::Locked),
            Self::Ended(reason) => Err(MeanderError::SessionEnded { reason: *reason }),
            Self::Closed => Err(MeanderError::Closed),
        }
    }

    pub fn check_running(&self) -> Result<()> {
        if matches!(self, Self::Closed) { Err(MeanderError::Closed) } else { Ok(()) }
    }

    /// The only way that the phase changes, so no session outlives its phase.
    pub fn move_to(&mut self, next: Self) {
        if let Self::Open { session, .. } = self {
            session.close(next.session().err().unwrap_or(MeanderError::SignedOut));
        }
        *self = next;
    }
}

pub struct Machine {
    pub host: Arc<Host>,
    pub schedule: Schedule,
    pub snapshots: watch::Sender<Snapshot>,
    pub observer: Mutex<Option<Arc<dyn Observer>>>,
    /// Never held over a wait for the network or a prompt.
    pub(super) phase: Mutex<Phase>,
    pub(super) backgrounded_at: Mutex<Option<Departure>>,
    /// Held while a redirect is handled, as a system may deliver one twice at once.
    pub(super) finishing_visit: tokio::sync::Mutex<()>,
    reviewed_at: Mutex<Timestamp>,
}

impl Machine {
    pub fn start(host: Host) -> Result<Arc<Self>> {
        let machine = Arc::new(Self {
            host: Arc::new(host),
            schedule: Schedule::default(),
            snapshots: watch::Sender::default(),
            observer: Mutex::default(),
            phase: Mutex::new(Phase::SignedOut),
            backgrounded_at: Mutex::default(),
            finishing_visit: tokio::sync::Mutex::default(),
            reviewed_at: Mutex::default(),
        });
        machine.resume()?;
        Ok(machine)
    }

    /// Changes the phase, and tells the app.
    pub(super) fn transition<T>(
        self: &Arc<Self>,
        change: impl FnOnce(&mut Phase) -> Result<T>,
    ) -> Result<T> {
        let outcome = {
            let mut phase = self.phase.lock();
            phase.check_running().and_then(|()| change(&mut phase))
        };
        self.review();
        self.schedule.nudge();
        outcome
    }

    /// Opens the current account if none is open, as when its secret was missing a moment ago.
    pub fn resume(self: &Arc<Self>) -> Result<()> {
        self.transition(|phase| {
            if matches!(phase, Phase::SignedOut) {
                phase.move_to(self.stored_phase(self.host.registry.read()?.current())?);
            }
            Ok(())
        })
    }

    pub fn switch_account(self: &Arc<Self>, user: Uuid) -> Result<()> {
        self.transition(|phase| {
            if phase.session().is_ok_and(|open| open.user_id() == user) {
                return Ok(());
            }
            let slot =
                self.host.registry.read()?.slot_of(user).cloned().ok_or(MeanderError::NotFound)?;
            let next = self.stored_phase(Some(&slot))?;
            self.host.registry.update(|directory| Ok(directory.current.replace(slot.name)))?;
            phase.move_to(next);
            Ok(())
        })
    }

    /// The phase that the disk gives `slot`. With no secret it is signed out, and nothing is deleted.
    pub(super) fn stored_phase(self: &Arc<Self>, slot: Option<&Slot>) -> Result<Phase> {
        let vault = slot.map(|slot| Vault::load(&self.host, &slot.name)).transpose()?.flatten();
        let Some((slot, vault)) = slot.zip(vault) else { return Ok(Phase::SignedOut) };
        match (slot.ended, vault.guard) {
            (Some(reason), _) => Ok(Phase::Ended(reason)),
            (None, Guard::Destroyed) => Ok(Phase::Ended(EndReason::BiometricsChanged)),
            (None, Guard::Biometric { .. }) => Ok(Phase::Locked(slot.clone())),
            (None, Guard::None { key }) => {
                self.open_phase(slot.clone(), super::vault::key_from(&key)?, false)
            }
        }
    }

    pub(super) fn open_phase(
        self: &Arc<Self>,
        slot: Slot,
        key: VaultKey,
        has_lock: bool,
    ) -> Result<Phase> {
        let Some(credentials) = Credentials::open(&slot, &key) else {
            return Ok(Phase::Ended(EndReason::StoreDamaged));
        };
        // The time away that led to the lock must not close it again at once.
        self.backgrounded_at
            .lock()
            .iter_mut()
            .for_each(|since| *since = Departure::at(self.host.now()));
        Ok(Phase::Open {
            session: Arc::new(Session::open(self, slot, key, credentials)?),
            has_lock,
        })
    }

    /// Records that the session of `slot` is over, and wipes what the server had sent.
    pub(super) fn end(
        self: &Arc<Self>,
        phase: &mut Phase,
        slot: &Slot,
        reason: EndReason,
    ) -> Result<()> {
        phase.move_to(Phase::Ended(reason));
        let registry = &self.host.registry;
        if registry.read()?.same(slot).is_none() {
            // Another process has signed in or out, and what it left on the disk stands.
            return self
                .stored_phase(registry.read()?.current())
                .map(|stored| phase.move_to(stored));
        }
        // Wiped first: after a kill in between, the next contact ends the session again.
        let wiped = SealedStore::new(registry.store_path(&slot.name)).wipe();
        registry.update(|directory| Ok(directory.same(slot).map(|it| it.ended = Some(reason))))?;
        wiped
    }

    pub fn check_running(&self) -> Result<()> {
        self.phase.lock().check_running()
    }

    /// The open session, even one that has been offline for too long.
    pub fn session(self: &Arc<Self>) -> Result<Arc<Session>> {
        self.review_if_due();
        self.phase.lock().session().cloned()
    }

    /// The open session, if the person may see what the device holds.
    pub fn usable_session(self: &Arc<Self>) -> Result<Arc<Session>> {
        let session = self.session()?;
        if session.is_offline_expired() { Err(MeanderError::OfflineExpired) } else { Ok(session) }
    }

    /// Stops every wait on the network, and lets go of the files.
    pub fn suspend(&self) {
        if let Ok(session) = self.phase.lock().session() {
            session.interrupt();
            session.store.disconnect();
        }
        self.host.registry.disconnect();
    }

    pub fn shut_down(self: &Arc<Self>) {
        self.schedule.shut_down();
        self.phase.lock().move_to(Phase::Closed);
        self.host.registry.disconnect();
        self.review();
        self.observer.lock().take();
    }

    /// Reviews if the clock has moved enough for that to matter. This is cheap enough for any read.
    pub fn review_if_due(self: &Arc<Self>) {
        let last = *self.reviewed_at.lock();
        if !(last..last + MINUTE).contains(&self.host.now()) || self.is_lock_due() {
            self.review();
        }
    }

    /// Makes the transitions that are due, and tells the app of whatever has changed.
    pub fn review(self: &Arc<Self>) {
        *self.reviewed_at.lock() = self.host.now();
        let news = {
            let mut phase = self.phase.lock();
            if let Phase::Open { session, has_lock } = &*phase {
                let slot = session.slot.clone();
                if let Some(&reason) = session.ending.get() {
                    self.host.tolerate("ending the session", self.end(&mut phase, &slot, reason));
                } else if *has_lock && self.is_lock_due() {
                    phase.move_to(Phase::Locked(slot));
                }
            }
            self.host
                .tolerate("reading the store", describe(&phase))
                .and_then(|it| self.publish(it))
        };
        // Told with no lock held, so that the app may call straight back.
        let observer = self.observer.lock().clone();
        if let Some((observer, snapshot)) = observer.zip(news) {
            self.host.tolerate("an observer", observer.changed(snapshot).map_err(Into::into));
        }
    }

    /// Returns the snapshot if it is news.
    fn publish(&self, mut snapshot: Snapshot) -> Option<Snapshot> {
        let is_news = self.snapshots.send_if_modified(|last| {
            snapshot.sequence = last.sequence;
            if snapshot == *last {
                return false;
            }
            if snapshot.state.name() != last.state.name() {
                self.host.log(
                    LogLevel::Info,
                    format_args!("the state is now {}", snapshot.state.name()),
                );
            }
            snapshot.sequence += 1;
            last.clone_from(&snapshot);
            true
        });
        is_news.then_some(snapshot)
    }
}

fn describe(phase: &Phase) -> Result<Snapshot> {
    let bare = |state| Snapshot { state, ..Snapshot::default() };
    let (session, has_lock) = match phase {
        Phase::SignedOut | Phase::Closed => return Ok(bare(SessionState::SignedOut)),
        Phase::Locked(_) => {
            return Ok(Snapshot { is_biometric_lock_on: true, ..bare(SessionState::Locked) });
        }
        Phase::Ended(reason) => return Ok(bare(SessionState::NeedsSignIn { reason: *reason })),
        Phase::Open { session, has_lock } => (session, *has_lock),
    };
    let is_expired = session.is_offline_expired();
    session.store.read(|tx| {
        let is_known = !is_expired && tx.replayed()?.account.is_some();
        let state =
            if is_known { session.identity(tx)?.into() } else { SessionState::OfflineExpired };
        Ok(Snapshot {
            sequence: 0,
            access: state.access(),
            is_biometric_lock_on: has_lock,
            sync_status: session.sync_status(tx)?,
            data_version: format!("{} {} {}", state.name(), session.slot.sign_in, tx.revision()),
            state,
        })
    })
}
