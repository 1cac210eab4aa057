//! What an operator does to the server, on purpose or not, and what time does.

use super::state::{Run, Snapshot};
use super::tables;
use crate::prelude::*;

impl Run {
    pub async fn back_up_or_restore(&mut self) -> TestResult {
        let in_force = tables::in_force(&self.world).await?;
        let Some(snapshot) = self.snapshot.take() else {
            let backup = self.world.back_up().await?;
            self.snapshot =
                Some(Snapshot { backup, history: self.model.history.clone(), in_force });
            return Ok(());
        };
        self.check_traffic(0).await?;
        self.model.restore(snapshot.history);
        let ended = &snapshot.in_force - &in_force;
        let (restores, endings) = if self.rng.bool() {
            self.world.put_folder_back(&snapshot.backup).await?;
            ("folder restores", "ended, and still so after a folder restore")
        } else {
            self.world.restore(&snapshot.backup).await?;
            ("database restores", "ended, and still so after a database restore")
        };
        self.count(restores);
        *self.totals.0.entry(endings).or_default() += ended.len();
        assert!(
            ended.is_disjoint(&tables::in_force(&self.world).await?),
            "something that was ended works again"
        );
        Ok(())
    }

    pub async fn start_empty(&mut self, device: usize) -> TestResult {
        self.count("empty starts");
        self.world.start_empty().await?;
        let phone = &self.phones[device];
        phone.unlock().await.ok();
        let before = phone.state().name();
        assert!(
            phone.sync().await.is_err() && phone.state().name() == before,
            "an empty server changed the state"
        );
        self.world.link.traffic();
        self.world.restart_server().await
    }

    pub async fn move_server(&mut self) -> TestResult {
        self.count("moves");
        self.world.move_server().await?;
        for phone in &mut self.phones {
            phone.point_at(self.world.url("/")).await?;
        }
        self.check_traffic(3).await.map(drop)
    }

    /// Every device has called since any restore, and one then lacks the answer to its last edit.
    pub async fn let_months_pass(&mut self, device: usize, step: usize) -> TestResult {
        self.count("prunings");
        self.snapshot = None;
        for device in [1, 2, 1, 3, 0] {
            self.sync(device).await?;
        }
        if self.phones[device].rename(&format!("Name {step}")).await.is_ok() {
            self.accept(device).await?;
            self.world.link.fail_once("/v1/sync", 0, Fault::LoseReply);
            self.sync(device).await?;
        }
        self.world.advance(self.rng.choice([25, 100, 210, 400]).unwrap() * DAY);
        self.world.run_jobs().await?;
        // The admin's session may have idled out.
        self.world.forget_admin();
        Ok(())
    }
}
