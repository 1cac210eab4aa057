//! What every request shares.

use std::collections::HashMap;
use std::net::IpAddr;
use std::ops::Deref;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use anyhow::Context;
use meander_domain::{Email, Secret, SignInFault, Timestamp};
use strum::IntoEnumIterator;
use tokio::sync::watch;
use uuid::Uuid;
use webauthn_rs::Webauthn;

use crate::auth::dpop::Proofs;
use crate::auth::throttle::{self, Checked};
use crate::auth::{Hasher, Tokens};
use crate::error::Result;
use crate::federation::Federation;
use crate::keys::Keys;
use crate::metrics::Metrics;
use crate::notify::Sender;
use crate::pictures::Bucket;
use crate::store::notifications::Channel;
use crate::store::{Reach, Store, Tx};
use crate::{Config, folder};

#[derive(Clone)]
pub struct App(Arc<Shared>);

pub struct Shared {
    pub config: Arc<Config>,
    pub store: Arc<Store>,
    pub keys: Arc<Keys>,
    pub tokens: Arc<Tokens>,
    pub proofs: Proofs,
    pub hasher: Hasher,
    pub federation: Federation,
    pub sender: Sender,
    pub pictures: Bucket,
    pub http: reqwest::Client,
    pub metrics: Metrics,
    /// Held while the jobs run, and keeps when they last swept.
    pub last_sweep: tokio::sync::Mutex<Timestamp>,
    /// Whether the jobs should look for people who must sign an agreement.
    pub agreements_may_be_due: AtomicBool,
    /// Held while a channel delivers.
    pub deliveries: HashMap<Channel, tokio::sync::Mutex<()>>,
    webauthn: Option<Arc<Webauthn>>,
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
        let config = prepare(config)?;
        folder::create_private(&config.data)
            .with_context(|| format!("cannot create {}", config.data.display()))?;
        let http = outside_client().build()?;
        let sender = Sender::new(config.clone(), outside_client)?;
        let webauthn = config.apps.webauthn(config.public_url.as_ref())?.map(Arc::new);
        let store = Store::open(config.clone()).await?;
        let keys = store.keys.clone();
        Ok(Self(Arc::new(Shared {
            tokens: Arc::new(Tokens::new(config.clone(), keys.clone())),
            proofs: Proofs::start(config.clone(), store.clone()),
            hasher: Hasher::new(config.password_cost),
            federation: Federation::new(config.clone(), http.clone()),
            metrics: Metrics::new(),
            pictures: Bucket::open(&config)?,
            deliveries: Channel::iter().map(|it| (it, tokio::sync::Mutex::default())).collect(),
            last_sweep: tokio::sync::Mutex::default(),
            agreements_may_be_due: AtomicBool::default(),
            stopping: watch::Sender::new(false),
            config,
            store,
            keys,
            sender,
            http,
            webauthn,
        })))
    }

    pub fn now(&self) -> Timestamp {
        self.config.now()
    }

    pub fn webauthn(&self) -> Result<Arc<Webauthn>> {
        Ok(self.webauthn.clone().ok_or(SignInFault::NotOffered)?)
    }

    pub async fn read<T: Send + 'static>(
        &self,
        reach: Reach,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.store.read(reach, work).await
    }

    pub async fn write<T: Send + 'static>(
        &self,
        reach: Reach,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.store.write(reach, work).await
    }

    pub async fn check_password(
        &self,
        email: Email,
        user: Option<Uuid>,
        typed: &Secret,
        address: IpAddr,
    ) -> Result<Checked> {
        throttle::check_password(&self.store, &self.hasher, email, user, typed, address).await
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

/// Checks the settings, and sets the process up for signatures and TLS.
pub fn prepare(config: Config) -> anyhow::Result<Arc<Config>> {
    config.check()?;
    crate::jose::install();
    install_tls();
    Ok(Arc::new(config))
}

/// The system's roots, and Mozilla's, as a slim container has none. Reading the system's is slow.
static ROOTS: LazyLock<Vec<reqwest::Certificate>> = LazyLock::new(|| {
    let mut roots = rustls_native_certs::load_native_certs().certs;
    roots.retain(|it| rustls::RootCertStore::empty().add(it.clone()).is_ok());
    roots.extend_from_slice(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    roots.iter().flat_map(|it| reqwest::Certificate::from_der(it)).collect()
});

/// Every call to another service has a deadline.
pub fn outside_client() -> reqwest::ClientBuilder {
    reqwest::Client::builder()
        .tls_certs_only(ROOTS.iter().cloned())
        .user_agent(meander_domain::wire::USER_AGENT)
        .timeout(Duration::from_secs(10))
        .redirect(reqwest::redirect::Policy::none())
}

/// Makes ring the process's TLS provider, unless it has already chosen one.
pub fn install_tls() {
    #[allow(deprecated, reason = "ring lacks only post-quantum key exchange")]
    rustls::crypto::ring::default_provider().install_default().ok();
}
