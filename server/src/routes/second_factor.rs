//! One-time codes, for the admin surface.

use axum::Json;
use utoipa_axum::routes;

use super::Routes;
use crate::actions::{Caller, second_factor};
use crate::api::{Affected, CodeEnrolment, RecoveryCodes, SecondFactor, Subject};
use crate::http::{Payload, Reply};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(enrol_codes))
        .routes(routes!(give_second_factor))
        .routes(routes!(reset_second_factor))
}

/// Makes a secret for an authenticator app.
#[utoipa::path(post, path = "/v1/me/code-enrolments", responses((status = OK, body = CodeEnrolment)))]
async fn enrol_codes(caller: Caller) -> Reply<CodeEnrolment> {
    Ok(Json(second_factor::enrol(&caller, None).await?))
}

/// Gives this session its second factor.
#[utoipa::path(post, path = "/v1/me/second-factor", request_body = SecondFactor, responses((status = OK, body = RecoveryCodes)))]
async fn give_second_factor(
    caller: Caller,
    Payload(given): Payload<SecondFactor>,
) -> Reply<RecoveryCodes> {
    Ok(Json(second_factor::give(&caller, given).await?))
}

/// Lets someone who has lost their codes enrol anew. Global admins only.
#[utoipa::path(post, path = "/v1/second-factor-resets", request_body = Subject, responses((status = OK, body = Affected)))]
async fn reset_second_factor(
    caller: Caller,
    Payload(subject): Payload<Subject>,
) -> Reply<Affected> {
    Ok(Json(second_factor::reset(&caller, subject).await?))
}
