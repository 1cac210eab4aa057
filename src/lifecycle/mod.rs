//! Who is signed in, and what the app observes of that.
//!
//! `transition` decides each next state. The files beside it do the I/O, and report what happened
//! as an event, inside [`Lifecycle::change`].

pub mod accounts;
mod current;
pub mod diagnostics;
pub mod erasure;
pub mod links;
pub mod lock;
mod observers;
pub mod preview;
pub mod proof;
pub mod providers;
mod removal;
pub mod reset;
mod revocation;
pub mod sign_in;
pub mod sign_out;
mod snapshot;
pub mod syncing;
mod time_away;
mod transition;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Weak};

use current::{Current, Event, Found, OpenAccount, State};
use meander_domain::{EndReason, MINUTE, MeanderError, Result, Timestamp};
pub use observers::{Observer, Observers};
use parking_lot::Mutex;
pub use providers::ProviderRequest;
pub use snapshot::{SessionState, Snapshot};
use time_away::TimeAway;

use crate::environment::Environment;
use crate::runtime;
use crate::session::locked_access::LockedAccess;
use crate::session::vault::{Protection, Vault, VaultKey, key_from};
use crate::session::{Credentials, Session};
use crate::store::{LocalAccount, SealedStore};
use crate::sync::{Activity, Schedule, Synchronizer};

pub struct Lifecycle {
    pub env: Arc<Environment>,
    pub schedule: Arc<Schedule>,
    pub observers: Observers,
    /// Never held over a wait for the network or a prompt.
    current: Mutex<Current>,
    time_away: Mutex<TimeAway>,
    /// Whether the last account to leave was erased here, so that the sign-in screen can say so.
    pub has_erased: AtomicBool,
    /// Held while a redirect is handled, as a system may deliver one twice at once.
    finishing_flow: tokio::sync::Mutex<()>,
    /// Held while the open account gets what it needs to sync while locked.
    obtaining_access: tokio::sync::Mutex<()>,
    /// Held while the locked account syncs.
    locked_sync: tokio::sync::Mutex<()>,
    refreshed_at: Mutex<Timestamp>,
    /// When retention was last applied with nobody asking.
    retained_at: Mutex<Timestamp>,
    this: Weak<Self>,
}

impl Lifecycle {
    pub fn start(env: Environment) -> Result<Arc<Self>> {
        let env = Arc::new(env);
        let lifecycle = Arc::new_cyclic(|this| Self {
            schedule: Arc::new(Schedule::new(env.clone())),
            env,
            observers: Observers::default(),
            current: Mutex::new(Current::signed_out()),
            time_away: Mutex::default(),
            has_erased: AtomicBool::default(),
            finishing_flow: tokio::sync::Mutex::default(),
            refreshed_at: Mutex::default(),
            obtaining_access: tokio::sync::Mutex::default(),
            locked_sync: tokio::sync::Mutex::default(),
            retained_at: Mutex::default(),
            this: this.clone(),
        });
        lifecycle.resume()?;
        lifecycle.schedule.start_clock(lifecycle.clone())?;
        Ok(lifecycle)
    }

    pub fn check_running(&self) -> Result<()> {
        self.current.lock().state().check_running()
    }

    /// The open session, even one that has been offline for too long.
    pub fn session(&self) -> Result<Arc<Session>> {
        self.refresh_if_due();
        self.current.lock().session().cloned()
    }

    /// The open session, if the person may see what the device holds.
    pub fn usable_session(&self) -> Result<Arc<Session>> {
        let session = self.session()?;
        if session.is_offline_expired() { Err(MeanderError::OfflineExpired) } else { Ok(session) }
    }

    /// Opens the current account if none is open, as when its secret was missing a moment ago.
    pub fn resume(&self) -> Result<()> {
        self.change(|current| match current.state() {
            State::SignedOut => current.apply(self.load(self.env.registry.read()?.current())?),
            _ => Ok(()),
        })
    }

    /// Waits for no disk, keystore or other call, as an app says this on its main thread.
    pub fn set_foreground(self: &Arc<Self>, is_foreground: bool) {
        let (limit, now) = (self.env.options.lock_after, self.env.now());
        if self.time_away.lock().set_foreground(is_foreground, limit, now) {
            // Closing the session may have to wait for the disk. The screen must not show the person meanwhile.
            let locked = self.observers.latest().once_timed_out();
            if let Some(locked) = locked {
                self.observers.publish(&self.env.platform, locked);
            }
        }
        self.observers.tell_observer(&self.env.platform);
        self.schedule.set(if is_foreground { Activity::Foreground } else { Activity::Background });

        let this = self.clone();
        let catch_up = move || match is_foreground {
            true => _ = this.env.platform.tolerate("resuming", this.resume()),
            false => this.refresh(),
        };
        self.env.platform.tolerate("catching up", runtime::detach_blocking(Box::new(catch_up)));
    }

    /// Stops every wait on the network, and lets go of the files.
    pub fn suspend(&self) {
        if let Ok(session) = self.current.lock().session() {
            session.interrupt();
            session.store.disconnect();
        }
        self.env.registry.disconnect();
    }

