//! A device's two end-to-end keys.

use meander_domain::{DeviceKey, Result};
use serde::{Deserialize, Serialize};

use crate::platform::{KeyPurpose, Platform, PlatformError, PrivateKey};

#[derive(Clone, Serialize, Deserialize)]
pub struct KeyPair {
    pub agreement: PrivateKey,
    pub signing: PrivateKey,
}

impl KeyPair {
    pub fn create(platform: &Platform) -> Result<Self> {
        Ok(Self {
            agreement: PrivateKey::create(platform, KeyPurpose::Agreement)?,
            signing: PrivateKey::create(platform, KeyPurpose::Signing)?,
        })
    }

    pub fn public(&self) -> DeviceKey {
        DeviceKey::new(self.agreement.public.clone(), self.signing.public.clone())
    }

    pub fn is_destroyed(&self, platform: &Platform) -> bool {
        let tried = self
            .signing
            .sign(platform, b"meander key check")
            .and_then(|_| self.agreement.agree(platform, &self.signing.public));
        tried.is_err_and(|error| error == PlatformError::Invalidated)
    }

    /// The `earlier` keys, and new ones unless the newest of those still work.
    pub fn renew_if_destroyed(platform: &Platform, earlier: &[Self]) -> Result<Vec<Self>> {
        let mut pairs = earlier.to_vec();
        if pairs.last().is_none_or(|pair| pair.is_destroyed(platform)) {
            pairs.push(Self::create(platform)?);
        }
        Ok(pairs)
    }
}
