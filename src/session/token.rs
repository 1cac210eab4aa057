use std::time::Duration;

use meander_domain::wire::AccessToken;
use meander_domain::{MINUTE, Secret, Timestamp, crypto};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::store::Singleton;

/// An access token. Its age is measured on the device's own clock, so an offset does not matter.
#[derive(Clone, Serialize, Deserialize)]
pub struct Token {
    pub value: Secret,
    pub organization: Option<Uuid>,
    received_at: Timestamp,
    renew_at: Timestamp,
}

impl Singleton for Token {
    const NAME: &str = "token";
    const IS_OBSERVED: bool = false;
}

impl Token {
    pub fn new(issued: &AccessToken, organization: Option<Uuid>, now: Timestamp) -> Self {
        // Renewing also corrects the proofs' clock, so it is never put off for long.
        let life = Duration::from_secs(issued.expires_in).min(15 * MINUTE);
        let margin = (life / 4).min(MINUTE);
        Self {
            value: issued.access_token.clone(),
            organization,
            received_at: now,
            renew_at: now + (life - margin),
        }
    }

    /// The organisation that a token names, which is another than was asked for if the person
    /// cannot work in that.
    pub fn organization_in(token: &Secret) -> Option<Uuid> {
        let claims = crypto::decode(token.expose().split('.').nth(1)?)?;
        serde_json::from_slice::<serde_json::Value>(&claims).ok()?["org"].as_str()?.parse().ok()
    }

    /// Whether it is fresh, and for `organization`.
    pub fn serves(&self, organization: Option<Uuid>, now: Timestamp) -> bool {
        (self.received_at..self.renew_at).contains(&now) && self.organization == organization
    }
}
