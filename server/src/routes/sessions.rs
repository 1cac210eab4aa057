//! Beginning, renewing and ending a session.

use axum::Json;
use axum::extract::State;
use meander_domain::wire::{
    AccessToken, Done, InstallationChallenge, InstallationProof, Refresh, SignIn, SignedIn,
    TokenForm,
};
use utoipa_axum::routes;

use super::Routes;
use crate::actions::authentication::sign_in;
use crate::app::App;
use crate::http::{ClientAddress, Form, Payload, ProvenKey, Reply, done};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(sign_in))
        .routes(routes!(refresh))
        .routes(routes!(revoke))
        .routes(routes!(prove_installation))
}

/// Signs in. The session is bound to the key of the request's DPoP proof.
#[utoipa::path(post, path = "/v1/sessions", request_body = SignIn, responses((status = OK, body = SignedIn)))]
async fn sign_in(
    State(app): State<App>,
    ClientAddress(address): ClientAddress,
    ProvenKey(key): ProvenKey,
    Payload(request): Payload<SignIn>,
) -> Reply<SignedIn> {
    Ok(Json(sign_in::sign_in(&app, address, key, request).await?))
}

/// Renews an access token. This is where an unlocked device learns that its session has ended.
#[utoipa::path(post, path = "/v1/token", request_body(content = Refresh, content_type = "application/x-www-form-urlencoded"), responses((status = OK, body = AccessToken)))]
async fn refresh(
    State(app): State<App>,
    ProvenKey(key): ProvenKey,
    Form(request): Form<Refresh>,
) -> Reply<AccessToken> {
    Ok(Json(sign_in::refresh(&app, key, request).await?))
}

/// Revokes (RFC 7009). A refresh token ends its session. A revocation token signs the whole device
/// out, and withdraws its keys. An unknown token is no error.
#[utoipa::path(post, path = "/v1/revoke", request_body(content = TokenForm, content_type = "application/x-www-form-urlencoded"), responses((status = OK, body = Done)))]
async fn revoke(State(app): State<App>, Form(request): Form<TokenForm>) -> Reply<Done> {
    sign_in::revoke(&app, request).await?;
    done(&app)
}

/// Shows a device that has been given this URL that this server issued its session.
#[utoipa::path(post, path = "/v1/installation-proofs", request_body = InstallationChallenge, responses((status = OK, body = InstallationProof)))]
async fn prove_installation(
    State(app): State<App>,
    Payload(challenge): Payload<InstallationChallenge>,
) -> Reply<InstallationProof> {
    Ok(Json(sign_in::prove_installation(&app, challenge).await?))
}
