//! Syncs, and what must hold after each and at the end.

use std::collections::BTreeSet;

use super::state::{OWNERS, Run};
use super::tables::Tables;
use crate::prelude::*;

impl Run {
    /// Syncs, signing in again if need be, and checks all that passed and where it led.
    pub async fn sync(&mut self, device: usize) -> TestResult {
        self.service.follow(&self.world);
        self.phones[device].unlock().await.ok();
        let mut outcome = self.phones[device].sync().await;
        if matches!(outcome, Err(MeanderError::SessionEnded { .. } | MeanderError::SignedOut)) {
            outcome = self.sign_in(device).await;
        }
        let tables = self.check_traffic(device).await?;
        match outcome {
            Ok(()) => self.check_device(device, &tables).await,
            Err(MeanderError::Offline { .. }) => Ok(()),
            Err(other) => Err(other.into()),
        }
    }

    /// A password that was changed after the backup has stopped working, and is reset.
    async fn sign_in(&self, device: usize) -> Result<()> {
        let phone = &self.phones[device];
        if OWNERS[device] != "mentor" {
            return self.world.sign_in(phone, OWNERS[device]).await;
        }
        let sign_in = async || phone.sign_in("mentor@example.org", &self.mentors_password).await;
        let first_try = sign_in().await;
        if first_try != Err(MeanderError::InvalidCredentials) {
            first_try?;
            return phone.sync().await;
        }
        phone.request_password_reset("mentor@example.org").await?;
        phone
            .reset_password(&self.world.link_for("mentor").await.unwrap(), &self.mentors_password)
            .await?;
        sign_in().await?;
        phone.sync().await
    }

    pub async fn check_traffic(&mut self, device: usize) -> TestResult<Tables> {
        let user = self.users[device].to_string();
        self.world.link.heal();
        let tables = Tables::read(&self.world).await?;
        for traffic in self.world.link.traffic() {
            let Some(sync) = self.model.as_sync(traffic) else { continue };
            self.model.observe(&user, &sync);
            tables.check_page(&user, &sync.reply["page"]);
        }
        self.model.check_server(&tables);
        self.ended.extend(tables.assignments(true));
        assert!(
            self.ended.is_disjoint(&tables.assignments(false)),
            "an assignment that had ended is back"
        );
        Ok(tables)
    }

    async fn check_device(&self, device: usize, tables: &Tables) -> TestResult {
        let phone = &self.phones[device];
        let user = self.users[device].to_string();
        let held = phone.roster().await?.into_iter().map(|it| {
            [it.id.to_string(), it.first_name.as_str().to_owned(), it.status.to_string()]
        });
        assert_eq!(
            held.collect::<BTreeSet<_>>(),
            tables.visible_to(&user),
            "a device differs from the server"
        );

        let mut sent = phone.assignments().await?;
        sent.retain(|it| !matches!(it.state, AssignmentState::Queued | AssignmentState::Failed));
        assert_eq!(
            sent.iter().map(|it| it.id.to_string()).collect::<BTreeSet<_>>(),
            tables.assignments_of(&user)
        );
        for assignment in sent.iter().filter(|it| it.state != AssignmentState::WaitingForSender) {
            let opened = phone.open_assignment(assignment.id).await;
            let parts = format!(
                "SELECT COUNT(*) FROM parts WHERE assignment = x'{}'",
                assignment.id.simple()
            );
            if self.ended.contains(&assignment.id.to_string()) {
                assert_eq!([code(opened), phone.stored(&parts).await?], ["assignment_ended", "0"]);
            } else if matches!(opened, Err(MeanderError::AssignmentEnded)) {
                // A device applies retention at once, and the server at its next sweep.
                self.world.advance(MINUTE);
                self.world.run_jobs().await?;
                let ended = Tables::read(&self.world).await?.assignments(true);
                assert!(
                    ended.contains(&assignment.id.to_string()),
                    "a device has ended an assignment that stands"
                );
            } else if !tables.may_read(&user, &assignment.recipient_id.to_string()) {
                assert_eq!([code(opened), phone.stored(&parts).await?], ["forbidden", "0"]);
            } else {
                assert_eq!(opened?.content, assignment.recipient_id.as_bytes());
            }
        }
        Ok(())
    }

    /// The faults stop, and everyone accepts every key.
    pub async fn heal(&mut self) -> TestResult {
        self.world.place("coordinator", json!({ "whole_organization": true })).await?;
        self.world.link.traffic();
        self.service.cue([]);
        for device in [1, 2, 1, 3, 0] {
            self.sync(device).await?;
        }
        for user in &self.users[1..] {
            self.phones[0]
                .accept_keys(*user, &self.phones[0].keys_of(*user).await?.fingerprint)
                .await?;
        }
        for device in 0..OWNERS.len() {
            self.sync(device).await?;
            self.sync(device).await?;
            self.drain_requests(device).await?;
            let states = crate::assignments::states(&self.phones[device]).await?;
            assert!(
                !states.contains(&AssignmentState::WaitingForSender),
                "an accepted key was never wrapped for"
            );
        }
        Ok(())
    }

    pub async fn check_every_edit(&mut self) -> TestResult {
        let current = Tables::read(&self.world).await?.assignments(false);
        assert!(
            self.recalled.iter().all(|id| !current.contains(&id.to_string())),
            "a recall was lost"
        );
        for (device, id) in std::mem::take(&mut self.accepted) {
            let shown = self.phones[device].outbox().await?.into_iter().find(|it| it.id == id);
            let is_too_old =
                shown.as_ref().is_some_and(|it| it.error == Some(Rule::EditWithinRecords.into()));
            match (shown.map(|it| it.state), self.model.history.verdicts.get(&id.to_string())) {
                (None, Some(false)) => self.count("applied once"),
                (Some(EditState::Failed), verdict) if verdict != Some(&false) || is_too_old => {
                    self.count("shown as refused")
                }
                (None, _)
                    if self.recalled.contains(&id) || self.ended.contains(&id.to_string()) =>
                {
                    self.count("ended, and so not sent again")
                }
                other => {
                    panic!("an accepted edit was neither applied nor shown as refused: {other:?}")
                }
            }
        }
        Ok(())
    }
}
