//! A person's devices, and their end-to-end keys.

use axum::Json;
use meander_domain::wire::{Devices, Done, KeyChallenge, KeyOffer, KeyProof};
use meander_domain::{DeviceKey, EndReason, MeanderError, PublicKey, Result};
use ring::agreement::{self, ECDH_P256, EphemeralPrivateKey, UnparsedPublicKey};
use ring::rand::SystemRandom;
use serde::{Deserialize, Serialize};
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use crate::auth::{Actor, Caller};
use crate::db::{Tx, params};
use crate::http::{Path, Payload, Reply, done};
use crate::store::devices;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_devices, revoke_other_devices))
        .routes(routes!(revoke_device))
        .routes(routes!(offer_keys))
        .routes(routes!(prove_keys))
}

fn listed(tx: &Tx, actor: &Actor) -> Result<Devices> {
    Ok(Devices { devices: devices::list(tx, &actor.session)? })
}

/// The caller's devices.
#[utoipa::path(get, path = "/v1/me/devices", responses((status = OK, body = Devices)))]
async fn list_devices(caller: Caller) -> Reply<Devices> {
    Ok(Json(caller.read(|tx, actor| listed(tx, &actor)).await?))
}

/// Signs one device out, and withdraws its keys. Returns those that are left.
#[utoipa::path(delete, path = "/v1/me/devices/{device}", params(("device" = Uuid, Path)), responses((status = OK, body = Devices)))]
async fn revoke_device(caller: Caller, Path(id): Path<Uuid>) -> Reply<Devices> {
    let left = caller.write(move |tx, actor| {
        tx.one::<(Uuid,)>(
            "SELECT id FROM devices WHERE id = $1 AND user_id = $2",
            params![id, actor.id()],
        )?;
        devices::retire(tx, actor.id(), id, EndReason::Revoked)?;
        listed(tx, &actor)
    });
    Ok(Json(left.await?))
}

/// Revokes every device but the caller's own.
#[utoipa::path(delete, path = "/v1/me/devices", responses((status = OK, body = Devices)))]
async fn revoke_other_devices(caller: Caller) -> Reply<Devices> {
    let left = caller.write(|tx, actor| {
        for device in listed(tx, &actor)?.devices.iter().filter(|it| !it.is_current) {
            devices::retire(tx, actor.id(), device.id, EndReason::Revoked)?;
        }
        listed(tx, &actor)
    });
    Ok(Json(left.await?))
}

/// Keys that await their proof, with what their signing key must sign.
#[derive(Serialize, Deserialize)]
struct Offer {
    keys: DeviceKey,
    statement: String,
}

/// Offers new end-to-end keys for the caller's device.
#[utoipa::path(post, path = "/v1/me/keys", request_body = KeyOffer, responses((status = OK, body = KeyChallenge)))]
async fn offer_keys(caller: Caller, Payload(offer): Payload<KeyOffer>) -> Reply<KeyChallenge> {
    let keys = DeviceKey {
        agreement: PublicKey::parse(&offer.agreement)?,
        signing: PublicKey::parse(&offer.signing)?,
    };
    let challenge = caller.write(|tx, actor| {
        let device = actor.session.device_id;
        let failed = |_| MeanderError::internal("key agreement failed");
        let private =
            EphemeralPrivateKey::generate(&ECDH_P256, &SystemRandom::new()).map_err(failed)?;
        let ephemeral =
            PublicKey::from_point(private.compute_public_key().map_err(failed)?.as_ref())?;
        let theirs = UnparsedPublicKey::new(&ECDH_P256, keys.agreement.to_point());
        let statement = agreement::agree_ephemeral(private, &theirs, |secret| {
            KeyChallenge::statement(device, &keys, secret)
        });
        let offer = Offer { statement: statement.map_err(failed)?, keys };
        tx.execute("UPDATE devices SET offer = $2 WHERE id = $1", params![device, offer])?;
        Ok(KeyChallenge { ephemeral })
    });
    Ok(Json(challenge.await?))
}

/// Proves that the device holds both private keys. They then replace its earlier ones.
#[utoipa::path(post, path = "/v1/me/keys/proof", request_body = KeyProof, responses((status = OK, body = Done)))]
async fn prove_keys(caller: Caller, Payload(proof): Payload<KeyProof>) -> Reply<Done> {
    let registered = caller.write(move |tx, actor| {
        let device = actor.session.device_id;
        match tx
            .one::<(Option<Offer>,)>("SELECT offer FROM devices WHERE id = $1", params![device])?
            .0
        {
            Some(Offer { keys, statement })
                if keys.signing.verifies(statement.as_bytes(), &proof.signature) =>
            {
                devices::set_keys(tx, actor.id(), device, Some(&keys))
            }
            _ => Err(MeanderError::invalid(
                "the proof does not answer this device's latest challenge",
            )),
        }
    });
    registered.await?;
    done(&caller.app)
}
