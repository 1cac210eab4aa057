//! One run: four devices of three people, and an admin, through forty random steps.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::model::{Model, Tables};
use crate::prelude::*;

const STEPS: usize = 40;
const OWNERS: [&str; 4] = ["coordinator", "mentor", "mentor", "ola"];
const BYSTANDERS: [&str; 3] = ["member1", "member2", "member3"];

/// How much the runs did, so that a simulation which does nothing can be told from one that passes.
#[derive(Debug, Default)]
pub struct Totals(BTreeMap<&'static str, usize>);

impl std::ops::AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        for (what, count) in other.0 {
            *self.0.entry(what).or_default() += count;
        }
    }
}

struct Run {
    rng: Rng,
    world: World,
    phones: Vec<Phone>,
    users: Vec<Uuid>,
    units: [Uuid; 2],
    model: Model,
    backup: Option<(Backup, Model)>,
    /// The edits that a device has accepted, each with its index.
    accepted: Vec<(usize, Uuid)>,
    /// Those that a restore took back.
    forgotten: BTreeSet<String>,
    totals: Totals,
}

pub async fn run(seed: u64) -> TestResult<Totals> {
    let world = World::start_with(3, |config| config.page_size = 2).await?;
    let units = [world.association("Nord").await?, world.association("Sør").await?];
    let mut phones = vec![
        world.signed_in("mentor").await?,
        world.signed_in("mentor").await?,
        world.joined("ola", json!({})).await?,
    ];
    phones.insert(0, world.signed_in("coordinator").await?);
    world.link.traffic();
    let rng = Rng::with_seed(seed);
    let users = phones.iter().map(Phone::id).collect();
    let mut run = Run {
        rng,
        world,
        phones,
        users,
        units,
        model: Model::default(),
        backup: None,
        accepted: Vec::new(),
        forgotten: BTreeSet::new(),
        totals: Totals::default(),
    };
    for step in 0..STEPS {
        run.step(step).await?;
    }
    run.heal().await?;
    run.check_every_edit().await?;
    Ok(run.totals)
}

impl Run {
    fn count(&mut self, what: &'static str) {
        *self.totals.0.entry(what).or_default() += 1;
    }

