//! Imports a roster, all or nothing.
//!
//! The whole file is judged first, on a snapshot. Its plan is then stored in one transaction, and from
//! there it is certain to be carried out: a batch at a time, so that other writes get their turns, and
//! by the background jobs if this instance dies.

mod people;
mod plan;
mod steps;

use std::ops::ControlFlow;

use futures_util::TryFutureExt;
use meander_domain::{Permission, Result};
use serde_json::{Value, json};
use uuid::Uuid;

use self::steps::Batch;
use super::Caller;
use crate::api::{Import, ImportEvent};
use crate::app::App;
use crate::auth::Actor;
use crate::store::{Attribution, Tx, audit, imports, wall};

const BATCH: usize = 100;

/// Any report shows who is here, so a global admin needs the grant even for a preview.
fn require_importer(tx: &Tx, actor: &Actor, org: Uuid) -> Result<Attribution> {
    actor.require_admin(tx, org, Permission::InviteMember)?;
    actor.require_admin(tx, org, Permission::ViewMembers)?;
    actor.attribution_in(org, None)
}

pub async fn check_allowed(caller: &Caller, org: Uuid) -> Result<()> {
    caller.write_in(org, move |tx, actor| require_importer(tx, &actor, org)).await.map(drop)
}

/// `on_progress` is told how many people are done. If it breaks, or a batch fails, the outcome is
/// `Progress`, and the background jobs do the rest.
pub async fn run(
    caller: &Caller,
    org: Uuid,
    import: Import,
    on_progress: impl Fn(usize) -> ControlFlow<()>,
) -> Result<ImportEvent> {
    let dry_run = import.dry_run;
    let attribution =
        caller.write_in(org, move |tx, actor| require_importer(tx, &actor, org)).await?;
    let by = attribution.clone();
    let planned = caller.app.read(move |tx| {
        wall::confine(tx, [org])?;
        let (report, steps) = match plan::make(tx, org, import)? {
            Ok(plan) => plan,
            Err(bad_lines) => return Ok(Err(bad_lines)),
        };
        let steps = if dry_run { &[][..] } else { &steps };
        let batch = |steps: &[_]| Batch {
            organization: org,
            attribution: by.clone(),
            steps: steps.to_vec(),
        };
        let sealed: Result<Vec<_>> =
            steps.chunks(BATCH).map(|it| imports::seal(tx.keys, tx.now, &batch(it))).collect();
        Ok(Ok((report, sealed?)))
    });
    let (report, batches) = match planned.await? {
        Ok(planned) => planned,
        Err(bad_lines) => return Ok(ImportEvent::BadLines(bad_lines)),
    };

    let (id, total) = (Uuid::now_v7(), batches.len());
    if !batches.is_empty() {
        let counts = json!({ "invited": report.invited, "updated": report.updated, "removed": report.removed });
        let accepted = caller.write_in(org, move |tx, actor| {
            actor.require_admin(tx, org, Permission::InviteMember)?;
            audit::Log::new(tx, org, org, &attribution).record(
                "roster.imported",
                Value::Null,
                counts,
            )?;
            for batch in &batches {
                imports::add(tx, id, batch)?;
            }
            Ok(())
        });
        accepted.await?;
        let done = |left| report.rows.len() * (total - left) / total;
        let left = apply_all(&caller.app, id, total, |left| on_progress(done(left))).await;
        if left > 0 {
            return Ok(ImportEvent::Progress(done(left)));
        }
    }
    Ok(ImportEvent::Done(Box::new(report)))
}

/// Returns how many batches are left to the background jobs.
async fn apply_all(
    app: &App,
    import: Uuid,
    mut left: usize,
    on_progress: impl Fn(usize) -> ControlFlow<()>,
) -> usize {
    loop {
        // A batch is tried twice, as the database may have ended it to let another write through.
        match apply_batch(app, import).or_else(|_| apply_batch(app, import)).await {
            Ok(count) => left = count,
            Err(error) => {
                tracing::error!(%error, "an import is left to the background jobs");
                return left;
            }
        }
        if on_progress(left).is_break() || left == 0 {
            return left;
        }
    }
}

/// Applies a batch of any import that is not done. Returns whether there was one.
pub async fn carry_on(app: &App) -> Result<bool> {
    let Some(import) = app.read(imports::unfinished).await? else { return Ok(false) };
    apply_batch(app, import).await.map(|_| true)
}

/// Applies the import's next batch, and returns how many are left.
async fn apply_batch(app: &App, import: Uuid) -> Result<usize> {
    let applied = app.write(move |tx| {
        if let Some(batch) = imports::take::<Batch>(tx, import)? {
            batch.apply(tx)?;
        }
        imports::count_left(tx, import)
    });
    applied.await
}
