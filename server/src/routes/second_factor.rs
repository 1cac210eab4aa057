//! One-time codes, and proving again who one is.

use meander_domain::wire::{Done, FreshProof};
use utoipa_axum::routes;

use crate::actions::Caller;
use crate::actions::authentication::{factor_resets, proving, second_factor};
use crate::api::{CodeEnrolment, FactorReset, RecoveryCodes, SecondFactor, Subject};
use crate::http::{ClientAddress, Json, Reply, Routes, done};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(prove))
        .routes(routes!(enrol_codes))
        .routes(routes!(give_second_factor))
        .routes(routes!(reset_second_factor))
}

/// A fresh proof of who the caller is, by any credential and perhaps a one-time code.
#[utoipa::path(post, path = "/v1/me/proofs", responses((status = OK, body = Done)))]
async fn prove(
    caller: Caller,
    address: ClientAddress,
    Json(FreshProof { credential, code, flow_proof }): Json<FreshProof>,
) -> Reply<Done> {
    let mut flow_key = None;
    if let Some(proof) = flow_proof {
        flow_key =
            Some(caller.app.proofs.consume_enclosed(proof.expose(), FreshProof::PATH).await?);
    }
    proving::prove(&caller, address.0, flow_key, credential, code).await?;
    done(&caller.app)
}

/// Makes a secret for an authenticator app.
#[utoipa::path(post, path = "/v1/me/code-enrolments", responses((status = OK, body = CodeEnrolment)))]
async fn enrol_codes(caller: Caller) -> Reply<CodeEnrolment> {
    Ok(Json(second_factor::enrol(&caller, None).await?))
}

/// Gives this session its second factor.
#[utoipa::path(post, path = "/v1/me/second-factor", responses((status = OK, body = RecoveryCodes)))]
async fn give_second_factor(caller: Caller, given: Json<SecondFactor>) -> Reply<RecoveryCodes> {
    Ok(Json(second_factor::give(&caller, given.0).await?))
}

/// Removes all of someone's second factors, so that they can enrol anew. Global admins only.
#[utoipa::path(post, path = "/v1/second-factor-resets", responses((status = OK, body = FactorReset)))]
async fn reset_second_factor(caller: Caller, subject: Json<Subject>) -> Reply<FactorReset> {
    Ok(Json(factor_resets::reset(&caller, subject.0).await?))
}
