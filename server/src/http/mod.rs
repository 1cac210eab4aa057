//! What all routes share: reading a request, answering a refusal, and observing both.

mod extract;
pub mod metrics;
mod rejection;

use std::time::{Duration, Instant};

use axum::Json;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use meander_domain::MeanderError;
use meander_domain::wire::Done;

pub use extract::{ClientAddress, Form, Path, Payload, Query};
pub use rejection::{Rejection, failure};

use crate::app::App;

/// A handler's answer.
pub type Reply<T> = Result<Json<T>, Rejection>;

const LONGEST_REQUEST: Duration = Duration::from_secs(120);

pub fn done(app: &App) -> Reply<Done> {
    Ok(Json(Done { server_time: app.now() }))
}

/// Times out, logs and counts each request. Only the route's pattern is recorded, never its URL.
pub async fn observe(State(app): State<App>, request: Request, next: Next) -> Response {
    let route =
        request.extensions().get::<MatchedPath>().map_or("unknown", MatchedPath::as_str).to_owned();
    let (method, started) = (request.method().clone(), Instant::now());
    let mut response =
        tokio::time::timeout(LONGEST_REQUEST, next.run(request)).await.unwrap_or_else(|_| {
            Rejection(MeanderError::offline("the request timed out")).into_response()
        });

    let refusal = response.extensions_mut().remove::<Rejection>().map(|rejection| rejection.0);
    if let Some(error) = &refusal {
        response = rejection::render(error, app.now(), &route);
        if response.status().is_server_error() {
            tracing::error!(route, error = error.to_string());
        }
    }
    response
        .headers_mut()
        .entry(header::CACHE_CONTROL)
        .or_insert(HeaderValue::from_static("no-store"));

    let (status, took) = (response.status().as_u16(), started.elapsed());
    let known = [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];
    let method = if known.contains(&method) { method.as_str() } else { "other" };
    tracing::info!(
        method,
        route,
        status,
        code = refusal.map(|it| it.code()),
        ms = took.as_millis()
    );
    app.metrics.record(&route, status, took);
    response
}
