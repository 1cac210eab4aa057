//! Changes to a whole account, which reach beyond one organisation.

use axum::Json;
use utoipa_axum::routes;

use super::{In, Routes};
use crate::actions::{Caller, holds};
use crate::api::{Affected, Subject};
use crate::http::{Path, Payload, Reply};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(suspend)).routes(routes!(reinstate)).routes(routes!(make_primary))
}

/// Holds an account for a security review, and ends its sessions.
#[utoipa::path(post, path = "/v1/organizations/{org}/suspend", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn suspend(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(subject): Payload<Subject>,
) -> Reply<Affected> {
    Ok(Json(holds::suspend(&caller, org, subject).await?))
}

/// Ends a suspension. What a global admin has suspended or deactivated, only one can open again.
#[utoipa::path(post, path = "/v1/organizations/{org}/reinstate", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn reinstate(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(subject): Payload<Subject>,
) -> Reply<Affected> {
    Ok(Json(holds::reinstate(&caller, org, subject).await?))
}

/// Makes this a member's primary organisation. Global admins only.
#[utoipa::path(post, path = "/v1/organizations/{org}/primary", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn make_primary(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(subject): Payload<Subject>,
) -> Reply<Affected> {
    Ok(Json(holds::make_primary(&caller, org, subject).await?))
}
