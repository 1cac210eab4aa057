//! The client's folder: the library's store, and which server it is for.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use meander_core::platform::SecretStore;
use meander_core::platform::desktop::{SecretFolder, SystemKeyring};
use meander_core::{Meander, MeanderError, Options, Platform, SessionState, Surface};
use serde::{Deserialize, Serialize};
use url::Url;

use crate::sensor::FileSensor;

/// How to reach a server. It is remembered from the last sign-in.
#[derive(Clone, clap::Args, Serialize, Deserialize)]
pub struct Connection {
    /// The server's URL
    #[arg(long, value_name = "URL")]
    pub server: Url,
    /// Another service that `authorize` and `request` may be used for
    #[arg(long = "allow-origin", value_name = "URL")]
    allowed_origins: Vec<Url>,
    /// Further root certificates to trust, in PEM
    #[arg(long, value_name = "FILE", value_parser = |path: &str| std::path::absolute(path))]
    ca_file: Option<PathBuf>,
    /// Allow plain http:// beyond loopback, for development
    #[arg(long)]
    insecure_http: bool,
}

impl Connection {
    pub fn extra_roots(&self) -> anyhow::Result<Option<String>> {
        let read = |file: &PathBuf| {
            std::fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))
        };
        self.ca_file.as_ref().map(read).transpose()
    }
}

pub struct Home {
    folder: PathBuf,
    unlocks: bool,
}

impl Home {
    pub fn new(folder: Option<PathBuf>, unlocks: bool) -> anyhow::Result<Self> {
        let usual = || dirs::data_local_dir().map(|data| data.join("meander"));
        Ok(Self {
            folder: folder.or_else(usual).context("there is no data folder; give --home")?,
            unlocks,
        })
    }

    fn connection_file(&self) -> PathBuf {
        self.folder.join("connection.json")
    }

    /// Having none means that nobody has signed in.
    pub fn connection(&self) -> anyhow::Result<Connection> {
        let unreadable =
            || format!("cannot read {}; log in again", self.connection_file().display());
        match std::fs::read(self.connection_file()) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                Err(MeanderError::SignedOut.into())
            }
            json => {
                serde_json::from_slice(&json.with_context(unreadable)?).with_context(unreadable)
            }
        }
    }

    pub fn remember(&self, connection: &Connection) -> anyhow::Result<()> {
        write_private(&self.connection_file(), &serde_json::to_vec_pretty(connection)?)
    }

    pub async fn open(&self) -> anyhow::Result<Meander> {
        self.open_for(&self.connection()?, Surface::default()).await
    }

    pub async fn open_for(
        &self,
        connection: &Connection,
        surface: Surface,
    ) -> anyhow::Result<Meander> {
        let mut options = Options::new(
            connection.server.clone(),
            self.folder.to_str().context("the home's path is not UTF-8")?,
        );
        options.device_name = "meander command".to_owned();
        options.surface = surface;
        options.allowed_origins.clone_from(&connection.allowed_origins);
        options.extra_roots = connection.extra_roots()?;
        options.allow_insecure_http = connection.insecure_http;
        let mut platform = Platform::new(self.secrets()?);
        platform.biometrics =
            Some(Arc::new(FileSensor(SecretFolder::new(self.folder.join("sensor")))));
        let meander = Meander::open(options, platform).await?;
        if self.unlocks && meander.state() == SessionState::Locked {
            meander.unlock().await?;
        }
        Ok(meander)
    }

    fn secrets(&self) -> anyhow::Result<Arc<dyn SecretStore>> {
        Ok(match std::env::var("MEANDER_KEYSTORE").unwrap_or_default().as_str() {
            "" | "keyring" => Arc::new(SystemKeyring),
            "file" => Arc::new(SecretFolder::new(self.folder.join("keystore"))),
            _ => bail!("MEANDER_KEYSTORE is `keyring` or `file`"),
        })
    }
}

/// For a command that uses the network: syncs first if the device has been away for too long to know
/// who is signed in, as an app would have done at launch.
pub async fn catch_up(meander: &Meander) -> meander_core::Result<()> {
    if meander.state() != SessionState::OfflineExpired {
        return Ok(());
    }
    // Any word from the server is enough, even a refusal to sync before a second factor.
    meander.sync().await.or_else(|error| meander.state().identity().map(drop).ok_or(error))
}

/// Writes a file that only its owner can read, wholly or not at all.
pub fn write_private(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    let write = || -> std::io::Result<()> {
        // A device, a pipe or a link is written through, never replaced.
        if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
            return std::fs::write(path, bytes);
        }
        let mut draft =
            tempfile::NamedTempFile::new_in(std::path::absolute(path)?.parent().unwrap_or(path))?;
        std::io::Write::write_all(&mut draft, bytes)?;
        draft.as_file().sync_all()?;
        Ok(draft.persist(path).map(drop)?)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Reads a file, but no more of it than `limit` allows.
pub fn read_within(path: &Path, limit: meander_core::Limit) -> anyhow::Result<Vec<u8>> {
    use std::io::Read;
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(limit.most() as u64 + 1).read_to_end(&mut bytes));
    limit.check(read.with_context(|| format!("cannot read {}", path.display()))?)?;
    Ok(bytes)
}
