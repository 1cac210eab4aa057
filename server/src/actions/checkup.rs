//! Tries each service that the settings name. Nothing is sent to anybody.

use meander_domain::{Result, SignInMethod};
use serde::Serialize;
use url::Url;
use uuid::Uuid;

use crate::app::App;
use crate::federation::{oidc, supabase};
use crate::notify;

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

pub async fn run(app: &App) -> Vec<Finding> {
    let config = &app.config;
    let mut findings = vec![
        finding("database", super::services::check_ready(app).await),
        finding("keys_file", super::maintenance::reload_keys(app).await),
    ];
    if config.smtp.is_some() {
        findings.push(finding("smtp", app.sender.mailer.greet_relay().await));
    }
    if config.s3.is_some() {
        findings.push(finding("s3", app.pictures.get(Uuid::nil()).await));
    }
    for (name, method) in
        [("providers.bankid", SignInMethod::Bankid), ("providers.vipps", SignInMethod::Vipps)]
    {
        if config.providers.get(method).is_some() {
            findings.push(finding(name, oidc::check(&app.federation, method).await));
        }
    }
    if let Some(project) = &config.supabase {
        let keys =
            async { app.http.get(supabase::keys_url(project)).send().await?.error_for_status() };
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
        findings.push(finding(
            name,
            app.http.head(url).send().await.map_err(reqwest::Error::without_url),
        ));
    }
    findings
}
