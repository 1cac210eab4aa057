//! The server's settings: a TOML file, under the environment.

mod federation;
mod outside;

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::{Context, ensure};
use figment::Figment;
use figment::providers::{Env, Format, Toml};
use ipnet::IpNet;
use meander_domain::wire::{base_url, is_loopback};
use meander_domain::{Clock, MINUTE, PushService, Secret, Timestamp};
use serde::Deserialize;
use url::Url;
use uuid::Uuid;

pub use federation::{AndroidApp, Apps, Broker, Provider, Providers, Supabase};
pub use outside::{Apns, Fcm, S3, Sms, SmsGateway, Webhook, WebhookSecret};

/// Every setting. docs/server.md explains each.
#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    /// The folder for the SQLite file, the keys and unsent mail.
    #[serde(skip)]
    pub data: PathBuf,
    /// A `postgres://` URL. With none, the database is a file in `data`.
    pub database_url: Option<Secret>,
    /// A PEM file of further roots to trust for PostgreSQL's certificate.
    pub database_ca: Option<PathBuf>,
    /// The keys, if not `keys.json` in `data`. Every instance needs the same.
    pub keys_file: Option<PathBuf>,
    /// The endings' second copy, if not in a folder beside `data`. No restore may replace it.
    pub endings_file: Option<PathBuf>,
    /// Where to listen.
    pub listen: SocketAddr,
    /// Where devices reach the server, if not at `listen`.
    pub public_url: Option<Url>,
    /// The proxies on other hosts whose `X-Forwarded-For` is believed.
    pub trusted_proxies: Vec<IpNet>,
    /// How long an access token lasts.
    #[serde(with = "humantime_serde")]
    pub access_token_ttl: Duration,
    /// How many members a page of a sync holds.
    pub page_size: u32,
    /// Where mail goes, if not to files in `data`.
    pub smtp: Option<Smtp>,
    /// The push gateway's webhook.
    pub push: Option<Push>,
    /// Apple's push service.
    pub apns: Option<Apns>,
    /// Google's.
    pub fcm: Option<Fcm>,
    /// The gateway for text messages.
    pub sms: Option<Sms>,
    /// Where pictures are kept, if not in `data`.
    pub s3: Option<S3>,
    /// Where to ask what other services hold for a person who is about to be deactivated.
    pub impact_url: Option<Url>,
    /// What that call is signed with.
    pub impact_secret: Option<WebhookSecret>,
    /// Where organisations' changes are posted.
    pub webhooks: Vec<Webhook>,
    /// The other Meander services, each with its bearer token.
    pub services: BTreeMap<String, Secret>,
    /// The only routes that a service may call. One that is not named here may call none that lists people.
    pub service_routes: BTreeMap<String, Vec<String>>,
    /// BankID and Vipps.
    pub providers: Providers,
    /// Whether someone unknown who signs in by BankID or Vipps gets an account, with no access.
    pub allow_provider_signup: bool,
    /// Whether the providers' test numbers pass as national numbers.
    pub accept_synthetic_national_ids: bool,
    /// Supabase Auth.
    pub supabase: Option<Supabase>,
    /// The apps that are ours.
    pub apps: Apps,
    /// bcrypt's cost. Only code can change it, so that only tests lower it.
    #[serde(skip)]
    pub password_cost: u32,
    /// The time.
    #[serde(skip)]
    pub clock: Clock,
}

/// A mail relay.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Smtp {
    /// Such as `smtps://user:password@mail.example.org`.
    pub url: Secret,
    /// The sender, such as `Meander <no-reply@example.org>`.
    pub from: String,
}

/// A push gateway.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Push {
    /// Where notifications are posted.
    pub url: Url,
    /// What they are signed with.
    pub secret: Secret,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            data: PathBuf::new(),
            database_url: None,
            database_ca: None,
            keys_file: None,
            endings_file: None,
            listen: SocketAddr::from(([127, 0, 0, 1], 8080)),
            public_url: None,
            trusted_proxies: Vec::new(),
            access_token_ttl: 15 * MINUTE,
            page_size: 1000,
            smtp: None,
            push: None,
            apns: None,
            fcm: None,
            sms: None,
            s3: None,
            service_routes: BTreeMap::new(),
            impact_url: None,
            impact_secret: None,
            webhooks: Vec::new(),
            services: BTreeMap::new(),
            providers: Providers::default(),
            allow_provider_signup: false,
            accept_synthetic_national_ids: false,
            supabase: None,
            apps: Apps::default(),
            password_cost: 12,
            clock: Arc::new(SystemTime::now),
        }
    }
}

