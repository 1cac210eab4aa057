//! What other Meander services, and monitoring, ask for.

use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use meander_domain::wire::TokenForm;
use serde_json::Value;
use utoipa_axum::routes;

use super::Routes;
use crate::actions::operations::services;
use crate::api::{Absence, After, InactiveUser, List, Period, ReportedMembership};
use crate::app::App;
use crate::http::{Form, Query, Rejection, Reply, Service};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(introspect))
        .routes(routes!(bufdir_memberships))
        .routes(routes!(inactive_users))
        .routes(routes!(metrics))
}

/// Whether an access token's session is live (RFC 7662), and what its holder may do now.
#[utoipa::path(post, path = "/v1/services/introspect", request_body(content = TokenForm, content_type = "application/x-www-form-urlencoded"), responses((status = OK, body = Object)))]
async fn introspect(
    State(app): State<App>,
    _: Service,
    Form(request): Form<TokenForm>,
) -> Reply<Value> {
    Ok(Json(services::introspect(&app, request).await?))
}

/// The memberships that count in a period, each for the time that it was live. No test organisation does.
#[utoipa::path(get, path = "/v1/services/bufdir-memberships", params(Period, After), responses((status = OK, body = List<ReportedMembership>)))]
async fn bufdir_memberships(
    State(app): State<App>,
    _: Service,
    Query(period): Query<Period>,
    Query(After { after }): Query<After>,
) -> Reply<List<ReportedMembership>> {
    Ok(Json(services::bufdir_memberships(&app, period, after).await?))
}

/// The active users who have not signed in or resumed for a number of days.
#[utoipa::path(get, path = "/v1/services/inactive-users", params(Absence, After), responses((status = OK, body = List<InactiveUser>)))]
async fn inactive_users(
    State(app): State<App>,
    _: Service,
    Query(request): Query<Absence>,
    Query(After { after }): Query<After>,
) -> Reply<List<InactiveUser>> {
    Ok(Json(services::inactive_users(&app, request, after).await?))
}

/// Prometheus metrics.
#[utoipa::path(get, path = "/metrics", responses((status = OK, body = String, content_type = "application/openmetrics-text")))]
async fn metrics(State(app): State<App>, _: Service) -> Result<impl IntoResponse, Rejection> {
    let kind = "application/openmetrics-text; version=1.0.0; charset=utf-8";
    Ok(([(header::CONTENT_TYPE, kind)], services::metrics(&app).await?))
}
