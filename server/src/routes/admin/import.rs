//! A whole roster, in and out.

use std::ops::ControlFlow;
use std::pin::pin;

use axum::body::Body;
use axum::http::header;
use axum::response::IntoResponse;
use futures_util::TryStreamExt;
use meander_domain::wire::check_roster_rows;
use meander_domain::{Limit, MeanderError, Result};
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tracing::Instrument;
use utoipa_axum::routes;
use uuid::Uuid;

use super::{In, Routes};
use crate::actions::Caller;
use crate::actions::rosters::{export, import};
use crate::api::{EXPORTED_ROWS, Export, Import, ImportEvent};
use crate::http::{Path, Query, Rejection, download, failure, refuse, upload_of_json};
use crate::memory::Room;
use crate::spool::Spool;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(import)).routes(routes!(export))
}

/// Invites those on a roster who are new, and with `update` corrects the others. The reply is a line of JSON per event.
#[utoipa::path(post, path = "/v1/organizations/{org}/import", params(In), request_body = Import, responses((status = OK, body = ImportEvent, content_type = "application/x-ndjson")))]
async fn import(
    caller: Caller,
    Path(In { org }): Path<In>,
    room: Room,
    body: Body,
) -> Result<impl IntoResponse, Rejection> {
    // Asked before the body is read, so that only an admin can make the server hold one this large.
    import::check_allowed(&caller, org).await?;
    let json = upload_of_json(&caller.app, body, Limit::RosterText).await?;
    let roster = room.in_turn(|| parse(json)).await?;

    let (lines, reply) = mpsc::channel(2);
    let importing = async move {
        let last_line = run(&caller, org, roster, room, &lines).await.or_else(|error| {
            spooled(&caller, &ImportEvent::Failed(failure(&error, caller.app.now())))
        })?;
        let mut chunks = pin!(last_line.into_chunks());
        while let Some(chunk) = chunks.try_next().await? {
            lines.send(Ok(chunk)).await.map_err(MeanderError::offline)?;
        }
        Ok::<_, MeanderError>(())
    };
    tokio::spawn(importing.in_current_span());
    Ok((
        [(header::CONTENT_TYPE, "application/x-ndjson")],
        Body::from_stream(ReceiverStream::new(reply)),
    ))
}

fn parse(json: Spool) -> Result<Import> {
    let import: Import =
        serde_json::from_reader(json.reader().map_err(MeanderError::storage)?).map_err(refuse)?;
    check_roster_rows(&import.rows).map(|()| import)
}

/// Sends the lines of progress, and returns the last line.
async fn run(
    caller: &Caller,
    org: Uuid,
    roster: Import,
    room: Room,
    lines: &mpsc::Sender<Result<Vec<u8>>>,
) -> Result<Spool> {
    let (report, accepted) = match import::accept(caller, org, roster, &room).await? {
        Ok(accepted) => accepted,
        Err(bad_lines) => return spooled(caller, &ImportEvent::BadLines(bad_lines)),
    };
    // The report is large, and the rest may take minutes.
    let owner = caller.clone();
    let done = room.in_turn(move || spooled(&owner, &ImportEvent::Done(Box::new(report)))).await;
    room.end_turn().await;
    let report_progress = |done| {
        // A slow reader misses some.
        lines
            .try_send(Ok(format!("{}\n", serde_json::json!(ImportEvent::Progress(done))).into()))
            .ok();
        ControlFlow::Continue(())
    };
    match accepted.apply(&caller.app, report_progress).await {
        Ok(()) => done,
        Err(count) => spooled(caller, &ImportEvent::Progress(count)),
    }
}

fn spooled(caller: &Caller, event: &ImportEvent) -> Result<Spool> {
    Spool::written(&caller.app.config.data, |line| {
        serde_json::to_writer(&mut *line, event)?;
        line.write_all(b"\n")
    })
}

/// The roster as CSV or a workbook.
#[utoipa::path(get, path = "/v1/organizations/{org}/export", params(In, Export), responses((status = OK, content(
    (String = "text/csv"), (String = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")))))]
async fn export(
    caller: Caller,
    Path(In { org }): Path<In>,
    Query(wanted): Query<Export>,
    room: Room,
) -> Result<impl IntoResponse, Rejection> {
    let file = export::run(&caller, org, wanted, &room).await?;
    Ok((
        [(EXPORTED_ROWS, file.rows.to_string())],
        download(file.file_name, file.media_type, file.bytes),
    ))
}
