//! Invites a whole roster in one transaction.

use std::convert::Infallible;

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
use crate::actions::{Caller, import};
use crate::api::{Import, ImportEvent};
use crate::http::{Path, Payload, Rejection, failure};

pub fn routes() -> Routes {
    // JSON names each column on every row, so it is larger than the file that it came from.
    Routes::new()
        .routes(routes!(import))
        .layer(DefaultBodyLimit::max(2 * Limit::RosterBytes.most()))
}

/// Invites everyone on a roster who has no membership yet. The reply is a line of JSON per event.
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
            other => other,
        })?;
    Limit::RosterRows.check(roster.rows.len())?;

    let (events, reply) = mpsc::unbounded_channel();
    let importing = async move {
        let progress = events.clone();
        let report_progress = move |done| drop(progress.send(ImportEvent::Progress(done)));
        let outcome = import::run(&caller, org, roster, report_progress);
        let failed = |error| ImportEvent::Failed(failure(&error, caller.app.now()));
        events.send(outcome.await.unwrap_or_else(failed)).ok();
    };
    tokio::spawn(importing.in_current_span());
    let lines = UnboundedReceiverStream::new(reply)
        .map(|event| Ok::<_, Infallible>(serde_json::to_string(&event).unwrap_or_default() + "\n"));
    Ok(([(header::CONTENT_TYPE, "application/x-ndjson")], Body::from_stream(lines)))
}
