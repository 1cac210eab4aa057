//! The demo's server, phones and clock, in a temporary folder.

use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use anyhow::Context;
use meander_core::platform::desktop::{SecretFolder, SimulatedSensor};
use meander_core::{Authorization, Clock, Meander, Options, Platform, User};
use meander_server::{Config, Operator, Sample, Server};
use tempfile::TempDir;
use url::Url;

use super::neighbours::Neighbours;

pub struct Stage {
    pub neighbours: Neighbours,
    server: Option<Server>,
    config: Config,
    sample: Sample,
    seconds_ahead: Arc<AtomicU64>,
    folder: TempDir,
}

impl Stage {
    pub async fn set() -> anyhow::Result<Self> {
        let folder = TempDir::new()?;
        let seconds_ahead = Arc::new(AtomicU64::new(0));
        let mut config = Config::new(folder.path().join("server"));
        let ahead = seconds_ahead.clone();
        config.listen.set_port(0);
        config.clock = Arc::new(move || {
            SystemTime::now() + Duration::from_secs(ahead.load(Ordering::Relaxed))
        });
        let neighbours = Neighbours::start(&mut config, folder.path()).await?;
        let sample = Operator::open(config.clone()).await?.sample(0).await?;
        let mut stage = Self { neighbours, server: None, config, sample, seconds_ahead, folder };
        stage.start_server().await?;
        stage.neighbours.server.get_or_init(|| stage.config.listen);
        Ok(stage)
    }

    pub async fn start_server(&mut self) -> anyhow::Result<()> {
        self.config.listen =
            self.server.insert(Server::start(self.config.clone()).await?).address();
        Ok(())
    }

    pub async fn stop_server(&mut self) -> anyhow::Result<()> {
        self.server.take().context("the server is not running")?.stop().await
    }

    pub async fn run_jobs(&self) -> anyhow::Result<()> {
        Ok(self.server.as_ref().context("the server is not running")?.run_jobs().await?)
    }

    pub fn advance(&self, time: Duration) {
        self.seconds_ahead.fetch_add(time.as_secs(), Ordering::Relaxed);
    }

    pub fn me_url(&self) -> anyhow::Result<Url> {
        Ok(format!("http://{}/v1/me", self.config.listen).parse()?)
    }

    pub async fn accepts(&self, authorization: &Authorization) -> anyhow::Result<bool> {
        let request = reqwest::Client::builder().no_proxy().build()?.get(self.me_url()?);
        Ok(request
            .headers((&authorization.headers()).try_into()?)
            .send()
            .await?
            .status()
            .is_success())
    }

    /// Whether any of the server's files has these bytes.
    pub fn server_holds(&self, bytes: &[u8]) -> anyhow::Result<bool> {
        let contents = files_in(&self.config.data)?
            .into_iter()
            .map(std::fs::read)
            .collect::<Result<Vec<_>, _>>()?;
        Ok(contents
            .iter()
            .any(|content| content.windows(bytes.len()).any(|window| window == bytes)))
    }

    /// A new phone, signed in to a sample account and synced.
    pub async fn signed_in(&self, account: &str) -> anyhow::Result<Phone> {
        let folder = self.folder.path().join(account);
        let mut options = Options::new(self.me_url()?.join("/")?, folder.to_string_lossy());
        options.allowed_origins.push(self.neighbours.url.clone());
        let mut platform = Platform::new(Arc::new(SecretFolder::new(folder.join("keystore"))));
        platform.biometrics = Some(Arc::new(SimulatedSensor::default()));
        let phone = Phone::open(options, platform, self.config.clock.clone()).await?;
        phone.sign_in(&self.sample.accounts[account].email, self.sample.password.expose()).await?;
        phone.sync().await?;
        Ok(phone)
    }
}

fn files_in(folder: &Path) -> std::io::Result<Vec<std::path::PathBuf>> {
    let entries = std::fs::read_dir(folder)?
        .map(|entry| entry.map(|it| it.path()))
        .collect::<Result<Vec<_>, _>>()?;
    Ok(entries.into_iter().filter(|path| path.is_file()).collect())
}

pub struct Phone {
    app: Meander,
    options: Options,
    platform: Platform,
    clock: Clock,
}

impl Deref for Phone {
    type Target = Meander;

    fn deref(&self) -> &Meander {
        &self.app
    }
}

impl Phone {
    async fn open(options: Options, platform: Platform, clock: Clock) -> anyhow::Result<Self> {
        let app =
            Meander::open_with_clock(options.clone(), platform.clone(), clock.clone()).await?;
        Ok(Self { app, options, platform, clock })
    }

    pub async fn restart(&mut self) -> anyhow::Result<()> {
        self.app.shut_down();
        *self = Self::open(self.options.clone(), self.platform.clone(), self.clock.clone()).await?;
        Ok(())
    }

    /// The same phone a second time, with its databases as they are now.
    pub async fn copy(&self) -> anyhow::Result<Self> {
        let mut options = self.options.clone();
        options.folder.push_str("-copy");
        std::fs::create_dir(&options.folder)?;
        for file in files_in(Path::new(&self.options.folder))? {
            std::fs::copy(
                &file,
                Path::new(&options.folder).join(file.file_name().unwrap_or_default()),
            )?;
        }
        Self::open(options, self.platform.clone(), self.clock.clone()).await
    }

    pub fn user(&self) -> anyhow::Result<User> {
        match self.state() {
            meander_core::SessionState::Active { identity } => Ok(identity.user),
            other => anyhow::bail!("the state is {}", other.name()),
        }
    }
}
