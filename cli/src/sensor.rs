//! Stands in for a fingerprint sensor, so that the lock can be tried. It guards nothing: its keys
//! are files, and `--unlock` is the finger.

use meander_core::platform::desktop::SecretFolder;
use meander_core::platform::{BiometricKey, PlatformError, SecretStore};
use meander_domain::crypto::{self, Cipher};

pub struct FileSensor(pub SecretFolder);

#[async_trait::async_trait]
impl BiometricKey for FileSensor {
    async fn wrap(&self, name: String, secret: Vec<u8>) -> Result<Vec<u8>, PlatformError> {
        let key = crypto::random().map_err(PlatformError::unavailable)?;
        self.0.set(name, key.to_vec())?;
        Cipher::new(&key).seal(&[], &secret).map_err(PlatformError::unavailable)
    }

    async fn unwrap(&self, name: String, wrapped: Vec<u8>) -> Result<Vec<u8>, PlatformError> {
        let opened =
            self.0.get(name)?.and_then(|key| Cipher::from_slice(&key)?.open(&[], &wrapped));
        Ok(opened.ok_or(PlatformError::Invalidated)?.to_vec())
    }

    fn delete(&self, name: String) -> Result<(), PlatformError> {
        self.0.delete(name)
    }
}
