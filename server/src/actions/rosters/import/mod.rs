//! Imports a roster. The whole file is judged first, on a snapshot, and becomes a [plan](crate::actions::plans).

mod judging;
mod matching;
mod misspellings;
mod plan;
mod rows;
mod unit_cells;

use meander_domain::effects::Attribution;
use meander_domain::wire::BadLine;
use meander_domain::{Jurisdiction, Permission};
use uuid::Uuid;

use crate::actions::plans::confirming::{self, Draft};
use crate::actions::{Caller, Touches};
use crate::api::{Import, ImportReport, PlanOutcome};
use crate::app::App;
use crate::error::Result;
use crate::memory::Reservation;
use crate::store::{Reach, plans};

/// Any report shows who is here, so a global admin needs the grant even for a preview.
pub async fn check_allowed(caller: &Caller, org: Uuid) -> Result<(Attribution, Jurisdiction)> {
    let touches = Touches::Organization(org, Permission::InviteMember);
    let allowed = caller.read(touches, move |tx, actor| {
        actor.require(tx, org, Permission::ViewMembers)?;
        Ok((actor.attribution_in(org, None)?, actor.jurisdiction(tx, org)?))
    });
    allowed.await
}

/// Judges the roster, which is heavy work for its `memory`. Unless it is a dry run that keeps no plan, the report
/// has the id of the plan, which is stored and not confirmed.
pub async fn preview(
    caller: &Caller,
    org: Uuid,
    import: Import,
    memory: &Reservation,
) -> Result<Result<ImportReport, Vec<BadLine>>> {
    let is_kept = import.keep_plan || !import.dry_run;
    let (by, jurisdiction) = check_allowed(caller, org).await?;
    memory.begin_heavy_work().await?;
    let memory = memory.clone();
    let planned = caller.app.read(Reach::organization(org), move |tx| {
        let _memory = memory;
        let made = match plan::make(tx, org, jurisdiction.clone(), import)? {
            Ok(made) => made,
            Err(bad_lines) => return Ok(Err(bad_lines)),
        };
        let draft =
            is_kept.then(|| Draft::new(tx, org, &by, &jurisdiction, made.steps)).transpose()?;
        Ok(Ok((made.report, draft.map(|it| it.into_import(made.new_units)))))
    });
    match planned.await? {
        Ok((report, Some(draft))) => {
            Ok(Ok(ImportReport { plan: Some(draft.store(caller).await?), ..report }))
        }
        other => Ok(other.map(|(report, _)| report)),
    }
}

/// What has come of an import that this request has confirmed. It may have taken the caller's own role by now.
pub async fn outcome(app: &App, org: Uuid, plan: Uuid) -> Result<Option<PlanOutcome>> {
    app.read(Reach::organization(org), move |tx| {
        plans::find(tx, plan)?.map(|it| confirming::outcome_of(tx, it)).transpose()
    })
    .await
}
