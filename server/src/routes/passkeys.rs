//! Passkeys: adding, listing and removing them, and signing in with one.

use meander_domain::wire::{NewPasskey, PasskeyChallenge, Passkeys};
use utoipa_axum::routes;
use uuid::Uuid;

use crate::actions::Caller;
use crate::actions::authentication::webauthn;
use crate::app::App;
use crate::http::{ClientAddress, Json, Path, Reply, Routes};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(challenge_sign_in))
        .routes(routes!(challenge_registration))
        .routes(routes!(list_passkeys, add_passkey))
        .routes(routes!(remove_passkey))
}

/// Begins a sign-in by any passkey that the person picks.
#[utoipa::path(post, path = "/v1/passkey-challenges", responses((status = OK, body = PasskeyChallenge)))]
async fn challenge_sign_in(app: App, address: ClientAddress) -> Reply<PasskeyChallenge> {
    Ok(Json(webauthn::challenge_sign_in(&app, address.0).await?))
}

/// Begins to add a passkey to the caller's account.
#[utoipa::path(post, path = "/v1/me/passkey-challenges", responses((status = OK, body = PasskeyChallenge)))]
async fn challenge_registration(caller: Caller) -> Reply<PasskeyChallenge> {
    Ok(Json(webauthn::challenge_registration(&caller).await?))
}

/// The caller's passkeys.
#[utoipa::path(get, path = "/v1/me/passkeys", responses((status = OK, body = Passkeys)))]
async fn list_passkeys(caller: Caller) -> Reply<Passkeys> {
    Ok(Json(webauthn::list_passkeys(&caller).await?))
}

/// Adds the passkey that answers a challenge.
#[utoipa::path(post, path = "/v1/me/passkeys", responses((status = OK, body = Passkeys)))]
async fn add_passkey(caller: Caller, new: Json<NewPasskey>) -> Reply<Passkeys> {
    Ok(Json(webauthn::add_passkey(&caller, new.0).await?))
}

/// Removes a passkey. Returns those that are left.
#[utoipa::path(delete, path = "/v1/me/passkeys/{passkey}", responses((status = OK, body = Passkeys)))]
async fn remove_passkey(caller: Caller, id: Path<Uuid>) -> Reply<Passkeys> {
    Ok(Json(webauthn::remove_passkey(&caller, id.0).await?))
}