    async fn step(&mut self, step: usize) -> TestResult {
        let device = self.rng.usize(..OWNERS.len());
        match self.rng.u8(..100) {
            0..30 => self.edit(device, step).await?,
            30..45 => self.sync(device).await?,
            45..67 => {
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
            67..83 => self.administer(step).await,
            83..88 => self.phones[device].restart().await?,
            88..91 => self.phones[device].skew_clock(
                self.rng.choice([0, 3600, -3600, 400 * 86_400, -400 * 86_400]).unwrap(),
            ),
            91..93 => self.world.advance(20 * MINUTE),
            93..95 => drop(self.phones[device].rotate_keys().await),
            _ => self.back_up_or_restore().await?,
        }
        Ok(())
    }

    async fn edit(&mut self, device: usize, step: usize) -> TestResult {
        let phone = &self.phones[device];
        let recipient = self.users[self.rng.usize(1..OWNERS.len())];
        let outcome = match self.rng.u8(..6) {
            0 => phone.pause(None, None).await,
            1 => phone.resume().await,
            2..5 if device == 0 => {
                phone.send_assignment(recipient, recipient.as_bytes().to_vec()).await.map(drop)
            }
            _ => phone.rename(&format!("Name {step}")).await,
        };
        if outcome.is_ok() {
            self.accepted.push((device, phone.outbox().await?.last().unwrap().id));
            self.count("accepted edits");
        }
        Ok(())
    }

    /// Many of these are refused, as when the person is already paused, and that is as good.
    async fn administer(&mut self, step: usize) {
        let units: Vec<_> = self.units.into_iter().filter(|_| self.rng.bool()).collect();
        let bystander = self.rng.choice(BYSTANDERS).unwrap();
        let mentor = self.rng.choice(["mentor", "ola"]).unwrap();
        let world = &self.world;
        let outcome = match self.rng.u8(..9) {
            0 | 1 => world.place("coordinator", json!({ "scope": units })).await,
            2 => world.place(mentor, json!({ "associations": units })).await,
            3 => world.place(bystander, json!({ "associations": units })).await,
            4 => world.place(bystander, json!({ "role": self.rng.choice(["peer_mentor", "coordinator"]), "scope": units })).await,
            5 => world.admin_on("POST", "/deactivate", bystander, json!({ "confirm": true })).await,
            6 => world.admin("POST", "/invitations", World::invitation(&format!("new{step}"), json!({ "associations": units }))).await,
            7 => world.admin_on("POST", self.rng.choice(["/pause", "/resume"]).unwrap(), mentor, json!({})).await,
            _ => world.admin_on("POST", "/suspend", mentor, json!({})).await.and(world.admin_on("POST", "/reinstate", mentor, json!({})).await),
        };
        self.world.link.traffic();
        if outcome.is_ok() {
            self.count("admin changes");
        }
    }

    async fn back_up_or_restore(&mut self) -> TestResult {
        let Some((backup, model)) = self.backup.take() else {
            self.backup = Some((self.world.back_up().await?, self.model.clone()));
            return Ok(());
        };
        self.count("restores");
        self.forgotten.extend(
            self.model.verdicts.keys().filter(|id| !model.verdicts.contains_key(*id)).cloned(),
        );
        self.model = model;
        self.world.restore(&backup).await
    }

    /// Syncs, signing in again if need be, and checks all that passed and where it led.
    async fn sync(&mut self, device: usize) -> TestResult {
        let phone = &self.phones[device];
        let user = self.users[device].to_string();
        let mut outcome = phone.sync().await;
        if code(outcome.clone()) == "session_ended" {
            outcome = self.world.sign_in(phone, OWNERS[device]).await;
        }
        self.world.link.heal();
        let tables = Tables::read(&self.world).await?;
        for sync in self.world.link.traffic().iter().filter(|it| it.path == "/v1/sync") {
            self.model.observe(&user, sync);
            tables.check_page(&user, &sync.reply["page"]);
        }
        self.model.check_server(&tables);
        match outcome {
            Ok(()) => self.check_device(device, &tables).await,
            Err(MeanderError::Offline { .. }) => Ok(()),
            Err(other) => Err(other.into()),
        }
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
            assert_eq!(
                phone.open_assignment(assignment.id).await?.content,
                assignment.recipient_id.as_bytes()
            );
        }
        Ok(())
    }

    async fn heal(&mut self) -> TestResult {
        self.world.place("coordinator", json!({ "scope": [] })).await?;
        for device in [1, 2, 3, 0] {
            self.sync(device).await?;
        }
        for user in &self.users[1..] {
            self.phones[0]
                .accept_keys(*user, &self.phones[0].keys_of(*user).await?.fingerprint)
                .await?;
        }
        for device in 0..OWNERS.len() {
            self.sync(device).await?;
            let states = crate::assignments::states(&self.phones[device]).await?;
            assert!(
                !states.contains(&AssignmentState::WaitingForSender),
                "an accepted key was never wrapped for"
            );
        }
        Ok(())
    }

    async fn check_every_edit(&mut self) -> TestResult {
        for (device, id) in std::mem::take(&mut self.accepted) {
            let shown = self.phones[device]
                .outbox()
                .await?
                .into_iter()
                .find(|it| it.id == id)
                .map(|it| it.state);
            let verdict = self.model.verdicts.get(&id.to_string()).copied();
            match (shown, verdict) {
                (None, Some(false)) => self.count("applied once"),
                (Some(EditState::Failed), Some(true)) => self.count("shown as refused"),
                (None | Some(EditState::Failed), None)
                    if self.forgotten.contains(&id.to_string()) =>
                {
                    self.count("not in the backup")
                }
                other => {
                    panic!("an accepted edit was neither applied nor shown as refused: {other:?}")
                }
            }
        }
        Ok(())
    }
}
