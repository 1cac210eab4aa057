use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use crate::platform::{PlatformError, SecretStore, create_private_folder};

/// Secrets as files that only their owner can read, for a machine with no keyring.
///
/// Whoever copies this folder along with the databases can open them.
#[derive(Clone, Debug)]
pub struct SecretFolder(PathBuf);

impl SecretFolder {
    /// Keeps secrets in `folder`, which is made when the first is stored.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self(folder.into())
    }

    fn replace(&self, name: &str, value: &[u8]) -> io::Result<()> {
        create_private_folder(&self.0)?;
        let mut draft = tempfile::NamedTempFile::new_in(&self.0)?;
        draft.write_all(value)?;
        draft.as_file().sync_all()?;
        draft.persist(self.0.join(name))?;
        #[cfg(unix)]
        std::fs::File::open(&self.0)?.sync_all()?;
        Ok(())
    }
}

fn unless_absent<T>(outcome: io::Result<T>) -> Result<Option<T>, PlatformError> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        outcome => outcome.map(Some).map_err(PlatformError::unavailable),
    }
}

impl SecretStore for SecretFolder {
    fn get(&self, name: String) -> Result<Option<Vec<u8>>, PlatformError> {
        unless_absent(std::fs::read(self.0.join(name)))
    }

    fn set(&self, name: String, value: Vec<u8>) -> Result<(), PlatformError> {
        self.replace(&name, &value).map_err(PlatformError::unavailable)
    }

    fn delete(&self, name: String) -> Result<(), PlatformError> {
        unless_absent(std::fs::remove_file(self.0.join(name))).map(drop)
    }
}