impl Config {
    /// The defaults, with all state in `data`.
    pub fn new(data: impl Into<PathBuf>) -> Self {
        Self { data: data.into(), ..Self::default() }
    }

    /// Reads `file`, then variables such as `MEANDER_SERVER_SMTP__URL` over it.
    pub fn load(data: impl Into<PathBuf>, file: Option<&Path>) -> anyhow::Result<Self> {
        let mut layers = Figment::new();
        if let Some(file) = file {
            let text = std::fs::read_to_string(file)
                .with_context(|| format!("cannot read {} as UTF-8 text", file.display()))?;
            layers = layers.merge(Toml::string(text.trim_start_matches('\u{feff}')));
        }
        let layers = layers.merge(Env::prefixed("MEANDER_SERVER_").split("__"));
        Ok(Self { data: data.into(), ..layers.extract().context("the settings are not valid")? })
    }

    pub(crate) fn check(&self) -> anyhow::Result<()> {
        ensure!(self.access_token_ttl.as_secs() > 0, "access_token_ttl must be a second or more");
        ensure!((1..=1000).contains(&self.page_size), "page_size must be from 1 to 1000");
        ensure!(
            self.impact_secret.is_some() || self.impact_url.as_ref().is_none_or(is_loopback),
            "impact_url needs impact_secret, so that its service can tell our calls from others'"
        );
        for (name, token) in &self.services {
            ensure!(token.expose().len() >= 32, "services.{name} needs 32 characters or more");
        }
        for (name, routes) in &self.service_routes {
            let is_known = self.services.contains_key(name);
            ensure!(is_known, "service_routes.{name} is not among the services");
            for route in routes {
                ensure!(
                    route == "/metrics" || route.starts_with("/v1/services/"),
                    "service_routes.{name} has {route}, which is no route for services"
                );
            }
        }
        let providers =
            self.providers.bankid.iter().chain(&self.providers.vipps).map(|it| &it.issuer);
        for issuer in providers.chain(self.supabase.iter().map(|it| &it.issuer)) {
            federation::check_issuer(issuer)?;
        }
        Ok(())
    }

    pub(crate) fn can_push_by(&self, service: PushService) -> bool {
        if service == PushService::Apns { self.apns.is_some() } else { self.fcm.is_some() }
    }

    pub(crate) fn now(&self) -> Timestamp {
        (self.clock)().into()
    }

    pub(crate) fn issuer(&self) -> String {
        self.own_urls().swap_remove(0)
    }

    /// What the public URL has after its host, without a final slash.
    pub(crate) fn path_prefix(&self) -> &str {
        self.public_url.as_ref().map_or("", |url| url.path().trim_end_matches('/'))
    }

    pub(crate) fn keys_file(&self) -> PathBuf {
        self.keys_file.clone().unwrap_or_else(|| self.data.join("keys.json"))
    }

    /// The endings' copy in the data folder, and the one that putting that folder back does not reach.
    pub(crate) fn endings_files(&self, installation: Uuid) -> [PathBuf; 2] {
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let mut data = absolute(&self.data);
        if data.file_name().is_none() {
            data = data.canonicalize().unwrap_or(data);
        }
        let mut name = data.file_name().unwrap_or_default().to_owned();
        name.push(".endings");
        let inside = data.join("endings.jsonl");
        let beside = data.with_file_name(name).join(format!("{installation}.jsonl"));
        match self.endings_file.as_deref().map(absolute) {
            Some(named) if named.starts_with(&data) => [named, beside],
            named => [inside, named.unwrap_or(beside)],
        }
    }

    /// Whether a mail reaches its reader. Files do only where the reader is on this machine.
    pub(crate) fn can_mail(&self) -> bool {
        self.smtp.is_some() || self.public_url.as_ref().is_none_or(is_loopback)
    }

    /// The URLs that a DPoP proof may be addressed to, without a final slash. The first is the issuer.
    pub(crate) fn own_urls(&self) -> Vec<String> {
        let port = self.listen.port();
        match &self.public_url {
            Some(url) => vec![base_url(url).to_owned()],
            None => vec![
                format!("http://{}", self.listen),
                format!("http://127.0.0.1:{port}"),
                format!("http://localhost:{port}"),
            ],
        }
    }
}
