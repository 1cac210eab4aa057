//! Requests as the signed-in person, and the access token that they need.

use std::time::Duration;

use meander_domain::wire::{AccessToken, Refresh};
use meander_domain::{MINUTE, MeanderError, Result, Secret, Timestamp};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use url::Url;
use uuid::Uuid;

use super::Session;
use super::dpop::Headers;
use crate::runtime::Task;
use crate::store::Record;
use crate::sync::{Reply, Request};

/// An access token. Its age is measured on the device's own clock, so an offset does not matter.
#[derive(Clone, Serialize, Deserialize)]
pub struct Token {
    value: Secret,
    organization: Option<Uuid>,
    received_at: Timestamp,
    renew_at: Timestamp,
}

impl Record for Token {
    const NAME: &str = "token";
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
}

impl Session {
    /// Sends a request. A token that has expired or is refused is renewed unnoticed.
    pub async fn call<T: DeserializeOwned>(&self, request: Request) -> Result<T> {
        let sending = Box::pin(self.send_with_token(&request));
        self.host.transport.understand(&self.on_network(request.patience, sending).await?)
    }

    async fn send_with_token(&self, request: &Request) -> Result<Reply> {
        let (key, token) = (&self.credentials().proof_key, self.token(None).await?);
        match self.host.send_proven(request, key, Some(&token)).await {
            Err(MeanderError::InvalidToken) => {
                let renewed = self.token(Some(&token)).await?;
                self.host.send_proven(request, key, Some(&renewed)).await
            }
            outcome => outcome,
        }
    }

    /// The headers for a request that the app makes itself.
    pub async fn authorize(&self, method: &str, url: &Url) -> Result<Headers> {
        let token = self.on_network(Duration::ZERO, Box::pin(self.token(None))).await?;
        let proven = self.host.prove(&self.credentials().proof_key, method, url, Some(&token));
        proven.map_err(|error| self.note_ending(error))
    }

    /// Runs `work` until the deadline, an interruption or the session's close.
    async fn on_network<T>(&self, patience: Duration, work: Task<'_, Result<T>>) -> Result<T> {
        let interrupted = self.interruptions.notified();
        self.check_open()?;
        let outcome = tokio::select! {
            outcome = self.host.within_deadline(patience, work) => outcome,
            () = interrupted => Err(MeanderError::offline("the app was suspended")),
        };
        self.check_open()?;
        outcome.map_err(|error| self.note_ending(error))
    }

    /// A token that is fresh, for the active organisation, and not the one that was `refused`.
    async fn token(&self, refused: Option<&Secret>) -> Result<Secret> {
        let usable = || {
            let (token, organization) =
                (self.token.lock().clone()?, self.credentials().organization);
            let is_fresh = (token.received_at..token.renew_at).contains(&self.host.now());
            (is_fresh && token.organization == organization && Some(&token.value) != refused)
                .then_some(token.value)
        };
        if let Some(token) = usable() {
            return Ok(token);
        }
        let _renewing = self.renewal.lock().await;
        match usable() {
            Some(renewed_meanwhile) => Ok(renewed_meanwhile),
            None => self.renew().await,
        }
    }

    async fn renew(&self) -> Result<Secret> {
        let credentials = self.credentials();
        let refresh = Refresh {
            grant_type: "refresh_token".to_owned(),
            refresh_token: credentials.refresh_token.clone(),
            organization_id: credentials.organization,
        };
        let asked_at = self.host.now();
        let request = Request::form("/v1/token", &refresh)?;
        let reply = self.host.send_proven(&request, &credentials.proof_key, None).await?;
        let issued: AccessToken = self.host.transport.understand(&reply)?;
        let token = Token::new(&issued, credentials.organization, asked_at);
        *self.token.lock() = Some(token.clone());
        // A full disk must not cost the person their token.
        let kept = self
            .store
            .write(|tx| self.note_contact(tx, issued.server_time).and_then(|()| tx.put(&token)));
        self.host.tolerate("storing a token", kept);
        Ok(token.value)
    }
}
