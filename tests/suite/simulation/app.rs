//! What the app does besides editing: its own requests, the lock, and switching organisation.

use super::state::Run;
use crate::prelude::*;

impl Run {
    pub async fn queue_request(&mut self, device: usize) -> TestResult {
        let phone = &self.phones[device];
        let organization =
            self.rng.choice([self.world.organization(), self.world.other_organization()]).unwrap();
        let has_switched = phone.switch_organization(organization).await.is_ok();
        let Ok(id) =
            phone.queue_request(self.service.post(&format!("/{}", self.requests.len()))).await
        else {
            return Ok(());
        };
        self.requests.insert(id, (device, phone.identity().organization.unwrap().id));
        phone.switch_organization(self.world.organization()).await.ok();
        self.service.cue(
            self.rng
                .choice([
                    None,
                    None,
                    Some(Cue::Status(503)),
                    Some(Cue::Status(401)),
                    Some(Cue::Status(422)),
                ])
                .unwrap(),
        );
        if has_switched && organization != self.world.organization() {
            self.count("requests for another organisation");
        }
        Ok(())
    }

    /// The phone then fetches what it can until its next ordinary sync, which unlocks it.
    pub async fn lock_and_fetch(&mut self, device: usize) -> TestResult {
        let phone = &self.phones[device];
        if !phone.has_biometric_lock() && phone.enable_biometrics().await.is_err() {
            return Ok(());
        }
        phone.lock().await?;
        match phone.sync().await {
            Ok(())
            | Err(
                MeanderError::Offline { .. }
                | MeanderError::SessionEnded { .. }
                | MeanderError::SignedOut,
            ) => self.count("locked fetches"),
            Err(other) => return Err(other.into()),
        }
        self.check_traffic(device).await.map(drop)
    }

    pub async fn check_every_request(&mut self) -> TestResult {
        let arrivals = self.service.arrivals();
        assert!(
            arrivals.iter().all(|it| self.requests.contains_key(&it.key.parse().unwrap())),
            "a request came under another key"
        );
        for (number, (id, (device, organization))) in
            std::mem::take(&mut self.requests).into_iter().enumerate()
        {
            let tries: Vec<_> = arrivals.iter().filter(|it| it.key == id.to_string()).collect();
            let expected =
                [self.users[device].to_string(), organization.to_string(), format!("/{number}")];
            assert!(
                tries
                    .iter()
                    .all(|it| [&it.user, &it.organization, &it.path] == expected.each_ref()),
                "a request came in another's name"
            );
            let is_answered =
                self.phones[device].answers().await?.iter().any(|it| it.request_id == id);
            let is_shown = self.phones[device]
                .outbox()
                .await?
                .iter()
                .any(|it| it.id == id && it.state == EditState::Failed);
            match (tries.iter().filter(|it| it.status == 201).count(), is_answered, is_shown) {
                (1, true, false) => self.count("requests delivered"),
                (0, false, true) => self.count("requests shown as refused"),
                other => {
                    panic!("a request was neither delivered once nor shown as refused: {other:?}")
                }
            }
        }
        Ok(())
    }
}
