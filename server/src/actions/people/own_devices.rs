//! A person's devices, and their end-to-end keys.

use meander_domain::wire::{Devices, KeyChallenge, KeyOffer, KeyProof};
use meander_domain::{DeviceKey, PublicKey};
use ring::agreement::{self, ECDH_P256, EphemeralPrivateKey, UnparsedPublicKey};
use ring::rand::SystemRandom;
use uuid::Uuid;

use super::own_credentials;
use crate::actions::assignments::passing_on;
use crate::actions::{Caller, Touches};
use crate::auth::Actor;
use crate::error::{Error, Result};
use crate::store::Tx;
use crate::store::devices::{self, Offer};

fn listed(tx: &Tx, actor: &Actor) -> Result<Devices> {
    Ok(Devices { devices: devices::in_use(tx, actor.id(), actor.session.device_id)? })
}

/// The caller's devices.
pub async fn list_devices(caller: &Caller) -> Result<Devices> {
    caller.read(Touches::Own, |tx, actor| listed(tx, &actor)).await
}

/// Signs one device out, and withdraws its keys. Returns those that are left.
pub async fn revoke_device(caller: &Caller, id: Uuid) -> Result<Devices> {
    let left = caller.write(Touches::Own, move |tx, actor| {
        own_credentials::revoke_device(tx, &actor.account.user, id, Some(actor.session.device_id))?;
        listed(tx, &actor)
    });
    left.await
}

/// Revokes every device but the caller's own.
pub async fn revoke_other_devices(caller: &Caller) -> Result<Devices> {
    let left = caller.write(Touches::Own, |tx, actor| {
        let asking = actor.session.device_id;
        for device in devices::all_of(tx, actor.id())?.iter().filter(|it| it.id != asking) {
            own_credentials::revoke_device(tx, &actor.account.user, device.id, Some(asking))?;
        }
        listed(tx, &actor)
    });
    left.await
}

/// Offers new end-to-end keys for the caller's device.
pub async fn offer_keys(caller: &Caller, offer: KeyOffer) -> Result<KeyChallenge> {
    let caller = &caller.at_work();
    let keys =
        DeviceKey::new(PublicKey::parse(&offer.agreement)?, PublicKey::parse(&offer.signing)?);
    let challenge = caller.write(Touches::Own, |tx, actor| {
        let device = actor.session.device_id;
        let failed = |_| Error::internal("key agreement failed");
        let private =
            EphemeralPrivateKey::generate(&ECDH_P256, &SystemRandom::new()).map_err(failed)?;
        let ephemeral =
            PublicKey::from_point(private.compute_public_key().map_err(failed)?.as_ref())?;
        let theirs = UnparsedPublicKey::new(&ECDH_P256, keys.agreement.to_point());
        let statement = agreement::agree_ephemeral(private, &theirs, |secret| {
            KeyChallenge::statement(device, &keys, secret)
        });
        let offer = Offer { statement: statement.map_err(failed)?, keys };
        devices::set_offer(tx, device, &offer)?;
        Ok(KeyChallenge { ephemeral })
    });
    challenge.await
}

/// Proves that the device holds both private keys. They then replace its earlier ones.
pub async fn prove_keys(caller: &Caller, proof: KeyProof) -> Result<()> {
    let caller = &caller.at_work();
    let registered = caller.write(Touches::Own, move |tx, actor| {
        let device = actor.session.device_id;
        match devices::offer_of(tx, device)? {
            Some(Offer { keys, statement })
                if keys.signing.verifies(statement.as_bytes(), &proof.signature) =>
            {
                if devices::keys_of(tx, device)?.is_none() {
                    passing_on::announce_new_device(tx, &actor, device)?;
                }
                let keys = DeviceKey { listed_at: Some(tx.now), ..keys };
                devices::set_keys(tx, actor.id(), device, Some(&keys))
            }
            _ => Err(Error::invalid("the proof does not answer this device's latest challenge")),
        }
    });
    registered.await?;
    Ok(())
}
