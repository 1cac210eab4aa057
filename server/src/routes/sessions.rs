//! Beginning, renewing and ending a session.

use meander_domain::wire::{
    AccessToken, Done, InstallationChallenge, InstallationProof, Refresh, SignIn, SignedIn,
    TokenForm,
};
use utoipa_axum::routes;

use crate::actions::authentication::sign_in;
use crate::app::App;
use crate::http::{ClientAddress, Form, Json, ProvenKey, Reply, Routes, done};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(sign_in))
        .routes(routes!(refresh))
        .routes(routes!(revoke))
        .routes(routes!(prove_installation))
}

/// Signs in. The session is bound to the key of the request's DPoP proof.
#[utoipa::path(post, path = "/v1/sessions", responses((status = OK, body = SignedIn)))]
async fn sign_in(
    app: App,
    address: ClientAddress,
    key: ProvenKey,
    request: Json<SignIn>,
) -> Reply<SignedIn> {
    Ok(Json(sign_in::sign_in(&app, address.0, key.0, request.0).await?))
}

/// Renews an access token. This is where an unlocked device learns that its session has ended.
#[utoipa::path(post, path = "/v1/token", responses((status = OK, body = AccessToken)))]
async fn refresh(app: App, key: ProvenKey, request: Form<Refresh>) -> Reply<AccessToken> {
    Ok(Json(sign_in::refresh(&app, key.0, request.0).await?))
}

/// Revokes (RFC 7009). A refresh token ends its session. A revocation token signs the whole device
/// out, and withdraws its keys. An unknown token is no error.
#[utoipa::path(post, path = "/v1/revoke", responses((status = OK, body = Done)))]
async fn revoke(app: App, request: Form<TokenForm>) -> Reply<Done> {
    sign_in::revoke(&app, request.0).await?;
    done(&app)
}

/// Shows a device that has been given this URL that this server issued its session.
#[utoipa::path(post, path = "/v1/installation-proofs", responses((status = OK, body = InstallationProof)))]
async fn prove_installation(
    app: App,
    challenge: Json<InstallationChallenge>,
) -> Reply<InstallationProof> {
    Ok(Json(sign_in::prove_installation(&app, challenge.0).await?))
}
