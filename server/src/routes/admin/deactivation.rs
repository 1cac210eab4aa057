//! Deactivation, and the summary that comes before it.

use axum::Json;
use utoipa_axum::routes;

use super::{In, Routes};
use crate::actions::Caller;
use crate::actions::membership::deactivation;
use crate::api::{Deactivation, Subject};
use crate::http::{Path, Payload, Reply};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(deactivate))
}

/// Sums up what ending a membership touches, and with `confirm` ends it.
/// On the platform it is the whole account.
#[utoipa::path(post, path = "/v1/organizations/{org}/deactivate", params(In), request_body = Subject, responses((status = OK, body = Deactivation)))]
async fn deactivate(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(subject): Payload<Subject>,
) -> Reply<Deactivation> {
    Ok(Json(deactivation::deactivate(&caller, org, subject).await?))
}
