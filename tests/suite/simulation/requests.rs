//! The app's own requests, the service that takes them, and what must become of each.

use super::state::{Queued, Run};
use crate::prelude::*;

impl Run {
    /// One in five always fails, one in five needs an earlier one, and one in five shares its URL.
    pub async fn queue_request(&mut self, device: usize) -> TestResult {
        let phone = &self.phones[device];
        let organization =
            self.rng.choice([self.world.organization(), self.world.other_organization()]).unwrap();
        let has_switched = phone.switch_organization(organization).await.is_ok();
        let earlier = self.requests.iter().rposition(|it| it.device == device && !it.is_gone);
        let (mut path, mut after) = (format!("/{}", self.requests.len()), None);
        match (self.rng.u8(..5), earlier) {
            (0, _) => path += "/bad",
            (1, _) => after = earlier,
            (2, Some(earlier)) => path.clone_from(&self.requests[earlier].path),
            _ => {}
        }
        if path.ends_with("bad") {
            self.service.break_path(&path);
        }
        let mut request = self.service.post(&path).body(self.requests.len().to_string());
        request.after = after.map(|it| self.requests[it].id);
        let Ok(id) = phone.queue_request(request).await else { return Ok(()) };
        let organization_id = phone.identity().organization.unwrap().id;
        self.requests.push(Queued {
            id,
            device,
            organization: organization_id,
            path,
            after,
            is_gone: false,
        });
        phone.switch_organization(self.world.organization()).await.ok();
        let cue = self.rng.choice([None, None, None, Some(503), Some(401), Some(422)]).unwrap();
        self.service.cue(cue.map(Cue::Status));
        if has_switched && organization != self.world.organization() {
            self.count("requests for another organisation");
        }
        Ok(())
    }

    pub async fn dismiss_request(&mut self) {
        let Some(number) = self.rng.choice(0..self.requests.len()) else { return };
        let Queued { id, device, .. } = self.requests[number];
        if self.phones[device].dismiss_edit(id).await.is_ok() {
            assert!(
                self.delivered_at(number).is_empty(),
                "a delivered request was still in the outbox"
            );
            self.requests[number].is_gone = true;
            self.count("requests dismissed");
        }
    }

    pub async fn let_the_service_be_down_for_days(&mut self, device: usize) -> TestResult {
        self.count("outages");
        self.sync(device).await?;
        self.service.set_down(true);
        let before = self.count_set_aside(device).await?;
        for _ in 0..2 {
            self.queue_request(device).await?;
        }
        for _ in 0..4 {
            self.world.advance(DAY);
            self.phones[device].sync().await?;
        }
        assert_eq!(
            self.count_set_aside(device).await?,
            before,
            "an outage left work to retry by hand"
        );
        self.service.set_down(false);
        self.check_traffic(device).await.map(drop)
    }

    async fn count_set_aside(&self, device: usize) -> TestResult<usize> {
        let states = self.phones[device].outbox_states().await?;
        Ok(states.iter().filter(|it| *it == "failed: service_fault").count())
    }

    /// Where among the arrivals the service has taken the request with this number.
    fn delivered_at(&self, number: usize) -> Vec<usize> {
        let is_it = |it: &Arrival| it.status == 201 && it.body == number.to_string();
        self.service
            .arrivals()
            .iter()
            .enumerate()
            .filter(|(_, it)| is_it(it))
            .map(|(at, _)| at)
            .collect()
    }

    /// With the faults over, syncs until only what is or needs a bad request is pending.
    pub async fn drain_requests(&mut self, device: usize) -> TestResult {
        let is_good = |item: &OutboxItem| {
            item.state == EditState::Pending
                && item.url.as_ref().is_some_and(|it| !it.path().ends_with("bad"))
        };
        for _ in 0..3 * self.requests.len() + 3 {
            if !self.phones[device].outbox().await?.iter().any(is_good) {
                return self.check_traffic(device).await.map(drop);
            }
            self.phones[device].sync().await?;
        }
        panic!("a request waits for ever behind another");
    }

    pub async fn check_every_request(&mut self) -> TestResult {
        let arrivals = self.service.arrivals();
        for arrival in &arrivals {
            let request = &self.requests[str::from_utf8(&arrival.body)?.parse::<usize>()?];
            let expected = [request.id, self.users[request.device], request.organization];
            let found = [&arrival.key, &arrival.user, &arrival.organization];
            assert!(
                found == expected.map(|it| it.to_string()).each_ref(),
                "a request came under another key or name"
            );
        }
        for (number, request) in
            self.requests.clone().iter().enumerate().filter(|(_, it)| !it.is_gone)
        {
            let outbox = self.phones[request.device].outbox().await?;
            let shown = outbox.into_iter().find(|it| it.id == request.id);
            match (&self.delivered_at(number)[..], shown.map(|it| (it.state, it.error))) {
                (&[at], None) => self.check_order(number, at),
                ([], Some((EditState::Failed, Some(MeanderError::ServiceFault { .. })))) => {
                    self.count("requests set aside")
                }
                ([], Some((EditState::Failed, Some(_)))) => self.count("requests shown as refused"),
                (
                    [],
                    Some((EditState::Held, Some(MeanderError::NeedsEarlierRequest { request_id }))),
                ) => {
                    let needed = self.requests.iter().position(|it| it.id == request_id).unwrap();
                    assert!(
                        self.delivered_at(needed).is_empty(),
                        "a request is held for one that was delivered"
                    );
                    self.count("requests shown as held");
                }
                ([], Some((EditState::Pending, _))) if request.path.ends_with("bad") => {
                    self.count("bad requests that hold up nothing")
                }
                other => panic!(
                    "a request was neither delivered once nor shown with its reason: {other:?}"
                ),
            }
        }
        Ok(())
    }

    fn check_order(&mut self, number: usize, at: usize) {
        let request = self.requests[number].clone();
        if let Some(needed) = request.after {
            assert!(
                matches!(self.delivered_at(needed)[..], [first] if first < at),
                "a request came before one that it needs"
            );
            self.count("requests delivered after one that they need");
        }
        for earlier in (0..number).filter(|it| self.requests[*it].path == request.path) {
            assert!(
                self.delivered_at(earlier).iter().all(|it| *it < at),
                "two requests for one URL changed places"
            );
        }
        self.count("requests delivered");
    }
}
