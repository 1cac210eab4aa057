//! What happens on a device besides its work: the lock, a second process, and damage.

use super::state::Run;
use crate::prelude::*;

fn unless_cut_off(outcome: Result<()>) -> TestResult {
    match outcome {
        Err(
            MeanderError::Offline { .. }
            | MeanderError::SessionEnded { .. }
            | MeanderError::SignedOut,
        ) => Ok(()),
        other => Ok(other?),
    }
}

impl Run {
    /// The phone then sends and fetches what it can until its next ordinary sync, which unlocks it.
    pub async fn lock_and_sync(&mut self, device: usize, step: usize) -> TestResult {
        let phone = &self.phones[device];
        if !phone.has_biometric_lock() && phone.enable_biometrics().await.is_err() {
            return Ok(());
        }
        if phone.rename(&format!("Name {step}")).await.is_ok() {
            self.accept(device).await?;
        }
        self.phones[device].lock().await?;
        if self.rng.u8(..4) == 0 {
            self.world.link.fail_once("/v1/locked/sync", 0, Fault::LoseReply);
        }
        unless_cut_off(self.phones[device].sync().await)?;
        self.count("locked syncs");
        self.check_traffic(device).await.map(drop)
    }

    /// It edits, and then syncs at the same time as the first.
    pub async fn run_a_second_process(&mut self, device: usize, step: usize) -> TestResult {
        self.service.follow(&self.world);
        self.phones[device].unlock().await.ok();
        self.queue_request(device).await?;
        let second = self.phones[device].second_process().await?;
        second.unlock().await.ok();
        if self.is_active(device)
            && second
                .update_profile(ProfileEdit::default().first_name(format!("Name {step}")))
                .await
                .is_ok()
        {
            self.accept(device).await?;
        }
        let (first, other) = tokio::join!(self.phones[device].sync(), second.sync());
        unless_cut_off(first).and(unless_cut_off(other))?;
        self.count("second processes");
        self.check_traffic(device).await.map(drop)
    }

    /// Damages the cursor, or hides a request's row. Only that request may be lost, and is then reported.
    pub async fn damage_the_store(&mut self, device: usize) -> TestResult {
        let phone = &self.phones[device];
        phone.unlock().await.ok();
        if !self.is_active(device) {
            return Ok(());
        }
        let store = Database::Sqlite(phone.store_file());
        let before = phone.outbox().await?;
        let unsent = before.iter().find(|it| it.kind == EditKind::Request);
        let lost = unsent.map(|it| it.id).filter(|_| self.rng.bool());
        match lost {
            Some(id) => {
                store.query(&format!("DELETE FROM outbox WHERE id = x'{}'", id.simple())).await?
            }
            None => {
                store.query("UPDATE singletons SET sealed = x'00' WHERE name = 'bookmark'").await?
            }
        };
        let second = phone.second_process().await?;
        let (roster, unlocked) = tokio::join!(phone.roster(), second.unlock());
        // If the second process has mended the store first, the account is not known until a sync.
        unlocked.and(
            roster
                .map(drop)
                .or_else(|it| (it == MeanderError::OfflineExpired).then_some(()).ok_or(it)),
        )?;
        self.phones[device].restart().await?;
        let phone = &self.phones[device];
        phone.unlock().await?;
        let reported = phone.sync_status().recovery.map(|it| it.lost_edits);
        assert_eq!(reported, Some(Some(lost.iter().len() as u32)), "the losses from {before:?}");
        phone.dismiss_recovery().await?;
        for request in self.requests.iter_mut().filter(|it| Some(it.id) == lost) {
            request.is_gone = true;
        }
        self.count(if lost.is_some() { "losses reported" } else { "damage mended" });
        Ok(())
    }

    fn is_active(&self, device: usize) -> bool {
        matches!(self.phones[device].state(), SessionState::Active { .. })
    }
}
