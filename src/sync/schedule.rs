//! Sync that runs itself: after an edit, on foreground, on a new network and on the server's word.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use meander_domain::{MINUTE, Result};
use tokio::sync::{Notify, RwLock, watch};

use crate::runtime::{self, Task};
use crate::session::Machine;

/// How often time alone is given the chance to change the state, as by the lock's time-out.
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

#[derive(Default)]
pub struct Schedule {
    activity: watch::Sender<Activity>,
    exchanges: Notify,
    transfers: Notify,
    started: OnceLock<()>,
    /// Shared by the automatic work that is under way.
    working: RwLock<()>,
}

impl Schedule {
    /// Asks for a sync now, and not at the end of a wait.
    pub fn nudge(&self) {
        self.exchanges.notify_one();
    }

    pub fn set(&self, activity: Activity) {
        self.activity
            .send_modify(|now| *now = if *now == Activity::ShutDown { *now } else { activity });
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

    /// Runs `work`, but cuts it off at its next wait if the app is suspended.
    async fn unless_suspended(&self, work: Task<'_, Result<()>>) -> Option<Result<()>> {
        let _working = self.working.read().await;
        tokio::select! {
            biased;
            () = self.until(|activity| activity == Activity::Suspended) => None,
            outcome = work => Some(outcome),
        }
    }

    async fn until(&self, is_wanted: impl Fn(Activity) -> bool) {
        // The sender is ours, so the wait cannot fail.
        self.activity.subscribe().wait_for(|activity| is_wanted(*activity)).await.ok();
    }
}

impl Machine {
    /// Runs `task` until the client shuts down.
    fn keep(self: &Arc<Self>, task: Task<'static, ()>) -> Result<()> {
        let machine = self.clone();
        runtime::detach(Box::pin(async move {
            tokio::select! {
                () = task => {}
                () = machine.schedule.until(|activity| activity == Activity::ShutDown) => {}
            }
        }))
    }

    pub fn start_clock(self: &Arc<Self>) -> Result<()> {
        let machine = self.clone();
        self.keep(Box::pin(async move {
            loop {
                tokio::time::sleep(TICK).await;
                machine.schedule.until(|activity| activity != Activity::Suspended).await;
                machine.review_if_due();
            }
        }))
    }

    pub fn start_sync(self: &Arc<Self>) -> Result<()> {
        if self.schedule.started.set(()).is_ok() {
            self.keep(Box::pin(self.clone().keep_exchanging()))?;
            self.keep(Box::pin(self.clone().keep_transferring()))?;
        }
        Ok(())
    }

    async fn keep_exchanging(self: Arc<Self>) {
        let (schedule, mut failures) = (&self.schedule, 0);
        loop {
            self.wait_for_turn().await;
            // This exchange answers every nudge so far.
            tokio::time::timeout(Duration::ZERO, schedule.exchanges.notified()).await.ok();
            let exchanging = Box::pin(self.exchange_and_watch(&mut failures));
            if let Some(Err(error)) = schedule.unless_suspended(exchanging).await {
                self.host.tolerate::<()>("sync", Err(error));
                self.back_off(&mut failures, &schedule.exchanges).await;
            }
        }
    }

    /// Returns when there is reason to exchange again.
    async fn exchange_and_watch(self: &Arc<Self>, failures: &mut u32) -> Result<()> {
        let schedule = &self.schedule;
        self.deliver_revocations().await?;
        let Ok(session) = self.session() else {
            schedule.exchanges.notified().await;
            return Ok(());
        };
        session.exchange().await?;
        schedule.transfers.notify_one();
        let is_foreground = *schedule.activity.borrow() == Activity::Foreground;
        tokio::select! {
            () = schedule.exchanges.notified() => {}
            news = session.watch(), if is_foreground => news?,
        }
        // Forgiven only now, so that a proxy which cuts every long poll is not polled in a tight loop.
        *failures = 0;
        Ok(())
    }

    async fn keep_transferring(self: Arc<Self>) {
        let (schedule, mut failures) = (&self.schedule, 0);
        loop {
            if failures == 0 {
                schedule.transfers.notified().await;
            }
            self.wait_for_turn().await;
            let Ok(session) = self.session() else {
                failures = 0;
                continue;
            };
            let completed = session.lanes.completed_transfers();
            // One that is cut off goes on after the exchange that the foreground brings.
            let outcome =
                schedule.unless_suspended(Box::pin(session.transfer())).await.unwrap_or(Ok(()));
            if session.lanes.completed_transfers() != completed {
                schedule.nudge();
            }
            drop(session);
            match self.host.tolerate("a transfer", outcome) {
                Some(()) => failures = 0,
                None => self.back_off(&mut failures, &schedule.transfers).await,
            }
        }
    }

    /// Waits out the server's `Retry-After`, and a suspension.
    async fn wait_for_turn(&self) {
        self.host.transport.keep_quiet().await;
        self.schedule.until(|activity| activity != Activity::Suspended).await;
    }

    /// The jitter keeps devices that lost the server together from returning together.
    async fn back_off(&self, failures: &mut u32, nudge: &Notify) {
        let longest = self
            .host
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
