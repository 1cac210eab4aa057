//! Sync that runs itself: after an edit, on foreground, on a new network and on the server's word.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use meander_domain::{MINUTE, Result};
use tokio::sync::{Notify, RwLock, watch};

use super::Synchronizer;
use crate::environment::Environment;
use crate::runtime::{self, Task};
use crate::span;

const TICK: Duration = Duration::from_secs(10);
const LONGEST_RETRY: Duration = MINUTE.saturating_mul(5);

/// What the app is doing.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Activity {
    #[default]
    Foreground,
    /// Edits are still sent, but the server is not watched.
    Background,
    /// Nothing is done until the app is back.
    Suspended,
    ShutDown,
}

/// What the schedule works for.
pub trait SyncSource: Send + Sync {
    /// The sync of the account that is open now.
    fn synchronizer(&self) -> Result<Arc<Synchronizer>>;
    /// What comes before each exchange, whether or not an account is open.
    fn prepare(&self) -> Task<'_, Result<()>>;
    /// Gives time alone the chance to change the state, as by the lock's time-out.
    fn tick(&self);
}

pub struct Schedule {
    env: Arc<Environment>,
    activity: watch::Sender<Activity>,
    exchanges: Notify,
    transfers: Notify,
    requests: Notify,
    started: OnceLock<()>,
    /// Shared by the automatic work that is under way.
    working: RwLock<()>,
}

impl Schedule {
    pub fn new(env: Arc<Environment>) -> Self {
        Self {
            env,
            activity: watch::Sender::default(),
            exchanges: Notify::new(),
            transfers: Notify::new(),
            requests: Notify::new(),
            started: OnceLock::new(),
            working: RwLock::default(),
        }
    }

    /// Asks for a sync now, and not at the end of a wait.
    pub fn nudge(&self) {
        self.exchanges.notify_one();
        self.requests.notify_one();
    }

    pub fn set(&self, activity: Activity) {
        self.activity.send_modify(|now| {
            if *now != Activity::ShutDown {
                *now = activity;
            }
        });
        self.nudge();
    }

    pub fn shut_down(&self) {
        self.set(Activity::ShutDown);
    }

    /// Stops the automatic work, and returns once it has stopped.
    pub async fn suspend(&self) {
        self.set(Activity::Suspended);
        let stopped = self.working.write();
        tokio::select! {
            _ = stopped => {}
            () = self.until(|activity| activity != Activity::Suspended) => {}
        }
    }

    /// Runs `work` in a span of its own, but cuts it off at its next wait if the app is suspended.
    /// Returns false if it failed.
    async fn attempt(&self, what: &str, work: Task<'_, Result<()>>) -> bool {
        let _working = self.working.read().await;
        let logged = async { self.env.platform.tolerate(what, work.await).is_some() };
        tokio::select! {
            biased;
            () = self.until(|activity| activity == Activity::Suspended) => true,
            went_well = span::enter(Box::pin(logged)) => went_well,
        }
    }

    async fn until(&self, is_wanted: impl Fn(Activity) -> bool) {
        // `self` holds the channel's sender, so the wait cannot fail.
        self.activity.subscribe().wait_for(|activity| is_wanted(*activity)).await.ok();
    }

    /// Runs `task` until the client shuts down.
    fn keep(self: &Arc<Self>, task: Task<'static, ()>) -> Result<()> {
        let schedule = self.clone();
        runtime::detach(Box::pin(async move {
            tokio::select! {
                () = task => {}
                () = schedule.until(|activity| activity == Activity::ShutDown) => {}
            }
        }))
    }

    pub fn start_clock(self: &Arc<Self>, source: Arc<dyn SyncSource>) -> Result<()> {
        let schedule = self.clone();
        self.keep(Box::pin(async move {
            loop {
                tokio::time::sleep(TICK).await;
                schedule.until(|activity| activity != Activity::Suspended).await;
                source.tick();
            }
        }))
    }

    pub fn start_sync(self: &Arc<Self>, source: Arc<dyn SyncSource>) -> Result<()> {
        if self.started.set(()).is_ok() {
            self.keep(Box::pin(self.clone().keep_exchanging(source.clone())))?;
            self.keep(Box::pin(self.clone().keep_transferring(source.clone())))?;
            self.keep(Box::pin(self.clone().keep_dispatching(source)))?;
        }
        Ok(())
    }

