//! A whole roster, in and out.

use std::convert::Infallible;
use std::ops::ControlFlow;

use axum::body::Body;
use axum::extract::{DefaultBodyLimit, FromRequest, Request};
use axum::http::header;
use axum::response::IntoResponse;
use meander_domain::{Limit, MeanderError, Result};
use tokio::sync::mpsc;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tracing::Instrument;
use utoipa_axum::routes;

use super::{In, Routes};
use crate::actions::{Caller, export, import};
use crate::api::{EXPORTED_ROWS, Export};
use crate::api::{Import, ImportEvent};
use crate::http::{Path, Payload, Rejection, failure};
use crate::http::{Query, download};

pub fn routes() -> Routes {
    // JSON names each column on every row, so it is larger than the file that it came from.
    Routes::new()
        .routes(routes!(import))
        .routes(routes!(export))
        .layer(DefaultBodyLimit::max(2 * Limit::RosterBytes.most()))
}

/// Invites those on a roster who are new, and with `update` corrects the others. The reply is a line of JSON per event.
#[utoipa::path(post, path = "/v1/organizations/{org}/import", params(In), request_body = Import, responses((status = OK, body = ImportEvent, content_type = "application/x-ndjson")))]
async fn import(
    caller: Caller,
    Path(In { org }): Path<In>,
    request: Request,
) -> Result<impl IntoResponse, Rejection> {
    // Asked before the body is read, so that only an admin can make the server hold one this large.
    import::check_allowed(&caller, org).await?;
    let Payload(roster): Payload<Import> =
        Payload::from_request(request, &caller.app).await.map_err(|refusal| match refusal.0 {
            MeanderError::LimitExceeded { .. } => Limit::RosterBytes.into(),
            MeanderError::InvalidArgument { detail }
                if detail.contains(&MeanderError::from(Limit::RosterRows).to_string()) =>
            {
                Limit::RosterRows.into()
            }
            other => other,
        })?;

    let (events, reply) = mpsc::unbounded_channel();
    let importing = async move {
        let progress = events.clone();
        let report_progress = move |done| {
            progress.send(ImportEvent::Progress(done)).ok();
            ControlFlow::Continue(())
        };
        let outcome = import::run(&caller, org, roster, report_progress);
        let failed = |error| ImportEvent::Failed(failure(&error, caller.app.now()));
        events.send(outcome.await.unwrap_or_else(failed)).ok();
    };
    tokio::spawn(importing.in_current_span());
    let lines = UnboundedReceiverStream::new(reply)
        .map(|event| Ok::<_, Infallible>(serde_json::to_string(&event).unwrap_or_default() + "\n"));
    Ok(([(header::CONTENT_TYPE, "application/x-ndjson")], Body::from_stream(lines)))
}

/// The roster as CSV or a workbook.
#[utoipa::path(get, path = "/v1/organizations/{org}/export", params(In, Export), responses((status = OK, content(
    (String = "text/csv"), (String = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")))))]
async fn export(
    caller: Caller,
    Path(In { org }): Path<In>,
    Query(wanted): Query<Export>,
) -> Result<impl IntoResponse, Rejection> {
    let file = export::run(&caller, org, wanted).await?;
    Ok((
        [(EXPORTED_ROWS, file.rows.to_string())],
        download(file.file_name, file.media_type, file.bytes),
    ))
}
