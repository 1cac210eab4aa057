//! Tries the database, the folders and each service that the settings name.
//!
//! It changes nothing, and sends nothing to anybody.

use std::sync::Arc;

use anyhow::{Context, anyhow, ensure};
use meander_domain::{MeanderError, SignInMethod};
use serde::Serialize;
use url::Url;

use crate::app::App;
use crate::config::Config;
use crate::error::Result;
use crate::federation::{Federation, oidc, supabase};
use crate::notify::Sender;
use crate::pictures::Bucket;
use crate::store::{Reach, Store, health, installation, notifications, schema};
use crate::{app, folder, notify};

const NO_RELAY: &str = "no relay is set, so no mail leaves; it waits until smtp.url is set";
const ROLE_BYPASSES: &str =
    "the role passes row-level security by; serve as one with neither SUPERUSER nor BYPASSRLS";

/// How one part of an installation fared.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The part, as the settings name it.
    pub name: &'static str,
    /// What is wrong with it, if anything.
    pub fault: Option<String>,
}

fn finding<T>(name: &'static str, outcome: Result<T, impl Into<anyhow::Error>>) -> Finding {
    Finding { name, fault: outcome.err().map(|error| format!("{:#}", error.into())) }
}

pub async fn run(config: Config) -> anyhow::Result<Vec<Finding>> {
    let config = app::prepare(config)?;
    config.apps.webauthn(config.public_url.as_ref())?;
    let mut findings = match stored_state(&config).await {
        Ok(findings) => findings,
        failure => vec![finding("database", failure)],
    };
    findings.push(finding("data", folder::probe(&config.data)));
    findings.extend(services(&config).await?);
    Ok(findings)
}

/// Logs the faults that a server starts in spite of.
pub async fn warn_at_start(app: &App) -> Result<()> {
    if !app.config.can_mail() {
        tracing::error!("{NO_RELAY}");
    }
    if app.read(Reach::NOBODY, health::bypasses_row_security).await? {
        tracing::error!("{ROLE_BYPASSES}");
    }
    Ok(())
}

async fn stored_state(config: &Arc<Config>) -> anyhow::Result<Vec<Finding>> {
    let store = Store::inspect(config.clone()).await?;
    let format = store.read(Reach::NOBODY, schema::format_of).await?;
    ensure!(format <= schema::FORMAT, MeanderError::StoreTooNew);
    let is_postgres = config.database_url.is_some();
    let writing = if is_postgres { store.probe_writing().await } else { Ok(()) };
    let keys = store.read(Reach::NOBODY, move |tx| installation::check_keys(tx, format)).await;
    let installation = keys.as_ref().ok().and_then(|it| Some(it.as_ref()?.id)).unwrap_or_default();
    let wrong_keys =
        || format!("{} is not this database's keys file", config.keys_file().display());
    let [_, second_copy] = config.endings_files(installation);
    let mut findings = vec![
        finding("database", writing),
        finding("keys_file", keys.ok().with_context(wrong_keys)),
        finding("endings_file", folder::probe_file(&second_copy)),
    ];
    if is_postgres {
        let bypasses = store.read(Reach::NOBODY, health::bypasses_row_security).await?;
        findings.push(Finding {
            name: "database_url",
            fault: bypasses.then(|| ROLE_BYPASSES.to_owned()),
        });
    }
    if format == schema::FORMAT {
        for (channel, count, why) in store.read(Reach::NOBODY, notifications::failing).await? {
            let fault = format!("{count} by {channel} wait to be tried again: {why}");
            findings.push(Finding { name: "notifications", fault: Some(fault) });
        }
    }
    Ok(findings)
}

async fn services(config: &Arc<Config>) -> anyhow::Result<Vec<Finding>> {
    let http = app::outside_client().build()?;
    let sender = Sender::new(config.clone(), app::outside_client)?;
    let mut findings = Vec::new();
    if config.smtp.is_some() {
        findings.push(finding("smtp", sender.mailer.greet_relay().await));
    } else if !config.can_mail() {
        findings.push(finding::<()>("smtp", Err(anyhow!(NO_RELAY))));
    }
    if config.s3.is_some() {
        findings.push(finding("s3", Bucket::open(config)?.probe().await));
    }
    let federation = Federation::new(config.clone(), http.clone());
    for (name, method) in
        [("providers.bankid", SignInMethod::Bankid), ("providers.vipps", SignInMethod::Vipps)]
    {
        if config.providers.get(method).is_some() {
            findings.push(finding(name, oidc::check(&federation, method).await));
        }
    }
    if let Some(project) = &config.supabase {
        let keys = async { http.get(supabase::keys_url(project)).send().await?.error_for_status() };
        findings.push(finding("supabase", keys.await));
    }
    let hooks = [
        ("push", config.push.as_ref().map(|it| &it.url)),
        ("impact_url", config.impact_url.as_ref()),
    ];
    let hooks = hooks.into_iter().filter_map(|(name, url)| Some((name, url?)));
    let events = config.webhooks.iter().map(|it| ("webhooks", &it.url));
    let gateways = notify::gateways(config);
    for (name, url) in
        hooks.chain(events).map(|(name, url)| (name, Url::as_str(url))).chain(gateways)
    {
        // Any answer will do, and the URL may hold a secret.
        findings
            .push(finding(name, http.head(url).send().await.map_err(reqwest::Error::without_url)));
    }
    Ok(findings)
}
