//! Signs a call by the Standard Webhooks scheme.

use base64::prelude::{BASE64_STANDARD, Engine};
use meander_domain::Timestamp;
use reqwest::RequestBuilder;
use ring::hmac;
use uuid::Uuid;

use crate::config::WebhookSecret;

/// A retry has the same `id`, so that the receiver can drop a double.
pub fn with_json(
    request: RequestBuilder,
    secret: Option<&WebhookSecret>,
    id: Uuid,
    now: Timestamp,
    body: String,
) -> RequestBuilder {
    let mut request = request.header("content-type", "application/json");
    if let Some(WebhookSecret(key)) = secret {
        let key = hmac::Key::new(hmac::HMAC_SHA256, key);
        let signature = hmac::sign(&key, format!("{id}.{}.{body}", now.seconds()).as_bytes());
        request = request
            .header("webhook-id", id.to_string())
            .header("webhook-timestamp", now.seconds())
            .header("webhook-signature", format!("v1,{}", BASE64_STANDARD.encode(signature)));
    }
    request.body(body)
}
