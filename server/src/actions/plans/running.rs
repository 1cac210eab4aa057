//! Applies confirmed plans, a batch at a time. An organisation's imports run in the order of their confirmation.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use meander_domain::{HOUR, MeanderError};
use uuid::Uuid;

use super::batches::Batch;
use crate::api::PlanState;
use crate::app::App;
use crate::error::Result;
use crate::store::{Reach, Tx, plans};

/// Well within the time that a request is given.
const LONGEST_WAIT: Duration = Duration::from_secs(15);
/// A batch that has failed for this long is passed over, so that the rest of its plan can go on.
const GIVE_UP_AFTER: Duration = HOUR;

/// `on_progress` is told how much is done, from 0 to 1. If it breaks or a batch fails, the background jobs do the rest.
pub async fn apply(app: &App, plan: Uuid, on_progress: impl Fn(f64) -> ControlFlow<()>) {
    loop {
        match step(app, plan).await {
            Ok(Some(done)) if on_progress(done).is_continue() => {}
            Ok(_) => return,
            Err(error) => return tracing::error!(%error, "a plan is left to the background jobs"),
        }
    }
}

pub async fn apply_for_a_while(app: &App, plan: Uuid) {
    let give_up_at = Instant::now() + LONGEST_WAIT;
    apply(app, plan, |_| {
        if Instant::now() < give_up_at { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })
    .await;
}

/// Applies a batch of any plan that is running. Returns whether one went well.
pub async fn carry_on(app: &App) -> Result<bool> {
    let Some(plan) = app.read(Reach::NOBODY, plans::next_running).await? else { return Ok(false) };
    Ok(step(app, plan)
        .await
        .inspect_err(|error| tracing::error!(%error, "a batch of a plan failed"))
        .is_ok())
}

struct Next {
    /// The plan whose batch it is, which may be one that is ahead of the one that was asked for.
    plan: Uuid,
    batch: Result<Option<(Uuid, Batch)>>,
    is_given_up: bool,
    /// Whether this is the 10th, the 100th or the 1,000th batch of an import.
    has_grown_much: bool,
    /// How much of the plan that was asked for is done.
    done: f64,
}

/// Applies one batch. Returns how much of `plan` was done before it, or nothing if the plan is not running.
async fn step(app: &App, plan: Uuid) -> Result<Option<f64>> {
    let Some(next) = app.read(Reach::NOBODY, move |tx| next_for(tx, plan)).await? else {
        return Ok(None);
    };
    let Next { plan, batch, is_given_up, has_grown_much, done } = next;
    let reach = batch.iter().flatten().next().map_or(Reach::NOBODY, |(_, it)| {
        Reach::Organization { id: it.organization, actor: it.attribution.actor }
    });
    let applied = app.write(reach, move |tx| {
        if let Some((id, batch)) = batch?
            && plans::take_batch(tx, id)?
        {
            let fault = MeanderError::internal("its batch failed for an hour");
            let overtaken =
                if is_given_up { batch.pass_over(plan, &fault) } else { batch.apply(tx, plan)? };
            plans::pass_over(tx, overtaken)?;
        }
        plans::note_progress(tx, plan)
    });
    if let Err(error) = applied.await {
        app.write(Reach::NOBODY, move |tx| plans::note_failure(tx, plan)).await?;
        return Err(error);
    }
    if has_grown_much {
        app.write(Reach::NOBODY, plans::refresh_statistics).await?;
    }
    Ok(Some(done))
}

fn next_for(tx: &Tx, id: Uuid) -> Result<Option<Next>> {
    let Some(asked) = plans::find(tx, id)?.filter(|it| it.state == PlanState::Running) else {
        return Ok(None);
    };
    let done = 1.0 - plans::count_left(tx, id)? as f64 / asked.batches as f64;
    let plan = plans::ahead_of(tx, &asked)?.unwrap_or(asked);
    // The count keeps one failure before a long stop from giving it up.
    let is_given_up = plan.failures > 10
        && plan.failing_since.is_some_and(|it| tx.now.since(it) >= GIVE_UP_AFTER);
    let number = plan.batches + 1 - plans::count_left(tx, plan.id)?;
    let has_grown_much = plan.is_import && [10, 100, 1000].contains(&number);
    Ok(Some(Next {
        plan: plan.id,
        batch: plans::next_batch(tx, plan.id),
        is_given_up,
        has_grown_much,
        done,
    }))
}
