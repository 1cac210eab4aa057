//! The settings of the services that carry pushes and text messages, and that keep pictures.

use std::path::PathBuf;

use base64::prelude::{BASE64_STANDARD, Engine};
use meander_domain::Secret;
use serde::Deserialize;
use url::Url;

use crate::error::Result;

/// Apple's push service.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Apns {
    /// The developer account's team id.
    pub team_id: String,
    /// The id of the signing key.
    pub key_id: String,
    /// That key's `.p8` file.
    pub key_file: PathBuf,
    /// The app's bundle id.
    pub topic: String,
    /// Apple's production service by default.
    pub url: Option<Url>,
}

/// Firebase Cloud Messaging.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Fcm {
    /// A service account's JSON key, which also names the project and the token endpoint.
    pub service_account_file: PathBuf,
    /// Google's by default.
    pub url: Option<Url>,
}

/// A gateway for text messages.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Sms {
    /// Whose API it speaks.
    pub gateway: SmsGateway,
    /// Twilio's account SID, or Sveve's user name.
    pub user: String,
    /// Twilio's auth token, or Sveve's API password.
    pub password: Secret,
    /// The sender's name or number.
    pub from: String,
    /// The gateway's own by default.
    pub url: Option<Url>,
}

/// The APIs for text messages that the server speaks.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SmsGateway {
    /// Twilio.
    Twilio,
    /// Sveve, which is Norwegian.
    Sveve,
}

/// A bucket for pictures.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct S3 {
    /// Its name.
    pub bucket: String,
    /// Its region.
    pub region: String,
    /// The key's id.
    pub access_key_id: String,
    /// The key.
    pub secret_access_key: Secret,
    /// Amazon's by default.
    pub url: Option<Url>,
}

/// Where one organisation's changes are posted.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Webhook {
    /// The organisation's id.
    pub organization: uuid::Uuid,
    /// The receiver.
    pub url: Url,
    /// What each event is signed with.
    pub secret: WebhookSecret,
}

/// A key as Standard Webhooks writes it: `whsec_`, and 24 bytes or more in base64.
#[derive(Clone, Deserialize)]
#[serde(try_from = "Secret")]
pub struct WebhookSecret(pub(crate) meander_domain::crypto::Bytes);

impl TryFrom<Secret> for WebhookSecret {
    type Error = &'static str;

    fn try_from(text: Secret) -> Result<Self, Self::Error> {
        let key = BASE64_STANDARD.decode(text.expose().trim().trim_start_matches("whsec_"));
        let secret = key.ok().filter(|it| it.len() >= 24).map(|it| Self(it.into()));
        secret.ok_or("a webhook's secret is whsec_ and 24 bytes or more in base64")
    }
}
