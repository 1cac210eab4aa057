//! One run: four devices of three people, an admin and an operator, through random steps.

use super::state::{OWNERS, Run, Totals};
use crate::prelude::*;

const STEPS: usize = 46;
const BYSTANDERS: [&str; 3] = ["member1", "member2", "member3"];

const ADMIN_CHANGES: [&str; 11] = [
    "changed scopes",
    "changed scopes",
    "members moved",
    "members moved",
    "changed roles",
    "deactivations",
    "invitations",
    "admin's pauses and resumes",
    "holds",
    "retention set",
    "lifted holds",
];

pub async fn run(seed: u64) -> TestResult<Totals> {
    let mut run = Run::begin(seed).await?;
    for step in 0..STEPS {
        run.step(step).await?;
    }
    run.heal().await?;
    run.check_every_edit().await?;
    run.check_every_request().await?;
    run.totals.0.insert("applied again after a restore", run.model.replays);
    run.totals.0.insert("edits sent while locked", run.model.applied_while_locked);
    Ok(run.totals)
}

impl Run {
    async fn step(&mut self, step: usize) -> TestResult {
        let device = self.rng.usize(..OWNERS.len());
        match self.rng.u8(..134) {
            100..117 => self.queue_request(device).await?,
            117..119 => self.dismiss_request().await,
            119..121 => self.let_the_service_be_down_for_days(device).await?,
            121..124 => self.run_a_second_process(device, step).await?,
            124..127 => self.damage_the_store(device).await?,
            127.. => self.lock_and_sync(device, step).await?,
            0..30 => self.edit(device, step).await?,
            30..46 => self.sync(device).await?,
            46..62 => {
                let faults = [
                    Fault::Reset,
                    Fault::LoseReply,
                    Fault::LoseReply,
                    Fault::CutReply,
                    Fault::Double,
                    Fault::answer(503, "", ""),
                ];
                self.world.link.fail_once(
                    "/v1/",
                    self.rng.usize(..3).saturating_sub(1),
                    self.rng.choice(faults).unwrap(),
                );
                self.count("faulty syncs");
                self.sync(device).await?;
            }
            62..75 => self.administer(step).await,
            75..78 => self.phones[device].restart().await?,
            78..80 => self.phones[device].skew_clock(
                self.rng.choice([0, 3600, -3600, 400 * 86_400, -400 * 86_400]).unwrap(),
            ),
            80 => self.world.advance(20 * MINUTE),
            81..83 => drop(self.phones[device].rotate_keys().await),
            83 => self.change_password(step).await,
            87 => self.start_empty(device).await?,
            88 => self.move_server().await?,
            89 => self.let_months_pass(device, step).await?,
            _ => self.back_up_or_restore().await?,
        }
        Ok(())
    }

    async fn edit(&mut self, device: usize, step: usize) -> TestResult {
        let phone = &self.phones[device];
        let recipient = self.users[self.rng.usize(1..OWNERS.len())];
        let outcome = match (self.rng.u8(..8), device) {
            (0, _) => phone.pause(None, None).await,
            (1, _) => phone.resume().await,
            (2..6, 0) => {
                phone.send_assignment(recipient, recipient.as_bytes().to_vec()).await.map(drop)
            }
            (6, 0) => {
                let Some(it) = self.rng.choice(phone.assignments().await.unwrap_or_default())
                else {
                    return Ok(());
                };
                self.recalled.insert(it.id);
                phone.recall_assignment(it.id).await
            }
            (6, _) => {
                let Some(code) = phone.devices_to_approve().await.unwrap_or_default().pop() else {
                    return Ok(());
                };
                phone.approve_device(&code).await
            }
            _ => phone.rename(&format!("Name {step}")).await,
        };
        if outcome.is_ok() {
            self.accept(device).await?;
        }
        // Half of the edits are confirmed at once, which is what a restore puts at risk.
        if self.rng.bool() { self.sync(device).await } else { Ok(()) }
    }

    async fn change_password(&mut self, step: usize) {
        let new = format!("{PASSWORD} nummer {step}");
        if self.phones[1].change_password(&self.mentors_password, &new).await.is_ok() {
            self.mentors_password = new;
            self.count("changed passwords");
        }
    }

    /// Many of these are refused, as when the person is already paused, and that is as good.
    async fn administer(&mut self, step: usize) {
        let units: Vec<_> = self.units.into_iter().filter(|_| self.rng.bool()).collect();
        let bystander = self.rng.choice(BYSTANDERS).unwrap();
        let device = self.rng.choice([1, 3]).unwrap();
        let mentor = OWNERS[device];
        let world = &self.world;
        let kind = self.rng.usize(..ADMIN_CHANGES.len());
        let outcome = match kind {
            0 | 1 => {
                world
                    .place(
                        "coordinator",
                        json!({ "scope": units, "whole_organization": units.is_empty() }),
                    )
                    .await
            }
            2 => world.place(mentor, json!({ "associations": units })).await,
            3 => world.place(bystander, json!({ "associations": units })).await,
            4 => {
                world
                    .place(
                        bystander,
                        self.rng
                            .choice([
                                json!({ "role": "peer_mentor" }),
                                json!({ "role": "coordinator", "scope": units }),
                            ])
                            .unwrap(),
                    )
                    .await
            }
            5 => world.deactivate(bystander).await,
            6 => {
                world
                    .admin(
                        "POST",
                        "/invitations",
                        World::invitation(&format!("new{step}"), json!({ "associations": units })),
                    )
                    .await
            }
            7 => {
                let (path, status) =
                    self.rng.choice([("/pause", "paused"), ("/resume", "active")]).unwrap();
                let done = world.admin_on("POST", path, mentor, json!({})).await;
                done.inspect(|_| self.model.observe_admin(&self.users[device].to_string(), status))
            }
            8 => world.admin_on("POST", "/suspend", bystander, json!({})).await,
            9 => {
                world
                    .admin("PATCH", "", json!({ "settings": { "assignment_retention_days": 20 } }))
                    .await
            }
            _ => world
                .admin_on("POST", "/suspend", mentor, json!({}))
                .await
                .and(world.admin_on("POST", "/reinstate", mentor, json!({})).await),
        };
        self.world.link.traffic();
        if outcome.is_ok() {
            self.count(ADMIN_CHANGES[kind]);
        }
    }
}
