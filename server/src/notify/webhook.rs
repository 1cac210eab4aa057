//! Posts a notification to an operator's own push gateway.

use meander_domain::crypto;
use ring::hmac;
use uuid::Uuid;

use super::undelivered::{Delivered, Undelivered, judge};
use crate::config::{Config, Push};

/// The signature covers the id and the time too, so the gateway can drop doubles and replays.
pub async fn push(
    config: &Config,
    gateway: &Push,
    http: &reqwest::Client,
    id: Uuid,
    body: &str,
) -> Delivered {
    let now = config.now().seconds();
    let key = hmac::Key::new(hmac::HMAC_SHA256, gateway.secret.expose().as_bytes());
    let signature = hmac::sign(&key, format!("{id}.{now}.{body}").as_bytes());
    let request = http
        .post(gateway.url.clone())
        .header("content-type", "application/json")
        .header("meander-id", id.to_string())
        .header("meander-timestamp", now)
        .header("meander-signature", crypto::encode(signature));
    let response = request.body(body.to_owned()).send().await?;
    // The gateway is the operator's own, so they can mend even what it calls malformed.
    judge("the gateway", &response).map_err(|failure| match failure {
        Undelivered::Final { why } => Undelivered::Refused { why },
        other => other,
    })
}
