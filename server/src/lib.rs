//! The identity server that Meander's apps sync with.
//!
//! `routes`, `portal` and `jobs` only call `actions`, which is everything that can be done. `store`
//! has every SQL statement, over `db`. The rules themselves are in `meander_domain`.

mod actions;
mod backup_file;
mod calendar;
mod folder;
mod jose;
mod pages;
mod pictures;
mod portal;
// For the `meander` command. The OpenAPI document is what other programs can rely on.
#[doc(hidden)]
pub mod api;
mod app;
mod auth;
mod config;
mod db;
mod endings;
mod error;
mod federation;
mod feed;
mod http;
mod jobs;
mod keys;
mod memory;
mod metrics;
mod notify;
mod operator;
mod routes;
mod spool;
mod store;

use std::net::SocketAddr;

use anyhow::Context;
use tokio::net::TcpListener;
use tokio::task::JoinHandle;

pub use actions::operations::backups::{BackedUp, Restored};
pub use actions::operations::checkup::Finding;
pub use actions::operations::operator::NationalIdRow;
pub use actions::operations::sample::{Sample, SampleAccount};
pub use api::{Factor, FactorReset};
#[doc(hidden)]
pub use app::install_tls;
pub use auth::dpop::{Proof, verify_proof};
pub use config::{
    AndroidApp, Apns, Apps, Broker, Config, Fcm, Provider, Providers, Push, S3, Sms, SmsGateway,
    Smtp, Supabase, Webhook, WebhookSecret,
};
pub use meander_domain::{Clock, Email, MeanderError, Secret, Timestamp};
pub use operator::Operator;
#[doc(hidden)]
pub use portal::portal_routes;
pub use routes::openapi;

/// A running server. Dropping it begins a graceful shutdown.
pub struct Server {
    app: app::App,
    address: SocketAddr,
    serving: JoinHandle<()>,
    _folder_lock: std::fs::File,
}

impl Server {
    /// Opens the database, migrates it and starts to listen.
    pub async fn start(config: Config) -> anyhow::Result<Self> {
        let listener = TcpListener::bind(config.listen)
            .await
            .with_context(|| format!("cannot listen on {}", config.listen))?;
        let address = listener.local_addr()?;
        memory::return_large_blocks_at_once();
        let folder_lock = folder::lock_for_serving(&config.data)?;
        let app = app::App::open(Config { listen: address, ..config }).await?;
        actions::operations::maintenance::start(&app).await?;

        jobs::start(&app);
        tokio::spawn(app.clone().until_stopped(actions::syncing::announcing::run(app.clone())));
        let serving = tokio::spawn(http::serve(app.clone(), listener, routes::router(app.clone())));
        Ok(Self { app, address, serving, _folder_lock: folder_lock })
    }

    /// The address that it listens on.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Does all the background work that is due, which otherwise happens by itself every second.
    pub async fn run_jobs(&self) -> meander_domain::Result<()> {
        jobs::run_once(&self.app).await.map_err(error::Error::into_public)
    }

    /// Stops listening, and gives the requests under way eight seconds.
    pub async fn stop(mut self) -> anyhow::Result<()> {
        self.app.stop();
        Ok((&mut self.serving).await?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.app.stop();
    }
}
