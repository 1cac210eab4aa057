//! Posts a notification to the push gateway.

use anyhow::Context;
use meander_domain::crypto;
use ring::hmac;
use uuid::Uuid;

use crate::Config;

/// The signature covers the id and the time too, so the gateway can drop doubles and replays.
pub async fn send(
    config: &Config,
    http: &reqwest::Client,
    id: Uuid,
    body: String,
) -> anyhow::Result<()> {
    let gateway = config.push.as_ref().context("no push gateway is configured")?;
    let now = config.now().seconds();
    let key = hmac::Key::new(hmac::HMAC_SHA256, gateway.secret.expose().as_bytes());
    let signature = hmac::sign(&key, format!("{id}.{now}.{body}").as_bytes());
    let request = http
        .post(gateway.url.clone())
        .header("content-type", "application/json")
        .header("meander-id", id.to_string())
        .header("meander-timestamp", now)
        .header("meander-signature", crypto::encode(signature));
    let status = request.body(body).send().await.map_err(reqwest::Error::without_url)?.status();
    anyhow::ensure!(status.is_success(), "the gateway answered {status}");
    Ok(())
}
