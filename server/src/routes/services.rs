//! What other Meander services, and monitoring, ask for.

use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use meander_domain::wire::TokenForm;
use meander_domain::{DAY, MeanderError, Seat, Timestamp};
use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::Routes;
use crate::api::{After, InactiveUser, List, PAGE, ReportedMembership};
use crate::app::App;
use crate::auth::{Actor, Service, tokens};
use crate::db::params;
use crate::http::{Form, Query, Rejection, Reply};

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
    Form(TokenForm { token }): Form<TokenForm>,
) -> Reply<Value> {
    let described = app.read(move |tx| {
        let claims = tokens::verify(&tx.app, token.expose())?;
        let account = Actor::load(tx, claims.sid)?.account;
        let identity = account.identity(claims.surface, claims.org);
        let seat = identity.organization.as_ref().and_then(|it| account.seat(it.id));
        let mut answer = json!(claims);
        (answer["active"], answer["token_type"]) = (json!(true), json!("DPoP"));
        answer["org"] =
            json!(identity.access.effective_role.and(identity.organization).map(|it| it.id));
        answer["role"] = json!(identity.access.effective_role);
        answer["leads"] = json!(seat.map(Seat::scope));
        answer["permissions"] = json!(identity.access.permissions);
        Ok(answer)
    });
    match described.await {
        Err(MeanderError::InvalidToken) => Ok(Json(json!({ "active": false }))),
        answer => Ok(Json(answer?)),
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Period {
    /// The period's start.
    from: Timestamp,
    /// Its end, which is not part of it.
    until: Timestamp,
}

/// The memberships that count in a period, each for the time that it was live. No test organisation does.
#[utoipa::path(get, path = "/v1/services/bufdir-memberships", params(Period, After), responses((status = OK, body = List<ReportedMembership>)))]
async fn bufdir_memberships(
    State(app): State<App>,
    _: Service,
    Query(period): Query<Period>,
    Query(After { after }): Query<After>,
) -> Reply<List<ReportedMembership>> {
    if period.until <= period.from {
        return Err(MeanderError::invalid("until must be after from").into());
    }
    let stretches = app.read(move |tx| {
        tx.all(
            "SELECT p.id, p.membership_id, m.user_id, m.organization_id, m.associations,
                    CASE WHEN p.started_at > $1 THEN p.started_at ELSE $1 END AS counts_from,
                    CASE WHEN p.ended_at < $2 THEN p.ended_at ELSE $2 END AS counts_until
             FROM membership_periods p
             JOIN memberships m ON m.id = p.membership_id
             JOIN organizations o ON o.id = m.organization_id
             WHERE o.is_test = 0 AND p.started_at < $2 AND (p.ended_at IS NULL OR p.ended_at > $1)
               AND p.id > $3
             ORDER BY p.id LIMIT $4",
            params![period.from, period.until, after, PAGE],
        )
    });
    Ok(Json(List::page(stretches.await?, |it: &ReportedMembership| it.id)))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Absence {
    /// For at least how many days.
    days: u16,
}

/// The active users who have not signed in or resumed for a number of days.
#[utoipa::path(get, path = "/v1/services/inactive-users", params(Absence, After), responses((status = OK, body = List<InactiveUser>)))]
async fn inactive_users(
    State(app): State<App>,
    _: Service,
    Query(Absence { days }): Query<Absence>,
    Query(After { after }): Query<After>,
) -> Reply<List<InactiveUser>> {
    let users = app.read(move |tx| {
        tx.all(
            "SELECT id, last_login_at FROM users
             WHERE status = 'active' AND COALESCE(last_login_at, created_at) <= $1 AND id > $2
             ORDER BY id LIMIT $3",
            params![tx.now - DAY * days.into(), after, PAGE],
        )
    });
    Ok(Json(List::page(users.await?, |it: &InactiveUser| it.id)))
}

/// Prometheus metrics.
#[utoipa::path(get, path = "/metrics", responses((status = OK, body = String)))]
async fn metrics(State(app): State<App>, _: Service) -> Result<impl IntoResponse, Rejection> {
    let (queued,) = app.read(|tx| tx.one("SELECT COUNT(*) FROM notifications", &[])).await?;
    app.metrics.queued_notifications.set(queued);
    let kind = "application/openmetrics-text; version=1.0.0; charset=utf-8";
    Ok(([(header::CONTENT_TYPE, kind)], app.metrics.render()?))
}
