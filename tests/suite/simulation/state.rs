//! All that a run keeps between its steps.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::model::{History, Model};
use crate::prelude::*;

pub const OWNERS: [&str; 4] = ["coordinator", "mentor", "mentor", "ola"];

/// How much the runs did, so that a simulation which does nothing can be told from one that passes.
#[derive(Debug, Default)]
pub struct Totals(pub BTreeMap<&'static str, usize>);

impl std::ops::AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        for (what, count) in other.0 {
            *self.0.entry(what).or_default() += count;
        }
    }
}

pub struct Snapshot {
    pub backup: Backup,
    pub history: History,
    pub in_force: BTreeSet<String>,
}

#[derive(Clone)]
pub struct Queued {
    pub id: Uuid,
    pub device: usize,
    pub organization: Uuid,
    pub path: String,
    /// The index of the request that it needs.
    pub after: Option<usize>,
    /// Whether it was dismissed, or reported lost.
    pub is_gone: bool,
}

pub struct Run {
    pub rng: Rng,
    pub world: World,
    pub phones: Vec<Phone>,
    pub users: Vec<Uuid>,
    pub units: [Uuid; 2],
    /// The one password that changes.
    pub mentors_password: String,
    pub model: Model,
    pub snapshot: Option<Snapshot>,
    /// The edits that a device has accepted, each with its index.
    pub accepted: Vec<(usize, Uuid)>,
    /// The assignments that the server has ended, in any history.
    pub ended: BTreeSet<String>,
    /// Those that their sender has recalled.
    pub recalled: BTreeSet<Uuid>,
    pub service: Service,
    /// The requests that a device has accepted. Each has its index here as its body.
    pub requests: Vec<Queued>,
    pub totals: Totals,
}

impl Run {
    pub async fn begin(seed: u64) -> TestResult<Self> {
        let world = World::start_with(3, |config| config.page_size = 2).await?;
        let units = [world.association("Nord").await?, world.association("Sør").await?];
        let service = Service::start(&world).await;
        world.joined("ola", json!({})).await?.sign_out(false).await?;
        let mut phones = Vec::new();
        for owner in &OWNERS[1..] {
            phones.push(world.signed_in_for(owner, &[&service]).await?);
        }
        phones[2].join_organization(&world.invite_to_other("ola", json!({})).await?).await?;
        phones[2].switch_organization(world.organization()).await?;
        phones.insert(0, world.signed_in_for("coordinator", &[&service]).await?);
        world.link.traffic();
        Ok(Self {
            rng: Rng::with_seed(seed),
            users: phones.iter().map(Phone::id).collect(),
            mentors_password: world.password_of("mentor").to_owned(),
            world,
            phones,
            units,
            model: Model::default(),
            snapshot: None,
            accepted: Vec::new(),
            ended: BTreeSet::new(),
            recalled: BTreeSet::new(),
            totals: Totals::default(),
            service,
            requests: Vec::new(),
        })
    }

    /// Notes the edit that a device has just queued.
    pub async fn accept(&mut self, device: usize) -> TestResult {
        self.accepted.push((device, self.phones[device].outbox().await?.last().unwrap().id));
        self.count("accepted edits");
        Ok(())
    }

    pub fn count(&mut self, what: &'static str) {
        *self.totals.0.entry(what).or_default() += 1;
    }
}
