//! Seeded runs of phones that are lost and signed out, and of coordinators who take over and are demoted.
//!
//! The model keeps who has agreed to which phone. No phone may open an assignment unless it was there
//! when that was sent, or a reader has agreed to it. Once everyone has met their needs, every party can
//! open each open assignment that any of them can.

use std::collections::BTreeSet;

use crate::assignments::TEXT;
use crate::prelude::*;

/// The first is the peer mentor.
const PEOPLE: [&str; 3] = ["mentor", "coordinator", "ola"];

struct Device {
    phone: Phone,
    owner: usize,
    /// It is lost, but the server still lists its keys until it is revoked.
    is_lost: bool,
    is_listed: bool,
}

struct Sent {
    id: Uuid,
    sender: usize,
    first_readers: BTreeSet<usize>,
}

struct Run {
    world: World,
    random: fastrand::Rng,
    /// Oslo, which the coordinators lead, and Moss.
    associations: [Uuid; 2],
    ids: [Uuid; 3],
    is_coordinator: [bool; 3],
    is_in_oslo: bool,
    devices: Vec<Device>,
    sent: Vec<Sent>,
    /// One device has agreed to another, for one assignment or for all between their owners.
    consents: Vec<(usize, usize, Option<Uuid>)>,
    events: BTreeSet<&'static str>,
}

impl Run {
    async fn start(seed: u64) -> TestResult<Self> {
        let world = World::start_with(0, |config| config.page_size = 10).await?;
        let associations = [world.association("Oslo").await?, world.association("Moss").await?];
        world.place("mentor", json!({ "associations": [associations[0]] })).await?;
        world.place("coordinator", json!({ "scope": [associations[0]] })).await?;
        let ola = world
            .joined("ola", json!({ "role": "coordinator", "scope": [associations[0]] }))
            .await?;
        let ids =
            [world.sample.accounts["mentor"].id, world.sample.accounts["coordinator"].id, ola.id()];
        let mut run = Self {
            world,
            random: fastrand::Rng::with_seed(seed),
            associations,
            ids,
            is_coordinator: [false, true, true],
            is_in_oslo: true,
            devices: vec![Device { phone: ola, owner: 2, is_lost: false, is_listed: true }],
            sent: Vec::new(),
            consents: Vec::new(),
            events: BTreeSet::new(),
        };
        run.new_phone(0).await?;
        run.new_phone(1).await?;
        Ok(run)
    }

    fn in_hand(&self) -> Vec<usize> {
        (0..self.devices.len()).filter(|it| !self.devices[*it].is_lost).collect()
    }

    fn listed(&self, owner: usize) -> Vec<usize> {
        let is_theirs =
            |it: &usize| self.devices[*it].owner == owner && self.devices[*it].is_listed;
        (0..self.devices.len()).filter(is_theirs).collect()
    }

    fn may_read(&self, person: usize) -> bool {
        person == 0 || (self.is_coordinator[person] && self.is_in_oslo)
    }

    async fn new_phone(&mut self, owner: usize) -> TestResult {
        let phone = self.world.signed_in(PEOPLE[owner]).await?;
        self.devices.push(Device { phone, owner, is_lost: false, is_listed: true });
        Ok(())
    }

    async fn sync(&self, device: usize) -> TestResult {
        let Device { phone, owner, .. } = &self.devices[device];
        match phone.sync().await {
            Err(MeanderError::SessionEnded { .. }) => {
                self.world.sign_in(phone, PEOPLE[*owner]).await?
            }
            outcome => outcome?,
        }
        if !self.may_read(*owner) {
            let held = "SELECT (SELECT COUNT(*) FROM parts) + (SELECT COUNT(*) FROM titles)";
            assert_eq!(phone.stored(held).await?, "0", "a former coordinator has content");
        }
        Ok(())
    }

    async fn step(&mut self) -> TestResult {
        let device = self.random.choice(self.in_hand()).unwrap();
        let (owner, assignment) =
            (self.devices[device].owner, self.random.choice(&self.sent).map(|it| it.id));
        match (self.random.u8(0..20), assignment) {
            (0..4, _) if owner > 0 && self.may_read(owner) => self.send(device).await?,
            (4..6, _) => self.replace_phone(device).await?,
            (6, _) if self.listed(owner).len() < 3 => self.new_phone(owner).await?,
            (7..10, Some(id)) => _ = self.devices[device].phone.take_over_assignment(id).await,
            (10, Some(id)) => {
                let answers = [AssignmentAnswer::Accepted, AssignmentAnswer::Done];
                _ = self.devices[device]
                    .phone
                    .answer_assignment(id, answers[self.random.usize(..2)])
                    .await;
            }
            (11, _) => self.change_who_leads(owner).await?,
            (12..16, _) => self.meet_needs(device).await?,
            (16, _) => {
                self.world.link.fail_once("/v1/sync", 0, Fault::LoseReply);
                assert!(self.devices[device].phone.sync().await.is_err());
            }
            _ => self.sync(device).await?,
        }
        Ok(())
    }

    async fn send(&mut self, device: usize) -> TestResult {
        self.sync(device).await?;
        let (sender, mentor) = (self.devices[device].owner, self.ids[0]);
        let keys = self.devices[device].phone.keys_of(mentor).await?;
        if keys.trust == KeyTrust::Changed {
            self.devices[device].phone.accept_keys(mentor, &keys.fingerprint).await?;
            self.agree(device, 0, None);
        }
        let id = self.devices[device]
            .phone
            .send_titled_assignment(mentor, "Besøk", TEXT.to_vec())
            .await?;
        let first_readers = self.listed(0).into_iter().chain(self.listed(sender)).collect();
        self.sent.push(Sent { id, sender, first_readers });
        self.sync(device).await
    }