    async fn keep_exchanging(self: Arc<Self>, source: Arc<dyn SyncSource>) {
        let mut failures = 0;
        loop {
            self.wait_until_allowed().await;
            // Clear any pending request for a sync, as the exchange below serves it.
            tokio::time::timeout(Duration::ZERO, self.exchanges.notified()).await.ok();
            let exchanging = Box::pin(self.exchange_and_watch(&*source, &mut failures));
            if !self.attempt("sync", exchanging).await {
                self.back_off(&mut failures, &self.exchanges).await;
            }
        }
    }

    /// Returns when there is reason to exchange again.
    async fn exchange_and_watch(&self, source: &dyn SyncSource, failures: &mut u32) -> Result<()> {
        source.prepare().await?;
        let Ok(synchronizer) = source.synchronizer() else {
            self.exchanges.notified().await;
            return Ok(());
        };
        let answered = synchronizer.exchange.answered();
        let outcome = synchronizer.exchange.run().await;
        if synchronizer.exchange.answered() != answered {
            self.requests.notify_one();
        }
        outcome?;
        self.transfers.notify_one();
        let is_foreground = *self.activity.borrow() == Activity::Foreground;
        tokio::select! {
            () = self.exchanges.notified() => {}
            news = synchronizer.exchange.watch(), if is_foreground => news?,
        }
        // Reset the back-off only after the wait has ended without an error. Otherwise a proxy that cuts
        // every long poll would be polled in a tight loop.
        *failures = 0;
        Ok(())
    }

    async fn keep_transferring(self: Arc<Self>, source: Arc<dyn SyncSource>) {
        let mut failures = 0;
        loop {
            if failures == 0 {
                self.transfers.notified().await;
            }
            self.wait_until_allowed().await;
            let Ok(synchronizer) = source.synchronizer() else {
                failures = 0;
                continue;
            };
            let completed = synchronizer.transfer.completed();
            // A transfer cut off by suspension resumes after the exchange that runs on return to the foreground.
            let went_well = self.attempt("a transfer", Box::pin(synchronizer.transfer.run())).await;
            if synchronizer.has_more_to_exchange(completed) {
                self.nudge();
            }
            drop(synchronizer);
            if went_well {
                failures = 0;
            } else {
                self.back_off(&mut failures, &self.transfers).await;
            }
        }
    }

    /// Gives each origin a task of its own, so that one service's failure holds up no other.
    async fn keep_dispatching(self: Arc<Self>, source: Arc<dyn SyncSource>) {
        let mut nudges = HashMap::<String, Arc<Notify>>::new();
        loop {
            self.until(|activity| activity != Activity::Suspended).await;
            for origin in
                source.synchronizer().and_then(|it| it.requests.ready_origins()).unwrap_or_default()
            {
                if let Some(nudge) = nudges.get(&origin) {
                    nudge.notify_one();
                    continue;
                }
                let nudge = nudges.entry(origin.clone()).or_default().clone();
                let sending = Box::pin(self.clone().keep_sending(source.clone(), origin, nudge));
                self.env.platform.tolerate("starting to send requests", self.keep(sending));
            }
            self.requests.notified().await;
        }
    }

    async fn keep_sending(
        self: Arc<Self>,
        source: Arc<dyn SyncSource>,
        origin: String,
        nudge: Arc<Notify>,
    ) {
        let mut failures = 0;
        loop {
            self.until(|activity| activity != Activity::Suspended).await;
            let sending = async {
                let Ok(synchronizer) = source.synchronizer() else { return Ok(()) };
                let settled = synchronizer.requests.settled();
                let outcome = synchronizer.requests.run(&origin).await;
                if synchronizer.requests.settled() != settled {
                    self.nudge();
                }
                outcome
            };
            if self.attempt("a request of the app's", Box::pin(sending)).await {
                failures = 0;
                nudge.notified().await;
            } else {
                self.back_off(&mut failures, &nudge).await;
            }
        }
    }

    /// Waits out the server's `Retry-After`, and a suspension.
    async fn wait_until_allowed(&self) {
        self.env.transport.keep_quiet().await;
        self.until(|activity| activity != Activity::Suspended).await;
    }

    /// The jitter keeps devices that lost the server together from returning together.
    async fn back_off(&self, failures: &mut u32, nudge: &Notify) {
        let longest = self
            .env
            .options
            .first_retry
            .saturating_mul(1 << (*failures).min(20))
            .min(LONGEST_RETRY);
        *failures += 1;
        tokio::time::timeout(longest.mul_f64(0.5 + fastrand::f64() / 2.0), nudge.notified())
            .await
            .ok();
    }
}
