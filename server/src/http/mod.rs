//! What all routes share: reading a request, answering a refusal, and observing both.

mod body;
mod connections;
mod credentials;
mod extract;
mod rejection;

use std::time::{Duration, Instant};

use axum::body::HttpBody;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use meander_domain::MeanderError;
use meander_domain::wire::{Done, REQUEST_ID};
use tracing::Instrument;
use uuid::Uuid;

use crate::app::App;
use crate::error::{Error, Result};
use crate::memory::Reservation;
use crate::spool::Spool;

pub use body::{upload, upload_of_json, whole_body};
pub use connections::serve;
pub use credentials::{ProvenKey, Service, credential};
pub use extract::{ClientAddress, Form, Json, Path, Query, refuse};
pub use rejection::{failure, status_of};

pub type Routes = utoipa_axum::router::OpenApiRouter<App>;

/// A handler's answer.
pub type Reply<T> = Result<Json<T>>;

const LONGEST_REQUEST: Duration = Duration::from_secs(120);
const MOST_QUERY_FIELDS: usize = 100;
/// A longer reply waits for its reader on disk.
const LONGEST_REPLY_IN_MEMORY: u64 = 512 << 10;

pub fn done(app: &App) -> Reply<Done> {
    Ok(Json(Done { server_time: app.now() }))
}

/// A file that a browser saves, and never shows.
pub fn download(name: &'static str, media_type: &'static str, bytes: Vec<u8>) -> Response {
    let disposition = format!(r#"attachment; filename="{name}""#);
    ([(header::CONTENT_TYPE, media_type), (header::CONTENT_DISPOSITION, &disposition)], bytes)
        .into_response()
}

/// Runs each request in a span, under the id that the device gave it or else a new one.
pub async fn observe(State(app): State<App>, request: Request, next: Next) -> Response {
    // Only a UUID is taken, so that a caller can put nothing else in the log.
    let given = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok()?.parse().ok());
    let request_id: Uuid = given.unwrap_or_else(Uuid::new_v4);
    let span = tracing::error_span!("request", %request_id);
    let mut response = answer(&app, request, next).instrument(span).await;
    if let Ok(id) = HeaderValue::try_from(request_id.to_string()) {
        response.headers_mut().insert(REQUEST_ID, id);
    }
    response
}

/// Times out, logs and counts a request. Only the route's pattern is recorded, never its URL.
async fn answer(app: &App, request: Request, next: Next) -> Response {
    let route =
        request.extensions().get::<MatchedPath>().map_or("unknown", MatchedPath::as_str).to_owned();
    let method = request.method().clone();
    let started = Instant::now();
    let outcome = tokio::time::timeout(LONGEST_REQUEST, within_budget(app, request, next)).await;
    let outcome = outcome.unwrap_or_else(|_| Err(Error::Unavailable("the request timed out")));
    let mut response = outcome.into_response();

    let refusal = response.extensions_mut().remove::<MeanderError>();
    if let Some(error) = &refusal {
        response = rejection::render(error, app.now(), &route);
        if response.status().is_server_error() {
            tracing::error!(route, error = error.to_string());
        }
    }
    let caching = response.headers_mut().entry(header::CACHE_CONTROL);
    caching.or_insert(HeaderValue::from_static("no-store"));

    let status = response.status().as_u16();
    let took = started.elapsed();
    let known = [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];
    let method = if known.contains(&method) { method.as_str() } else { "other" };
    let code = refusal.map(|it| it.code());
    tracing::info!(method, route, status, code, ms = took.as_millis());
    app.metrics.record(&route, status, took);
    response
}

/// Gives the request its room in memory, and takes it back once the reply needs none.
async fn within_budget(app: &App, mut request: Request, next: Next) -> Result<Response> {
    if request.uri().query().is_some_and(|it| it.split('&').count() > MOST_QUERY_FIELDS) {
        return Err(Error::invalid("a query has at most 100 fields"));
    }
    let memory = Reservation::default();
    request.extensions_mut().insert(memory.clone());
    let (mut reply, body) = next.run(request).await.into_parts();
    let Some(length) = body.size_hint().exact().filter(|it| *it > LONGEST_REPLY_IN_MEMORY) else {
        return Ok(Response::from_parts(reply, body));
    };
    let bytes = axum::body::to_bytes(body, usize::MAX).await.map_err(Error::internal)?;
    let spool = Spool::new(&app.config.data).append(bytes).await?;
    reply.headers.insert(header::CONTENT_LENGTH, length.into());
    Ok(Response::from_parts(reply, spool.into_body()))
}
