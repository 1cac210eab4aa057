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
        let signed = platform.keys.sign(self.handle.to_vec(), data.to_vec())?;
        let signature = Signature::from_slice(&signed).or_else(|_| Signature::from_der(&signed));
        Ok(signature
            .map_err(|_| PlatformError::unavailable("the signature is malformed"))?
            .to_bytes()
            .to_vec())
    }

    pub fn agree(&self, platform: &Platform, peer: &PublicKey) -> Result<Bytes, PlatformError> {
        platform.keys.agree(self.handle.to_vec(), peer.to_point()).map(Bytes::from)
    }

    pub fn discard(&self, platform: &Platform) {
        platform.tolerate(
            "deleting a device key",
            platform.keys.delete(self.handle.to_vec()).map_err(Into::into),
        );
    }
}
