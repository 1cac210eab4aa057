//! What other Meander services, and monitoring, ask for.

use axum::http::header;
use axum::response::IntoResponse;
use meander_domain::wire::TokenForm;
use serde_json::Value;
use utoipa_axum::routes;

use crate::actions::operations::services;
use crate::api::{Absence, After, InactiveUser, List, Period, ReportedMembership};
use crate::app::App;
use crate::error::Result;
use crate::http::{Form, Json, Query, Reply, Routes, Service};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(introspect))
        .routes(routes!(bufdir_memberships))
        .routes(routes!(inactive_users))
        .routes(routes!(metrics))
}

/// Whether an access token's session is live (RFC 7662), and what its holder may do now.
#[utoipa::path(post, path = "/v1/services/introspect", responses((status = OK, body = Object)))]
async fn introspect(app: App, _: Service, request: Form<TokenForm>) -> Reply<Value> {
    Ok(Json(services::introspect(&app, request.0).await?))
}

/// Each stretch for which someone was an active peer mentor in a period. No test organisation counts.
#[utoipa::path(get, path = "/v1/services/bufdir-memberships",
    responses((status = OK, body = List<ReportedMembership>)))]
async fn bufdir_memberships(
    app: App,
    _: Service,
    period: Query<Period>,
    Query(After { after }): Query<After>,
) -> Reply<List<ReportedMembership>> {
    Ok(Json(services::bufdir_memberships(&app, period.0, after).await?))
}

/// The active users who have not signed in or resumed for a number of days.
#[utoipa::path(get, path = "/v1/services/inactive-users", responses((status = OK, body = List<InactiveUser>)))]
async fn inactive_users(
    app: App,
    _: Service,
    request: Query<Absence>,
    Query(After { after }): Query<After>,
) -> Reply<List<InactiveUser>> {
    Ok(Json(services::inactive_users(&app, request.0, after).await?))
}

/// Prometheus metrics.
#[utoipa::path(get, path = "/metrics",
    responses((status = OK, body = String, content_type = "application/openmetrics-text")))]
async fn metrics(app: App, _: Service) -> Result<impl IntoResponse> {
    let kind = "application/openmetrics-text; version=1.0.0; charset=utf-8";
    Ok(([(header::CONTENT_TYPE, kind)], services::metrics(&app).await?))
}
