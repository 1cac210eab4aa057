use std::collections::HashMap;

use meander_domain::Result;
use meander_domain::crypto::{self, Cipher};
use parking_lot::Mutex;

use crate::platform::{BiometricKey, PlatformError};

/// A stand-in for a fingerprint sensor, for demos and tests. Its keys live only in memory.
#[derive(Default)]
pub struct SimulatedSensor {
    keys: Mutex<HashMap<String, Cipher>>,
    next_failure: Mutex<Option<PlatformError>>,
}

impl SimulatedSensor {
    /// Makes the next prompt fail with `error`.
    #[cfg(feature = "desktop")]
    pub fn fail_next(&self, error: PlatformError) {
        *self.next_failure.lock() = Some(error);
    }

    /// Destroys every key, as a phone does when a finger is added.
    #[cfg(feature = "desktop")]
    pub fn enrol_new_finger(&self) {
        self.keys.lock().clear();
    }

    pub(crate) fn seal(&self, name: String, secret: &[u8]) -> Result<Vec<u8>, PlatformError> {
        let key = Cipher::new(&crypto::random().map_err(PlatformError::unavailable)?);
        let wrapped = key.seal(name.as_bytes(), secret).map_err(PlatformError::unavailable)?;
        self.keys.lock().insert(name, key);
        Ok(wrapped)
    }

    fn prompt(&self) -> Result<(), PlatformError> {
        self.next_failure.lock().take().map_or(Ok(()), Err)
    }
}

#[async_trait::async_trait]
impl BiometricKey for SimulatedSensor {
    async fn wrap(&self, name: String, secret: Vec<u8>) -> Result<Vec<u8>, PlatformError> {
        self.prompt()?;
        self.seal(name, &secret)
    }

    async fn unwrap(&self, name: String, wrapped: Vec<u8>) -> Result<Vec<u8>, PlatformError> {
        self.prompt()?;
        let opened =
            self.keys.lock().get(&name).and_then(|key| key.open(name.as_bytes(), &wrapped));
        opened.map(|secret| secret.to_vec()).ok_or(PlatformError::Invalidated)
    }

    fn delete(&self, name: String) -> Result<(), PlatformError> {
        self.keys.lock().remove(&name);
        Ok(())
    }
}
