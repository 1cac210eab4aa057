//! A person's devices, and their end-to-end keys.

use meander_domain::wire::{Devices, Done, KeyChallenge, KeyOffer, KeyProof};
use utoipa_axum::routes;
use uuid::Uuid;

use crate::actions::Caller;
use crate::actions::people::own_devices;
use crate::http::{Json, Path, Reply, Routes, done};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_devices, revoke_other_devices))
        .routes(routes!(revoke_device))
        .routes(routes!(offer_keys))
        .routes(routes!(prove_keys))
}

/// The caller's devices.
#[utoipa::path(get, path = "/v1/me/devices", responses((status = OK, body = Devices)))]
async fn list_devices(caller: Caller) -> Reply<Devices> {
    Ok(Json(own_devices::list_devices(&caller).await?))
}

/// Signs one device out, and withdraws its keys. Returns those that are left.
#[utoipa::path(delete, path = "/v1/me/devices/{device}", responses((status = OK, body = Devices)))]
async fn revoke_device(caller: Caller, id: Path<Uuid>) -> Reply<Devices> {
    Ok(Json(own_devices::revoke_device(&caller, id.0).await?))
}

/// Revokes every device but the caller's own.
#[utoipa::path(delete, path = "/v1/me/devices", responses((status = OK, body = Devices)))]
async fn revoke_other_devices(caller: Caller) -> Reply<Devices> {
    Ok(Json(own_devices::revoke_other_devices(&caller).await?))
}

/// Offers new end-to-end keys for the caller's device.
#[utoipa::path(post, path = "/v1/me/keys", responses((status = OK, body = KeyChallenge)))]
async fn offer_keys(caller: Caller, offer: Json<KeyOffer>) -> Reply<KeyChallenge> {
    Ok(Json(own_devices::offer_keys(&caller, offer.0).await?))
}

/// Proves that the device holds both private keys. They then replace its earlier ones.
#[utoipa::path(post, path = "/v1/me/keys/proof", responses((status = OK, body = Done)))]
async fn prove_keys(caller: Caller, proof: Json<KeyProof>) -> Reply<Done> {
    own_devices::prove_keys(&caller, proof.0).await?;
    done(&caller.app)
}
