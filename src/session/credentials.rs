//! The refresh token and the handles of the device's private keys.

use std::sync::Arc;

use meander_domain::crypto::{Bytes, Cipher};
use meander_domain::{MeanderError, PublicKey, Result, Secret, Surface};
use p256::ecdsa::Signature;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Session;
use super::vault::VaultKey;
use crate::e2e::KeyPair;
use crate::host::Host;
use crate::platform::{KeyPurpose, PlatformError};
use crate::store::{Slot, open_json, seal_json};

#[derive(Clone, Serialize, Deserialize)]
pub struct Credentials {
    pub surface: Surface,
    pub refresh_token: Secret,
    /// The key that the session's tokens are bound to.
    pub proof_key: Key,
    /// The end-to-end keys, oldest first. The older ones still open what was sealed for them.
    pub key_pairs: Vec<KeyPair>,
    /// The organisation that the person has switched to.
    pub organization: Option<Uuid>,
}

fn context(slot: &Slot) -> Vec<u8> {
    format!("credentials {} {} {}", slot.name, slot.user_id, slot.device_id).into_bytes()
}

impl Credentials {
    pub fn open(slot: &Slot, key: &VaultKey) -> Option<Self> {
        open_json(&Cipher::new(key), &context(slot), &slot.sealed_credentials)
    }

    pub fn seal_into(&self, slot: &mut Slot, key: &VaultKey) -> Result<()> {
        slot.sealed_credentials = seal_json(&Cipher::new(key), &context(slot), self)?.into();
        Ok(())
    }

    pub fn discard_keys(&self, host: &Host) {
        let end_to_end = self.key_pairs.iter().flat_map(|pair| [&pair.agreement, &pair.signing]);
        end_to_end.chain([&self.proof_key]).for_each(|key| key.discard(host));
    }
}

impl Session {
    pub fn credentials(&self) -> Arc<Credentials> {
        self.credentials.lock().clone()
    }

    /// Changes the stored credentials, which another process may have changed since they were read.
    pub fn change_credentials(&self, change: impl FnOnce(&mut Credentials)) -> Result<()> {
        let mut remembered = self.credentials.lock();
        *remembered = self.host.registry.update(|directory| {
            let slot = directory.same(&self.slot).ok_or(MeanderError::SignedOut)?;
            let mut credentials =
                Credentials::open(slot, &self.vault_key).unwrap_or_else(|| (**remembered).clone());
            change(&mut credentials);
            credentials.seal_into(slot, &self.vault_key).map(|()| Arc::new(credentials))
        })?;
        Ok(())
    }
}

/// A private key that the platform holds.
#[derive(Clone, Serialize, Deserialize)]
pub struct Key {
    handle: Bytes,
    pub public: PublicKey,
}

impl Key {
    pub fn create(host: &Host, purpose: KeyPurpose) -> Result<Self> {
        let handle = Bytes::from(host.platform.keys.create(purpose)?);
        let public = PublicKey::from_point(&host.platform.keys.public_key(handle.to_vec())?)?;
        Ok(Self { handle, public })
    }

    /// The 64 bytes of r and s, whichever form the platform signs in.
    pub fn sign(&self, host: &Host, data: &[u8]) -> Result<Vec<u8>, PlatformError> {
        let signed = host.platform.keys.sign(self.handle.to_vec(), data.to_vec())?;
        let signature = Signature::from_slice(&signed).or_else(|_| Signature::from_der(&signed));
        Ok(signature
            .map_err(|_| PlatformError::unavailable("the signature is malformed"))?
            .to_bytes()
            .to_vec())
    }

    pub fn agree(&self, host: &Host, peer: &PublicKey) -> Result<Bytes, PlatformError> {
        host.platform.keys.agree(self.handle.to_vec(), peer.to_point()).map(Bytes::from)
    }

    pub fn discard(&self, host: &Host) {
        host.tolerate(
            "deleting a device key",
            host.platform.keys.delete(self.handle.to_vec()).map_err(Into::into),
        );
    }
}
