//! One-time codes, and proving again who one is.

use axum::Json;
use meander_domain::wire::{Done, FreshProof};
use utoipa_axum::routes;

use super::Routes;
use crate::actions::Caller;
use crate::actions::authentication::{factor_resets, proving, second_factor};
use crate::api::{CodeEnrolment, FactorReset, RecoveryCodes, SecondFactor, Subject};
use crate::http::{ClientAddress, Payload, Reply, done};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(prove))
        .routes(routes!(enrol_codes))
        .routes(routes!(give_second_factor))
        .routes(routes!(reset_second_factor))
}

/// A fresh proof of who the caller is, by any credential and perhaps a one-time code.
#[utoipa::path(post, path = "/v1/me/proofs", request_body = FreshProof, responses((status = OK, body = Done)))]
async fn prove(
    caller: Caller,
    ClientAddress(address): ClientAddress,
    Payload(FreshProof { credential, code, visit_proof }): Payload<FreshProof>,
) -> Reply<Done> {
    let mut visit_key = None;
    if let Some(proof) = visit_proof {
        visit_key =
            Some(caller.app.proofs.consume_enclosed(proof.expose(), FreshProof::PATH).await?);
    }
    proving::prove(&caller, address, visit_key, credential, code).await?;
    done(&caller.app)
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

/// Removes all of someone's second factors, so that they can enrol anew. Global admins only.
#[utoipa::path(post, path = "/v1/second-factor-resets", request_body = Subject, responses((status = OK, body = FactorReset)))]
async fn reset_second_factor(
    caller: Caller,
    Payload(subject): Payload<Subject>,
) -> Reply<FactorReset> {
    Ok(Json(factor_resets::reset(&caller, subject).await?))
}
