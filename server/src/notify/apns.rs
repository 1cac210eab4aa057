//! Apple's push service: HTTP/2, with a token that our key signs.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use meander_domain::wire::base_url;
use meander_domain::{DAY, Locale, MINUTE, Notice, Timestamp};
use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::pki_types::pem::PemObject;
use serde_json::{Value, json};
use tokio::sync::Mutex;
use uuid::Uuid;

use super::undelivered::{Delivered, Undelivered, judge};
use crate::config;
use crate::config::Config;
use crate::error::Result;

/// Apple refuses a token that is over an hour old, and a new one within 20 minutes.
const TOKEN_LIFE: Duration = MINUTE.saturating_mul(40);

pub struct Apns {
    config: Arc<Config>,
    settings: config::Apns,
    key: EncodingKey,
    http: reqwest::Client,
    token: Mutex<Option<(Timestamp, String)>>,
}

impl Apns {
    pub fn new(
        config: Arc<Config>,
        settings: config::Apns,
        http: reqwest::ClientBuilder,
    ) -> anyhow::Result<Self> {
        let unreadable = format!("{} is not Apple's .p8 key", settings.key_file.display());
        let key =
            PrivatePkcs8KeyDer::from_pem_file(&settings.key_file).context(unreadable.clone())?;
        let key = EncodingKey::from_ec_der(key.secret_pkcs8_der());
        let apns = Self {
            config,
            settings,
            key,
            http: http.http2_prior_knowledge().build()?,
            token: Mutex::default(),
        };
        apns.sign().context(unreadable)?;
        Ok(apns)
    }

    pub async fn send(
        &self,
        id: Uuid,
        device: &str,
        notice: &Notice,
        locale: &Locale,
    ) -> Delivered {
        let mut payload = json!(notice.to_payload());
        let sentence = notice.sentence(locale.as_str());
        let (kind, priority) = if sentence.is_some() { ("alert", 10) } else { ("background", 5) };
        payload["aps"] = match sentence {
            Some(body) => {
                json!({ "alert": { "body": body }, "sound": "default", "mutable-content": 1, "content-available": 1 })
            }
            None => json!({ "content-available": 1 }),
        };
        let base = gateway(&self.settings);
        let request = self
            .http
            .post(format!("{base}/3/device/{device}"))
            .bearer_auth(self.token().await?)
            .header("apns-id", id.to_string())
            .header("apns-topic", &self.settings.topic)
            .header("apns-push-type", kind)
            .header("apns-priority", priority)
            .header("apns-expiration", (self.config.now() + 7 * DAY).seconds());
        let response = request.json(&payload).send().await?;
        let Err(by_status) = judge("APNs", &response) else { return Ok(()) };
        let refusal: Value = response.json().await.unwrap_or_default();
        Err(match refusal["reason"].as_str() {
            Some("Unregistered" | "ExpiredToken" | "BadDeviceToken") => Undelivered::DeadToken,
            // A wrong setting must not cost every phone its token.
            Some("DeviceTokenNotForTopic") => Undelivered::refused("apns.topic is not the app's"),
            Some("ExpiredProviderToken") => {
                self.token.lock().await.take();
                Undelivered::Passing {
                    why: "APNs found our token expired".to_owned(),
                    retry_after: Some(Duration::ZERO),
                }
            }
            _ => by_status,
        })
    }

    async fn token(&self) -> Result<String, Undelivered> {
        let now = self.config.now();
        let mut kept = self.token.lock().await;
        match &*kept {
            Some((made_at, token)) if (*made_at..*made_at + TOKEN_LIFE).contains(&now) => {
                Ok(token.clone())
            }
            _ => Ok(kept.insert((now, self.sign().map_err(Undelivered::passing)?)).1.clone()),
        }
    }

    fn sign(&self) -> jsonwebtoken::errors::Result<String> {
        let mut header = Header::new(Algorithm::ES256);
        header.kid = Some(self.settings.key_id.clone());
        let claims = json!({ "iss": self.settings.team_id, "iat": self.config.now().seconds() });
        jsonwebtoken::encode(&header, &claims, &self.key)
    }
}

pub fn gateway(settings: &crate::config::Apns) -> &str {
    settings.url.as_ref().map_or("https://api.push.apple.com", base_url)
}
