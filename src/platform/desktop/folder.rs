use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use crate::platform::{PlatformError, SecretStore, create_private_folder};

const DRAFT_PREFIX: &str = ".tmp";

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
        let _held = self.hold()?;
        let mut draft = tempfile::NamedTempFile::with_prefix_in(DRAFT_PREFIX, &self.0)?;
        draft.write_all(value)?;
        draft.as_file().sync_all()?;
        draft.persist(self.0.join(name))?;
        #[cfg(unix)]
        std::fs::File::open(&self.0)?.sync_all()?;
        Ok(())
    }

    /// Deletes the secrets that a killed process was writing.
    fn sweep(&self) -> io::Result<()> {
        for file in std::fs::read_dir(&self.0)?.flatten() {
            if file.file_name().to_string_lossy().starts_with(DRAFT_PREFIX) {
                let _held = self.hold()?;
                // A writer that is still running would have renamed its temporary file by now.
                std::fs::remove_file(file.path()).ok();
            }
        }
        Ok(())
    }

    /// Keeps other writers out. Windows cannot lock a folder, and deletes no file that is open.
    fn hold(&self) -> io::Result<Option<std::fs::File>> {
        let folder = cfg!(unix).then(|| std::fs::File::open(&self.0)).transpose()?;
        folder.as_ref().map(std::fs::File::lock).transpose()?;
        Ok(folder)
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
        unless_absent(self.sweep().and_then(|()| std::fs::read(self.0.join(name))))
    }

    fn set(&self, name: String, value: Vec<u8>) -> Result<(), PlatformError> {
        self.replace(&name, &value).map_err(PlatformError::unavailable)
    }

    fn delete(&self, name: String) -> Result<(), PlatformError> {
        unless_absent(self.sweep().and_then(|()| std::fs::remove_file(self.0.join(name)))).map(drop)
    }
}
