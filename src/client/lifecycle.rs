use std::time::Duration;

use meander_domain::{MeanderError, Result};

use super::Meander;
use crate::lifecycle::{SessionState, diagnostics, syncing};

#[uniffi::export]
impl Meander {
    /// Syncs now, and returns once the device is up to date. A refused edit is no error here.
    ///
    /// While locked it sends edits and fetches, and the unlock shows what it brought. Assignments and the
    /// app's own requests wait for the unlock.
    pub async fn sync(&self) -> Result<()> {
        self.remote(|lifecycle| async move { syncing::sync(&lifecycle).await }).await
    }

    /// As `sync`, for a background task: it stops after `timeout`, and keeps what it has done.
    pub async fn sync_within(&self, timeout: Duration) -> Result<()> {
        self.remote(move |lifecycle| async move {
            let outcome = tokio::time::timeout(timeout, syncing::sync(&lifecycle)).await;
            outcome.unwrap_or_else(|_| Err(MeanderError::offline("the deadline passed")))
        })
        .await
    }

    /// Lets sync run by itself from now on. The Swift and Kotlin packages call this at `open`.
    pub fn start_sync(&self) {
        self.0.env.platform.tolerate("starting sync", self.0.schedule.start_sync(self.0.clone()));
    }

    /// Says whether the app is on screen. Coming back locks if the time is up, and syncs.
    pub fn set_foreground(&self, is_foreground: bool) {
        if is_foreground {
            self.0.env.transport.reconnect();
        }
        self.0.set_foreground(is_foreground);
    }

    /// Says that the device has a network again, or another one.
    pub fn network_changed(&self) {
        self.0.env.transport.end_quiet();
        self.0.env.transport.reconnect();
        self.0.schedule.nudge();
    }

    /// Stops syncing and lets go of every file, before the system freezes the app.
    ///
    /// Calls still work afterwards, and `set_foreground` starts the sync again.
    pub async fn suspend(&self) -> Result<()> {
        self.0.schedule.suspend().await;
        self.local(|lifecycle| {
            lifecycle.refresh();
            lifecycle.suspend();
            Ok(())
        })
        .await
    }

    /// What to show in a notification, if work cannot leave until the person unlocks. It names nothing.
    ///
    /// Ask after a sync that has succeeded. The Swift and Kotlin packages do so in the background.
    pub fn unlock_notice(&self, language: &str) -> Option<String> {
        let snapshot = self.0.observers.latest();
        let is_needed = snapshot.state == SessionState::Locked && snapshot.sync_status.pending > 0;
        is_needed.then(|| meander_domain::unlock_request(language))
    }

    /// A report for support, as JSON text. It holds no personal data, and can be had in any state.
    pub async fn diagnostics(&self) -> Result<String> {
        self.local(diagnostics::report).await
    }

    /// Closes the client for good. Calls under way, and later ones, fail with `Closed`.
    ///
    /// It waits for a write that is under way, so it is not for the main thread. An app need never call it.
    pub fn shut_down(&self) {
        self.0.shut_down();
    }
}