    pub fn shut_down(&self) {
        self.schedule.shut_down();
        let closed = self.current.lock().apply(Event::ShutDown);
        self.env.platform.tolerate("shutting down", closed);
        self.env.registry.disconnect();
        self.refresh();
        self.observers.dismiss();
    }

    /// Refreshes if the clock has moved enough for that to matter. This is cheap enough for any read.
    pub fn refresh_if_due(&self) {
        let last = *self.refreshed_at.lock();
        if !(last..last + MINUTE).contains(&self.env.now()) || self.is_lock_due() {
            self.refresh();
        }
    }

    /// Applies the events that time and the server's word have brought, and tells the app of
    /// whatever has changed.
    pub fn refresh(&self) {
        let platform = &self.env.platform;
        let mut current = self.current.lock();
        let now = self.env.now();
        platform.tolerate("closing the session", self.apply_due_event(&mut current));
        let snapshot = Snapshot::of(&self.env, current.state());
        // A time-out that came meanwhile has already been published, and this older snapshot must not undo that.
        if let Some(snapshot) = platform.tolerate("reading the store", snapshot)
            && !self.time_away.lock().has_timed_out()
        {
            self.observers.publish(platform, snapshot);
        }
        // Set after publishing, or a reader could skip its refresh and get the old snapshot.
        *self.refreshed_at.lock() = now;
        // With no lock held, so that the app may call straight back.
        drop(current);
        self.observers.tell_observer(platform);
    }

    fn apply_due_event(&self, current: &mut Current) -> Result<()> {
        let has_timed_out = self.time_away.lock().take_time_out();
        let is_lock_due = has_timed_out || self.is_lock_due();
        let Ok(session) = current.session().cloned() else { return Ok(()) };
        match session.ending() {
            Some(reason) => self.end_session(current, &session.account, reason),
            None if is_lock_due => current.apply(Event::LockTimedOut),
            None => Ok(()),
        }
    }

    fn is_lock_due(&self) -> bool {
        let (limit, now) = (self.env.options.lock_after, self.env.now());
        self.time_away.lock().is_over(limit, now)
    }

    /// Runs `work` while nothing else changes the state, and then tells the app.
    fn change<T>(&self, work: impl FnOnce(&mut Current) -> Result<T>) -> Result<T> {
        let mut current = self.current.lock();
        let outcome = current.state().check_running().and_then(|()| work(&mut current));
        drop(current);
        self.refresh();
        self.schedule.nudge();
        outcome
    }

    /// What the disk says of `account`. With no secret it is signed out, and nothing is deleted.
    fn load(&self, account: Option<&LocalAccount>) -> Result<Event> {
        let Some(account) = account else { return Ok(Event::SignedOut) };
        let Some(vault) = Vault::load(&self.env.platform, &account.name)? else {
            return Ok(Event::SignedOut);
        };
        let found = match (account.ended, vault.protection) {
            (Some(reason), _) => Found::SessionEnded(reason),
            (None, Protection::Destroyed) => Found::BiometricKeyDestroyed,
            (None, Protection::Biometric { .. }) => Found::BiometricKeyNeeded,
            (None, Protection::None { key }) => {
                return self.open(account.clone(), key_from(&key)?, false);
            }
        };
        Ok(Event::Loaded(account.clone(), found))
    }

    /// What comes of opening `account` with its key.
    fn open(&self, account: LocalAccount, key: VaultKey, has_lock: bool) -> Result<Event> {
        let Some(credentials) = Credentials::open(&account, &key) else {
            return Ok(Event::Loaded(account, Found::CredentialsDamaged));
        };
        // The time away that led to the lock must not close it again at once.
        self.time_away.lock().restart(self.env.now());
        let lifecycle = self.this.clone();
        let on_change = Box::new(move || {
            if let Some(lifecycle) = lifecycle.upgrade() {
                lifecycle.refresh();
            }
        });
        let session = Arc::new(Session::open(
            self.env.clone(),
            account.clone(),
            key,
            credentials,
            on_change,
        )?);
        let synchronizer = Arc::new(Synchronizer::new(session.clone()));
        let session = OpenAccount { session, synchronizer };
        Ok(Event::Loaded(account, Found::Session { session, has_lock }))
    }

    /// Records that the session of `account` is over, and wipes what the server had sent.
    fn end_session(
        &self,
        current: &mut Current,
        account: &LocalAccount,
        reason: EndReason,
    ) -> Result<()> {
        if reason == EndReason::Erased {
            return removal::remove(&self.env, current, account, true, true);
        }
        current.apply(Event::SessionEnded(reason))?;
        let registry = &self.env.registry;
        if registry.read()?.same(account).is_none() {
            // Another process has signed in or out, and what it left on the disk stands.
            return current.apply(self.load(registry.read()?.current())?);
        }
        // Wiped first: after a kill in between, the next contact ends the session again.
        self.env.platform.tolerate(
            "forgetting the locked access",
            LockedAccess::discard(&self.env.platform, &account.name),
        );
        let wiped = SealedStore::new(registry.store_path(&account.name)).wipe(reason);
        registry.update(|directory| {
            if let Some(stored) = directory.same(account) {
                stored.ended = Some(reason);
            }
            Ok(())
        })?;
        wiped
    }
}
