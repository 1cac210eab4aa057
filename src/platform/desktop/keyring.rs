use keyring::{Entry, Error};
use meander_domain::crypto;

use crate::platform::{PlatformError, SecretStore};

/// The macOS Keychain, the Windows Credential Manager or the Secret Service.
#[derive(Clone, Copy, Debug, Default)]
pub struct SystemKeyring;

fn with_entry<T>(
    name: &str,
    work: impl FnOnce(Entry) -> Result<T, Error>,
) -> Result<Option<T>, PlatformError> {
    match Entry::new("meander", name).and_then(work) {
        Ok(outcome) => Ok(Some(outcome)),
        Err(Error::NoEntry) => Ok(None),
        Err(Error::NoDefaultStore) => {
            Err(PlatformError::unavailable("this machine has no keyring"))
        }
        Err(error) => Err(PlatformError::unavailable(error)),
    }
}

// Secrets are kept as text, which is all that some Secret Services take.
impl SecretStore for SystemKeyring {
    fn get(&self, name: String) -> Result<Option<Vec<u8>>, PlatformError> {
        Ok(with_entry(&name, |entry| entry.get_password())?.as_deref().and_then(crypto::decode))
    }

    fn set(&self, name: String, value: Vec<u8>) -> Result<(), PlatformError> {
        let stored = with_entry(&name, |entry| entry.set_password(&crypto::encode(value)))?;
        stored.ok_or_else(|| PlatformError::unavailable("the keyring has no default collection"))
    }

    fn delete(&self, name: String) -> Result<(), PlatformError> {
        with_entry(&name, |entry| entry.delete_credential()).map(drop)
    }
}
