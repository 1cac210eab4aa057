//! A whole roster, in and out.

use std::convert::Infallible;
use std::ops::ControlFlow;
use std::pin::pin;

use axum::body::Body;
use axum::http::header;
use axum::response::IntoResponse;
use futures_util::TryStreamExt;
use meander_domain::Limit;
use meander_domain::wire::check_roster_rows;
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tracing::Instrument;
use utoipa_axum::routes;
use uuid::Uuid;

use crate::actions::Caller;
use crate::actions::plans::{confirming, running};
use crate::actions::rosters::{export, import};
use crate::api::{EXPORTED_ROWS, Export, Import, ImportEvent, PlanOutcome, PlanState};
use crate::error::{Error, Result};
use crate::http::{Path, Query, Routes, download, failure, refuse, upload_of_json};
use crate::memory::Reservation;
use crate::spool::Spool;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(import)).routes(routes!(export))
}

/// Invites those on a roster who are new, and with `update` corrects the others. The reply is a line of JSON per event.
#[utoipa::path(post, path = "/v1/organizations/{org}/import", request_body = Import,
    responses((status = OK, body = ImportEvent, content_type = "application/x-ndjson")))]
async fn import(
    caller: Caller,
    Path(org): Path<Uuid>,
    memory: Reservation,
    body: Body,
) -> Result<impl IntoResponse> {
    // Asked before the body is read, so that only an admin can make the server hold one this large.
    import::check_allowed(&caller, org).await?;
    let json = upload_of_json(&caller.app, body, Limit::RosterText).await?;
    let roster = memory.run_heavy(|| parse(json)).await?;

    let (lines, reply) = mpsc::channel(2);
    let importing = async move {
        let last_line = run(&caller, org, roster, memory, &lines).await.or_else(|error| {
            spooled(&caller, &ImportEvent::Failed(failure(&error.into_public(), caller.app.now())))
        })?;
        let mut chunks = pin!(last_line.into_chunks());
        while let Some(chunk) = chunks.try_next().await? {
            lines.send(Ok(chunk)).await.map_err(|_| Error::Unavailable("the reader has left"))?;
        }
        Ok::<_, Error>(())
    };
    tokio::spawn(importing.in_current_span());
    let body = Body::from_stream(ReceiverStream::new(reply));
    Ok(([(header::CONTENT_TYPE, "application/x-ndjson")], body))
}

fn parse(json: Spool) -> Result<Import> {
    let import: Import =
        serde_json::from_reader(json.reader().map_err(Error::storage)?).map_err(refuse)?;
    Ok(check_roster_rows(&import.rows).map(|()| import)?)
}

/// Sends the lines of progress, and returns the last line.
async fn run(
    caller: &Caller,
    org: Uuid,
    roster: Import,
    memory: Reservation,
    lines: &mpsc::Sender<Result<Vec<u8>, Infallible>>,
) -> Result<Spool> {
    let (is_dry_run, people) = (roster.dry_run, roster.rows.len());
    let mut report = match import::preview(caller, org, roster, &memory).await? {
        Ok(report) => report,
        Err(bad_lines) => return spooled(caller, &ImportEvent::BadLines(bad_lines)),
    };
    let to_apply = report.plan.take_if(|_| !is_dry_run);
    // The report is large, and the rest may take minutes.
    let owner = caller.clone();
    let done =
        memory.run_heavy(move || spooled(&owner, &ImportEvent::Done(Box::new(report)))).await?;
    memory.end_heavy_work().await;
    let Some(plan) = to_apply else { return Ok(done) };

    confirming::confirm(caller, org, plan).await?;
    let progress = |share: f64| ImportEvent::Progress((people as f64 * share) as usize);
    let report_progress = |share| {
        // A slow reader misses some.
        if share > 0.0 {
            lines.try_send(Ok(format!("{}\n", serde_json::json!(progress(share))).into())).ok();
        }
        ControlFlow::Continue(())
    };
    running::apply(&caller.app, plan, report_progress).await;
    // It is confirmed, so whatever goes wrong from here is no failure of the import.
    match import::outcome(&caller.app, org, plan).await.ok().flatten() {
        Some(outcome) if outcome.state == PlanState::Done && outcome.passed_over.is_empty() => {
            Ok(done)
        }
        Some(outcome) if outcome.state == PlanState::Done => {
            let owner = caller.clone();
            memory.run_heavy(move || spooled(&owner, &with_outcome(done, outcome)?)).await
        }
        other => spooled(caller, &progress(other.map_or(0, |it| it.progress) as f64 / 100.0)),
    }
}

fn with_outcome(done: Spool, outcome: PlanOutcome) -> Result<ImportEvent> {
    let mut event =
        serde_json::from_reader(done.reader().map_err(Error::storage)?).map_err(Error::internal)?;
    if let ImportEvent::Done(report) = &mut event {
        report.follow(outcome);
    }
    Ok(event)
}

fn spooled(caller: &Caller, event: &ImportEvent) -> Result<Spool> {
    Spool::written(&caller.app.config.data, |line| {
        serde_json::to_writer(&mut *line, event)?;
        line.write_all(b"\n")
    })
}

/// The roster as CSV or a workbook.
#[utoipa::path(get, path = "/v1/organizations/{org}/export", responses((status = OK, content(
    (String = "text/csv"), (String = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")))))]
async fn export(
    caller: Caller,
    org: Path<Uuid>,
    wanted: Query<Export>,
    memory: Reservation,
) -> Result<impl IntoResponse> {
    let file = export::run(&caller, org.0, wanted.0, None, &memory).await?;
    let count = [(EXPORTED_ROWS, file.rows.to_string())];
    Ok((count, download(file.file_name, file.media_type, file.bytes)))
}
