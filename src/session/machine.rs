//! The phases that a client moves between.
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

use meander_domain::{EndReason, MeanderError, Result, Timestamp};
use parking_lot::Mutex;
use uuid::Uuid;

use super::away::Departure;
use super::credentials::Credentials;
use super::vault::{Guard, Vault, VaultKey};
use super::{Audience, Session};
use crate::host::Host;
use crate::store::{SealedStore, Slot};
use crate::sync::Schedule;

pub(super) enum Phase {
    SignedOut,
    Locked(Slot),
    Open { session: Arc<Session>, has_lock: bool },
    Ended(Slot, EndReason),
    Closed,
}

impl Phase {
    /// The session, or why there is none.
    pub fn session(&self) -> Result<&Arc<Session>> {
        match self {
            Self::Open { session, .. } => Ok(session),
            Self::SignedOut => Err(MeanderError::SignedOut),
            Self::Locked(_) => Err(MeanderError::Locked),
            Self::Ended(_, reason) => Err(MeanderError::SessionEnded { reason: *reason }),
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
    pub audience: Audience,
    /// Never held over a wait for the network or a prompt.
    pub(super) phase: Mutex<Phase>,
    pub(super) backgrounded_at: Mutex<Option<Departure>>,
    /// Held while a redirect is handled, as a system may deliver one twice at once.
    pub(super) finishing_visit: tokio::sync::Mutex<()>,
    pub(super) reviewed_at: Mutex<Timestamp>,
}

impl Machine {
    pub fn start(host: Host) -> Result<Arc<Self>> {
        let machine = Arc::new(Self {
            host: Arc::new(host),
            schedule: Schedule::default(),
            audience: Audience::default(),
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

    /// Runs `work` while no transition does.
    pub(super) fn in_turn<T>(&self, work: impl FnOnce() -> T) -> T {
        let _phase = self.phase.lock();
        work()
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
            (Some(reason), _) => Ok(Phase::Ended(slot.clone(), reason)),
            (None, Guard::Destroyed) => {
                Ok(Phase::Ended(slot.clone(), EndReason::BiometricsChanged))
            }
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
            return Ok(Phase::Ended(slot, EndReason::StoreDamaged));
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
        phase.move_to(Phase::Ended(slot.clone(), reason));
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
        self.audience.dismiss();
    }
}
