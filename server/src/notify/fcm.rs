//! Firebase Cloud Messaging's v1 API, as a service account.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use meander_domain::wire::base_url;
use meander_domain::{HOUR, MINUTE, Notice, Secret, Timestamp};
use reqwest::StatusCode;
use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::pki_types::pem::PemObject;
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::Mutex;

use super::undelivered::{Delivered, Undelivered, judge};
use crate::config;
use crate::config::Config;
use crate::error::Result;

#[derive(Deserialize)]
struct ServiceAccount {
    project_id: String,
    client_email: String,
    private_key: Secret,
    token_uri: String,
}

pub struct Fcm {
    config: Arc<Config>,
    account: ServiceAccount,
    key: EncodingKey,
    url: String,
    http: reqwest::Client,
    /// With its expiry.
    token: Mutex<Option<(Timestamp, Secret)>>,
}

impl Fcm {
    pub fn new(
        config: Arc<Config>,
        settings: &config::Fcm,
        http: reqwest::Client,
    ) -> anyhow::Result<Self> {
        let file = &settings.service_account_file;
        let unreadable = || format!("{} is not a service account's JSON key", file.display());
        let account: ServiceAccount =
            serde_json::from_slice(&std::fs::read(file).with_context(unreadable)?)
                .ok()
                .with_context(unreadable)?;
        let key = PrivatePkcs8KeyDer::from_pem_slice(account.private_key.expose().as_bytes())
            .ok()
            .with_context(unreadable)?;
        let base = gateway(settings);
        let url = format!("{base}/v1/projects/{}/messages:send", account.project_id);
        let fcm = Self {
            config,
            account,
            key: EncodingKey::from_rsa_der(key.secret_pkcs8_der()),
            url,
            http,
            token: Mutex::default(),
        };
        fcm.assertion().with_context(unreadable)?;
        Ok(fcm)
    }

    /// It has data alone, so that the app is woken whether or not it is on screen.
    pub async fn send(&self, device: &str, notice: &Notice) -> Delivered {
        let message = json!({ "token": device, "data": notice.to_payload(), "android": { "priority": "HIGH" } });
        let request = self.http.post(&self.url).bearer_auth(self.token().await?.expose());
        let response = request.json(&json!({ "message": message })).send().await?;
        let Err(by_status) = judge("FCM", &response) else { return Ok(()) };
        if response.status() == StatusCode::UNAUTHORIZED {
            self.token.lock().await.take();
            return Err(Undelivered::Passing {
                why: "FCM refused our token".to_owned(),
                retry_after: Some(Duration::ZERO),
            });
        }
        let refusal: Value = response.json().await.unwrap_or_default();
        let mut details = refusal["error"]["details"].as_array().into_iter().flatten();
        // Our messages all have one form, so an invalid argument is the token.
        let is_dead = details.any(|it| {
            matches!(it["errorCode"].as_str(), Some("UNREGISTERED" | "INVALID_ARGUMENT"))
        });
        Err(if is_dead { Undelivered::DeadToken } else { by_status })
    }

    pub async fn token(&self) -> Result<Secret, Undelivered> {
        #[derive(Deserialize)]
        struct Granted {
            access_token: Secret,
            expires_in: u64,
        }

        let now = self.config.now();
        let mut kept = self.token.lock().await;
        if let Some((_, token)) = kept.as_ref().filter(|(expiry, _)| now + MINUTE < *expiry) {
            return Ok(token.clone());
        }
        let assertion = self.assertion().map_err(Undelivered::passing)?;
        let grant = [
            ("grant_type", "urn:ietf:params:oauth:grant-type:jwt-bearer"),
            ("assertion", &assertion),
        ];
        let response = self.http.post(&self.account.token_uri).form(&grant).send().await?;
        let Granted { access_token, expires_in } = response.error_for_status()?.json().await?;
        Ok(kept.insert((now + Duration::from_secs(expires_in), access_token)).1.clone())
    }

    fn assertion(&self) -> jsonwebtoken::errors::Result<String> {
        let now = self.config.now();
        let claims = json!({
            "iss": self.account.client_email,
            "aud": self.account.token_uri,
            "scope": "https://www.googleapis.com/auth/firebase.messaging",
            "iat": now.seconds(),
            "exp": (now + HOUR).seconds(),
        });
        jsonwebtoken::encode(&Header::new(Algorithm::RS256), &claims, &self.key)
    }
}

pub fn gateway(settings: &crate::config::Fcm) -> &str {
    settings.url.as_ref().map_or("https://fcm.googleapis.com", base_url)
}