    async fn replace_phone(&mut self, device: usize) -> TestResult {
        let (owner, how) = (self.devices[device].owner, self.random.u8(0..3));
        self.devices[device].is_lost = true;
        if how == 0 {
            self.sync(device).await?;
            self.devices[device].phone.sign_out(true).await?;
            self.devices[device].is_listed = false;
        }
        self.new_phone(owner).await?;
        if how == 1 {
            let new = self.devices.len() - 1;
            self.devices[new].phone.revoke_other_devices().await?;
            for it in self.devices[..new].iter_mut().filter(|it| it.owner == owner) {
                (it.is_lost, it.is_listed) = (true, false);
            }
        }
        self.events.insert(["sign-outs", "revoked phones", "lost phones"][how as usize]);
        Ok(())
    }

    async fn change_who_leads(&mut self, person: usize) -> TestResult {
        let change = if person == 0 {
            self.is_in_oslo ^= true;
            json!({ "associations": [self.associations[usize::from(!self.is_in_oslo)]] })
        } else {
            self.is_coordinator[person] ^= true;
            match self.is_coordinator[person] {
                true => json!({ "role": "coordinator", "scope": [self.associations[0]] }),
                false => json!({ "role": "peer_mentor" }),
            }
        };
        self.events.insert(if person == 0 { "moves" } else { "demotions" });
        Ok(self.world.place(PEOPLE[person], change).await.map(drop)?)
    }

    fn agree(&mut self, by: usize, person: usize, only: Option<Uuid>) {
        self.consents
            .extend(Vec::from_iter(self.listed(person).into_iter().map(|to| (by, to, only))));
    }

    async fn meet_needs(&mut self, device: usize) -> TestResult {
        self.sync(device).await?;
        for need in self.devices[device].phone.needs().await? {
            let phone = &self.devices[device].phone;
            let person = self.ids.iter().position(|it| *it == need.user_id).unwrap();
            let fingerprint = phone.keys_of(need.user_id).await?.fingerprint;
            match (need.code, need.assignment_id) {
                (Some(code), _) => phone.approve_device(&code).await?,
                (_, Some(id)) => phone.hand_over_assignment(id, need.user_id, &fingerprint).await?,
                _ => phone.accept_keys(need.user_id, &fingerprint).await?,
            }
            self.agree(device, person, need.assignment_id);
            self.agree(device, person, None);
            self.events.insert(if need.assignment_id.is_some() {
                "handovers"
            } else {
                "accepted keys"
            });
        }
        Ok(())
    }

    /// The devices that a chain of consents leads to.
    fn allowed(&self, sent: &Sent) -> BTreeSet<usize> {
        let mut readers = sent.first_readers.clone();
        for _ in &self.devices {
            for &(by, to, only) in &self.consents {
                let is_named =
                    [0, sent.sender, self.devices[by].owner].contains(&self.devices[to].owner);
                if readers.contains(&by) && only.map_or(is_named, |it| it == sent.id) {
                    readers.insert(to);
                }
            }
        }
        readers
    }

    /// The devices in hand that open it.
    async fn check_readers(&self, sent: &Sent) -> BTreeSet<usize> {
        let mut readers = BTreeSet::new();
        for device in self.in_hand() {
            if let Ok(opened) = self.devices[device].phone.open_assignment(sent.id).await {
                assert_eq!(opened.content, TEXT);
                readers.insert(device);
            }
        }
        assert!(readers.is_subset(&self.allowed(sent)), "a device reads with no consent");
        readers
    }

    async fn check(&mut self, has_helped: bool) -> TestResult {
        for device in self.in_hand().repeat(2) {
            self.sync(device).await?;
        }
        let mentor = self.in_hand().into_iter().find(|it| self.devices[*it].owner == 0).unwrap();
        for shown in self.devices[mentor].phone.assignments().await? {
            let sent = self.sent.iter().find(|it| it.id == shown.id).unwrap();
            let readers = self.check_readers(sent).await;
            let is_party = |person: usize| {
                self.may_read(person)
                    && ([0, sent.sender].contains(&person)
                        || shown.takers.contains(&self.ids[person]))
            };
            let parties = BTreeSet::from_iter(
                self.in_hand().into_iter().filter(|it| is_party(self.devices[*it].owner)),
            );
            assert!(readers.is_subset(&parties), "someone reads who no longer may");
            if has_helped && shown.answer != Some(AssignmentAnswer::Done) && !readers.is_empty() {
                assert_eq!(readers, parties, "a party is stranded");
                if !readers.is_subset(&sent.first_readers) {
                    self.events.insert("given back");
                }
            }
        }
        Ok(())
    }
}

async fn run(seed: u64) -> TestResult<BTreeSet<&'static str>> {
    let mut run = Run::start(seed).await?;
    for _ in 0..50 {
        run.step().await?;
    }
    run.check(false).await?;
    for device in run.in_hand() {
        run.meet_needs(device).await?;
    }
    run.check(true).await?;
    Ok(run.events)
}

#[tokio::test]
async fn no_party_is_stranded_and_nobody_reads_without_a_readers_consent() {
    let mut events = BTreeSet::new();
    for seed in seeds("MEANDER_SEEDS", 0..8) {
        println!("seed {seed}");
        events.extend(run(seed).await.unwrap());
    }
    let all = [
        "accepted keys",
        "demotions",
        "given back",
        "handovers",
        "lost phones",
        "moves",
        "revoked phones",
        "sign-outs",
    ];
    assert_eq!(Vec::from_iter(events), all);
}
