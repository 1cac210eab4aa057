//! What every request shares.

use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use meander_domain::{Result, Timestamp};
use tokio::sync::{Notify, watch};

use crate::Config;
use crate::auth::passwords::Hasher;
use crate::auth::replay::UsedProofs;
use crate::auth::tokens::SignedTokens;
use crate::db::{Database, Mode, Tx};
use crate::http::metrics::Metrics;
use crate::keys::Keys;
use crate::notify::Mailer;
use crate::store::changes::Feed;

#[derive(Clone)]
pub struct App(Arc<Shared>);

pub struct Shared {
    pub config: Config,
    pub urls: Vec<String>,
    pub database: Arc<Database>,
    pub used_proofs: UsedProofs,
    pub signed_tokens: SignedTokens,
    pub keys: Keys,
    pub hasher: Hasher,
    pub mailer: Mailer,
    pub http: reqwest::Client,
    pub webauthn: Option<webauthn_rs::Webauthn>,
    pub metrics: Metrics,
    pub feed: Feed,
    /// Wakes the background jobs early, as when a mail is queued.
    pub work: Notify,
    /// Held while the jobs run, and keeps when they last swept.
    pub last_sweep: tokio::sync::Mutex<Timestamp>,
    stopping: watch::Sender<bool>,
}

impl Deref for App {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

impl App {
    pub async fn open(config: Config) -> anyhow::Result<Self> {
        config.check()?;
        create_private_folder(&config.data)
            .with_context(|| format!("cannot create {}", config.data.display()))?;
        crate::auth::jose::install();
        install_tls();
        let http = reqwest::Client::builder()
            .timeout(Duration::from_secs(10))
            .redirect(reqwest::redirect::Policy::none());
        let database = Arc::new(Database::open(&config)?);
        let app = Self(Arc::new(Shared {
            urls: config.own_urls(),
            used_proofs: UsedProofs::start(database.clone()),
            database,
            signed_tokens: SignedTokens::new(),
            keys: Keys::open(config.keys_file())?,
            hasher: Hasher::new(config.password_cost),
            mailer: Mailer::new(&config)?,
            http: http.build()?,
            webauthn: config.apps.webauthn()?,
            metrics: Metrics::new(),
            feed: Feed::new(),
            work: Notify::new(),
            last_sweep: tokio::sync::Mutex::default(),
            stopping: watch::Sender::new(false),
            config,
        }));
        crate::db::migrate(&app).await.context("cannot open the database")?;
        let wrong_keys =
            || format!("{} is not this database's keys file", app.config.keys_file().display());
        app.read(crate::store::devices::check_sealing_key).await.with_context(wrong_keys)?;
        Ok(app)
    }

    pub fn now(&self) -> Timestamp {
        (self.config.clock)().into()
    }

    pub fn issuer(&self) -> &str {
        &self.urls[0]
    }

    /// Runs `work` on one snapshot of the database.
    pub async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        crate::db::run(self, Mode::Read, work).await
    }

    /// Runs `work` as the only writer on any instance, and commits if it succeeds.
    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        crate::db::run(self, Mode::Write, work).await
    }

    pub fn stop(&self) {
        self.stopping.send_replace(true);
    }

    /// The outcome of `work`, unless the server stops first.
    pub async fn until_stopped<T>(self, work: impl Future<Output = T>) -> Option<T> {
        let mut stopping = self.stopping.subscribe();
        tokio::select! {
            outcome = work => Some(outcome),
            _ = stopping.wait_for(|stopping| *stopping) => None,
        }
    }
}

/// Makes ring the process's TLS provider, unless it has already chosen one.
pub fn install_tls() {
    #[allow(deprecated, reason = "ring lacks only post-quantum key exchange")]
    rustls::crypto::ring::default_provider().install_default().ok();
}

fn create_private_folder(path: &std::path::Path) -> std::io::Result<()> {
    let mut folder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    folder.recursive(true).create(path)
}
