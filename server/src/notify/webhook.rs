//! Posts a notification to an operator's own push gateway.

use meander_domain::crypto;
use ring::hmac;
use uuid::Uuid;

use super::undelivered::{Delivered, Undelivered};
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
    let status = request.body(body.to_owned()).send().await?.status();
    if status.is_success() {
        Ok(())
    } else {
        Err(Undelivered::passing(format_args!("the gateway answered {status}")))
    }
}
