//! This device's end-to-end keys: making, registering and rotating them.

use meander_domain::wire::{Done, KeyChallenge, KeyOffer, KeyProof};
use meander_domain::{Account, DeviceKey, MeanderError, Result, Surface};
use serde::{Deserialize, Serialize};

use crate::host::Host;
use crate::platform::{KeyPurpose, PlatformError};
use crate::session::{Key, Session};
use crate::store::Tx;
use crate::sync::Request;

#[derive(Clone, Serialize, Deserialize)]
pub struct KeyPair {
    pub agreement: Key,
    pub signing: Key,
}

impl KeyPair {
    fn create(host: &Host) -> Result<Self> {
        Ok(Self {
            agreement: Key::create(host, KeyPurpose::Agreement)?,
            signing: Key::create(host, KeyPurpose::Signing)?,
        })
    }

    pub fn public(&self) -> DeviceKey {
        DeviceKey { agreement: self.agreement.public.clone(), signing: self.signing.public.clone() }
    }

    fn is_destroyed(&self, host: &Host) -> bool {
        let tried = self
            .signing
            .sign(host, b"meander key check")
            .and_then(|_| self.agreement.agree(host, &self.signing.public));
        tried.is_err_and(|error| error == PlatformError::Invalidated)
    }
}

/// The `earlier` keys, and new ones unless the newest of those still work.
pub fn working_pairs(host: &Host, earlier: &[KeyPair]) -> Result<Vec<KeyPair>> {
    let mut pairs = earlier.to_vec();
    if pairs.last().is_none_or(|pair| pair.is_destroyed(host)) {
        pairs.push(KeyPair::create(host)?);
    }
    Ok(pairs)
}

impl Session {
    /// The keys that this device signs with, and that others seal for.
    pub(super) fn key_pair(&self) -> Result<KeyPair> {
        self.credentials()
            .key_pairs
            .last()
            .cloned()
            .ok_or_else(|| MeanderError::internal("the device has no keys"))
    }

    pub(super) fn is_registered(&self, tx: &mut Tx) -> Result<bool> {
        let own = self.key_pair()?.public();
        Ok(tx.replayed()?.account.as_ref().is_some_and(|account| account.keys.contains(&own)))
    }

    /// Makes new keys. The next sync registers them.
    pub fn rotate_keys(&self) -> Result<()> {
        let pair = KeyPair::create(&self.host)?;
        self.change_credentials(|credentials| credentials.key_pairs.push(pair))
    }

    /// Turns a key's failure into an error. One that is gone for good is replaced.
    pub(super) fn key_failed(&self, error: PlatformError) -> MeanderError {
        if error == PlatformError::Invalidated
            && self.key_pair().is_ok_and(|pair| pair.is_destroyed(&self.host))
        {
            self.host.tolerate("replacing the device's keys", self.rotate_keys());
        }
        error.into()
    }

    /// Proves this device's keys to the server, unless it has them. Returns whether it did so.
    ///
    /// An admin's session reads no assignment, so it does not become a reader.
    pub async fn register_keys(&self) -> Result<bool> {
        let _registering = self.lanes.registration.lock().await;
        if self.surface != Surface::Mobile || self.store.read(|tx| self.is_registered(tx))? {
            return Ok(false);
        }
        let pair = self.key_pair()?;
        let keys = pair.public();
        let offer = KeyOffer {
            agreement: keys.agreement.clone().into(),
            signing: keys.signing.clone().into(),
        };
        let KeyChallenge { ephemeral } = self.call(Request::post("/v1/me/keys", &offer)?).await?;
        let signature = pair.agreement.agree(&self.host, &ephemeral).and_then(|secret| {
            pair.signing.sign(
                &self.host,
                KeyChallenge::statement(self.slot.device_id, &keys, &secret).as_bytes(),
            )
        });
        let proof =
            KeyProof { signature: signature.map_err(|error| self.key_failed(error))?.into() };
        match self.call::<Done>(Request::post("/v1/me/keys/proof", &proof)?).await {
            // Another process asked for a later challenge, and answers it.
            Err(MeanderError::InvalidArgument { .. }) => return Ok(true),
            outcome => outcome?,
        };
        self.store.write(|tx| {
            // The cursor names the account as it was, so the next page brings the server's own.
            let Some(mut account) = tx.get::<Account>()?.filter(|it| !it.keys.contains(&keys))
            else {
                return Ok(true);
            };
            account.keys.push(keys.clone());
            tx.put_account(&account).map(|()| true)
        })
    }
}
