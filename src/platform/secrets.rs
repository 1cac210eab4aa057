//! Keeps values in the host's secret store, as JSON.

use meander_domain::crypto::Bytes;
use meander_domain::{MeanderError, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Platform;

impl Platform {
    /// A secret. "Absent" is asked twice, as a keychain has been seen to say so wrongly.
    pub(crate) fn secret<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let get = || self.secrets.get(name.to_owned()).transpose();
        let stored = get().or_else(get).transpose()?.map(Bytes::from);
        Ok(stored.and_then(|json| serde_json::from_slice(&json).ok()))
    }

    pub(crate) fn set_secret(&self, name: &str, value: &impl Serialize) -> Result<()> {
        let json = serde_json::to_vec(value).map_err(MeanderError::internal)?;
        Ok(self.secrets.set(name.to_owned(), json)?)
    }

    pub(crate) fn delete_secret(&self, name: &str) -> Result<()> {
        Ok(self.secrets.delete(name.to_owned())?)
    }
}
