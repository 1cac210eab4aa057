use meander_domain::crypto::Bytes;
use meander_domain::{PublicKey, Result};
use p256::ecdsa::Signature;
use serde::{Deserialize, Serialize};

use super::{KeyPurpose, Platform, PlatformError};

/// A private key that the platform holds.
#[derive(Clone, Serialize, Deserialize)]
pub struct PrivateKey {
    handle: Bytes,
    pub public: PublicKey,
}

impl PrivateKey {
    pub fn create(platform: &Platform, purpose: KeyPurpose) -> Result<Self> {
        let handle = Bytes::from(platform.keys.create(purpose)?);
        let public = PublicKey::from_point(&platform.keys.public_key(handle.to_vec())?)?;
        Ok(Self { handle, public })
    }

    /// The 64 bytes of r and s, whichever form the platform signs in.
    pub fn sign(&self, platform: &Platform, data: &[u8]) -> Result<Vec<u8>, PlatformError> {
        let signed =
            confirming_loss(platform, || platform.keys.sign(self.handle.to_vec(), data.to_vec()))?;
        let signature = Signature::from_slice(&signed).or_else(|_| Signature::from_der(&signed));
        Ok(signature
            .map_err(|_| PlatformError::unavailable("the signature is malformed"))?
            .to_bytes()
            .to_vec())
    }

    pub fn agree(&self, platform: &Platform, peer: &PublicKey) -> Result<Bytes, PlatformError> {
        confirming_loss(platform, || platform.keys.agree(self.handle.to_vec(), peer.to_point()))
            .map(Bytes::from)
    }

    pub fn alias(&self, platform: &Platform) -> Result<Option<Bytes>> {
        let Some(aliases) = &platform.key_aliases else { return Ok(None) };
        Ok(aliases.alias_of(self.handle.to_vec())?.map(Bytes::from))
    }

    pub fn discard(&self, platform: &Platform) {
        platform.tolerate("deleting a device key", delete_key(platform, &self.handle));
    }
}

/// By its handle or its alias.
pub fn delete_key(platform: &Platform, handle: &[u8]) -> Result<()> {
    Ok(platform.keys.delete(handle.to_vec())?)
}

/// A keystore that is busy, or has just started, may call a good key gone. So that is believed only
/// if it says so again after a new key has worked.
fn confirming_loss<T>(
    platform: &Platform,
    use_key: impl Fn() -> Result<T, PlatformError>,
) -> Result<T, PlatformError> {
    match use_key() {
        Err(PlatformError::Invalidated) => check_keystore(platform).and_then(|()| use_key()),
        outcome => outcome,
    }
}

/// Fails, as unavailable, unless a new key can sign.
pub fn check_keystore(Platform { keys, .. }: &Platform) -> Result<(), PlatformError> {
    let tried = keys.create(KeyPurpose::Signing).and_then(|handle| {
        let signed = keys.sign(handle.clone(), b"meander keystore check".to_vec());
        keys.delete(handle).and(signed)
    });
    tried.map(drop).map_err(|_| PlatformError::unavailable("the keystore is not working"))
}
