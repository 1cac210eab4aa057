//! Imports a roster, all or nothing.
//!
//! The whole file is judged first, on a snapshot. Its plan is then stored in one transaction, and from
//! there it is certain to be carried out: a batch at a time, so that other writes get in between, and
//! by the background jobs if this instance dies.

mod people;
mod plan;
mod steps;

use std::ops::ControlFlow;

use meander_domain::Permission;
use meander_domain::effects::Attribution;
use meander_domain::wire::BadLine;
use serde_json::json;
use uuid::Uuid;

use self::steps::Batch;
use crate::actions::{Caller, Touches};
use crate::api::{Import, ImportReport};
use crate::app::App;
use crate::error::Result;
use crate::memory::{Reservation, draining};
use crate::store::{Reach, audit, imports};

const BATCH: usize = 100;

/// Any report shows who is here, so a global admin needs the grant even for a preview.
pub async fn check_allowed(caller: &Caller, org: Uuid) -> Result<Attribution> {
    let touches = Touches::Organization(org, Permission::InviteMember);
    let allowed = caller.read(touches, move |tx, actor| {
        actor.require(tx, org, Permission::ViewMembers)?;
        actor.attribution_in(org, None)
    });
    allowed.await
}

/// A plan that is stored, or that there is nothing to store of.
pub struct Accepted {
    id: Uuid,
    batches: usize,
    people: usize,
}

/// Judges the roster and, unless it is a dry run, stores its plan. That is heavy work for its `memory`.
pub async fn accept(
    caller: &Caller,
    org: Uuid,
    import: Import,
    memory: &Reservation,
) -> Result<Result<(ImportReport, Accepted), Vec<BadLine>>> {
    let dry_run = import.dry_run;
    let attribution = check_allowed(caller, org).await?;
    memory.begin_heavy_work().await?;
    let (by, memory) = (attribution.clone(), memory.clone());
    let planned = caller.app.read(Reach::organization(org), move |tx| {
        let _memory = memory;
        let (report, steps) = match plan::make(tx, org, import)? {
            Ok(plan) => plan,
            Err(bad_lines) => return Ok(Err(bad_lines)),
        };
        let (mut steps, mut sealed) = (draining(steps).peekable(), Vec::new());
        while !dry_run && steps.peek().is_some() {
            let steps = steps.by_ref().take(BATCH).collect();
            let batch = Batch { organization: org, attribution: by.clone(), steps };
            sealed.push(imports::seal(tx.keys, tx.now, &batch)?);
        }
        Ok(Ok((report, sealed)))
    });
    let (report, batches) = match planned.await? {
        Ok(planned) => planned,
        Err(bad_lines) => return Ok(Err(bad_lines)),
    };

    let accepted =
        Accepted { id: Uuid::now_v7(), batches: batches.len(), people: report.rows.len() };
    if !batches.is_empty() {
        let counts = json!({ "invited": report.invited, "updated": report.updated, "removed": report.removed });
        let touches = Touches::Organization(org, Permission::InviteMember);
        let stored = caller.write(touches, move |tx, _| {
            audit::record(tx, attribution.entry(org, org, "roster.imported").after(counts));
            for batch in &batches {
                imports::add(tx, accepted.id, batch)?;
            }
            Ok(())
        });
        stored.await?;
    }
    Ok(Ok((report, accepted)))
}

impl Accepted {
    /// `on_progress` is told how many people are done. If it breaks, or a batch fails, that count is the
    /// error, and the background jobs do the rest.
    pub async fn apply(
        self,
        app: &App,
        on_progress: impl Fn(usize) -> ControlFlow<()>,
    ) -> Result<(), usize> {
        let Self { id, batches, people } = self;
        let done = |left: usize| people * (batches - left) / batches;
        let mut left = batches;
        while left > 0 {
            left = apply_batch(app, id).await.map_err(|error| {
                tracing::error!(%error, "an import is left to the background jobs");
                done(left)
            })?;
            if on_progress(done(left)).is_break() && left > 0 {
                return Err(done(left));
            }
        }
        Ok(())
    }
}

/// Applies a batch of any import that is not done. Returns whether there was one.
pub async fn carry_on(app: &App) -> Result<bool> {
    let Some(import) = app.read(Reach::NOBODY, imports::unfinished).await? else {
        return Ok(false);
    };
    apply_batch(app, import).await.map(|_| true)
}

/// Applies the import's next batch, and returns how many are left.
async fn apply_batch(app: &App, import: Uuid) -> Result<usize> {
    let Some((id, batch)) =
        app.read(Reach::NOBODY, move |tx| imports::next::<Batch>(tx, import)).await?
    else {
        return Ok(0);
    };
    let reach = Reach::Organization { id: batch.organization, actor: batch.attribution.actor };
    let applied = app.write(reach, move |tx| {
        if imports::remove(tx, id)? {
            batch.apply(tx)?;
        }
        imports::count_left(tx, import)
    });
    applied.await
}
