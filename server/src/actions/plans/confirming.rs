//! Storing a plan, confirming it, and what has come of it.

use meander_domain::effects::Attribution;
use meander_domain::{Jurisdiction, Limit, MeanderError, OrgUnit, Permission, Problem, UnitNames};
use serde_json::json;
use uuid::Uuid;

use super::batches::Batch;
use super::running;
use super::steps::Planned;
use crate::actions::{Caller, Touches};
use crate::api::{PassedOver, PlanOutcome, PlanState};
use crate::error::Result;
use crate::memory::draining;
use crate::store::plans::{self, Plan, SealedBatch};
use crate::store::{Tx, accounts, audit, units};

const BATCH: usize = 100;

/// Any plan shows who is here, so a global admin needs the grant.
fn planning(org: Uuid) -> Touches {
    Touches::Organization(org, Permission::ViewMembers)
}

/// A plan that is not stored yet.
pub struct Draft {
    plan: Plan,
    batches: Vec<SealedBatch>,
}

impl Draft {
    /// A bulk change by an admin with `jurisdiction`.
    pub fn new(
        tx: &Tx,
        org: Uuid,
        by: &Attribution,
        jurisdiction: &Jurisdiction,
        steps: Vec<Planned>,
    ) -> Result<Self> {
        let tally = steps.iter().map(|it| it.step.tally()).sum();
        let (mut steps, mut batches) = (draining(steps).peekable(), Vec::new());
        while steps.peek().is_some() {
            let batch = Batch {
                organization: org,
                attribution: by.clone(),
                scope: jurisdiction.scope().to_vec(),
                steps: steps.by_ref().take(BATCH).collect(),
            };
            batches.push(plans::seal(tx.keys, tx.now, &batch)?);
        }
        let plan = Plan {
            id: Uuid::now_v7(),
            organization_id: org,
            actor_id: by.actor,
            is_import: false,
            state: PlanState::Previewed,
            at: tx.now,
            scope: jurisdiction.scope().to_vec(),
            new_units: Vec::new(),
            tally,
            batches: batches.len(),
            failures: 0,
            failing_since: None,
        };
        Ok(Self { plan, batches })
    }

    /// The same as an import, which first makes `new_units`.
    pub fn into_import(self, new_units: Vec<OrgUnit>) -> Self {
        Self { plan: Plan { is_import: true, new_units, ..self.plan }, ..self }
    }

    /// Stores it as a preview, and returns its id.
    pub async fn store(self, caller: &Caller) -> Result<Uuid> {
        let Self { plan, batches } = self;
        caller
            .write(planning(plan.organization_id), move |tx, _| {
                plans::insert(tx, &plan, &batches).map(|()| plan.id)
            })
            .await
    }
}

/// Confirms the caller's own preview. From here it is certain to be carried out. Confirming again changes nothing.
pub async fn confirm(caller: &Caller, org: Uuid, id: Uuid) -> Result<()> {
    let confirmed = caller.write(planning(org), move |tx, actor| {
        let is_theirs = |it: &Plan| (it.organization_id, it.actor_id) == (org, Some(actor.id()));
        let mut plan = plans::find(tx, id)?.filter(is_theirs).ok_or(Problem::PreviewExpired)?;
        if plan.state != PlanState::Previewed {
            return Ok(());
        }
        if tx.now.since(plan.at) >= plans::PREVIEW_LASTS {
            return Err(Problem::PreviewExpired.into());
        }
        if actor.jurisdiction(tx, org)?.scope() != plan.scope {
            return Err(MeanderError::Stale { changed: vec!["scope".to_owned()] }.into());
        }
        let by = actor.attribution_in(org, None)?;
        make_units(tx, org, &std::mem::take(&mut plan.new_units), &by)?;
        if plan.is_import && plan.batches > 0 {
            audit::record(tx, by.entry(org, org, "roster.imported").after(json!(plan.tally)));
        }
        plan.state = if plan.batches > 0 { PlanState::Running } else { PlanState::Done };
        plan.at = tx.now;
        plans::save(tx, &plan)
    });
    confirmed.await
}

/// Refuses if another admin has made one of them meanwhile, or has closed the region of one.
fn make_units(tx: &Tx, org: Uuid, new: &[OrgUnit], by: &Attribution) -> Result<()> {
    if new.is_empty() {
        return Ok(());
    }
    let all = UnitNames::from_iter(units::open(tx, org)?.into_iter().chain(new.iter().cloned()));
    Limit::Units.check(all.units().iter().count())?;
    let has_lost_region =
        |it: &OrgUnit| it.region_id.is_some_and(|id| all.units().get(id).is_none());
    if new.iter().any(|it| all.has_namesake_of(it) || has_lost_region(it)) {
        return Err(MeanderError::Stale { changed: vec!["units".to_owned()] }.into());
    }
    units::save_all(tx, &Vec::from_iter(new.iter().map(|it| (None, it))), by)
}

/// Confirms a plan, and applies as much as a request can wait for.
pub async fn carry_out(caller: &Caller, org: Uuid, id: Uuid) -> Result<PlanOutcome> {
    confirm(caller, org, id).await?;
    running::apply_for_a_while(&caller.app, id).await;
    outcome(caller, org, id).await
}

/// What has come of the caller's own plan so far.
pub async fn outcome(caller: &Caller, org: Uuid, id: Uuid) -> Result<PlanOutcome> {
    let found = caller.read(planning(org), move |tx, actor| {
        let is_theirs = |it: &Plan| (it.organization_id, it.actor_id) == (org, Some(actor.id()));
        outcome_of(tx, plans::find(tx, id)?.filter(is_theirs).ok_or(MeanderError::NotFound)?)
    });
    found.await
}

pub fn outcome_of(tx: &Tx, plan: Plan) -> Result<PlanOutcome> {
    let overtaken = plans::passed_over(tx, plan.id)?;
    let tally = plan.tally - overtaken.iter().map(|it| it.tally).sum();
    let described = overtaken.into_iter().map(|it| {
        let name = it
            .user_id
            .map(|user| accounts::name_in(tx, plan.organization_id, Some(user)))
            .transpose()?;
        Ok(PassedOver { line: it.line, name: name.flatten(), cause: it.cause })
    });
    let left = (100 * plans::count_left(tx, plan.id)?).div_ceil(plan.batches.max(1));
    let passed_over = described.collect::<Result<_>>()?;
    Ok(PlanOutcome { id: plan.id, state: plan.state, progress: 100 - left, tally, passed_over })
}
