//! Requests as the signed-in person, and the access token that they need.

use std::sync::atomic::Ordering;
use std::time::Duration;

use meander_domain::wire::{AccessToken, Refresh};
use meander_domain::{EndReason, MeanderError, Result, Secret};
use serde::de::DeserializeOwned;
use url::Url;

use super::dpop::{self, Headers};
use super::{Session, Token, relocation};
use crate::http::{Reply, Request};
use crate::runtime::Task;

impl Session {
    /// Sends a request. A token that has expired or is refused is renewed unnoticed.
    pub async fn call<T: DeserializeOwned>(&self, request: Request) -> Result<T> {
        let sending = Box::pin(self.send_with_token(&request));
        self.env.transport.understand(&self.on_network(request.patience, sending).await?)
    }

    async fn send_with_token(&self, request: &Request) -> Result<Reply> {
        let key = &self.credentials().proof_key;
        let token = self.token(None).await?;
        match dpop::send(&self.env, request, key, Some(&token)).await {
            Err(MeanderError::InvalidToken) => {
                let renewed = self.token(Some(&token)).await?;
                dpop::send(&self.env, request, key, Some(&renewed)).await
            }
            outcome => outcome,
        }
    }

    /// The headers for a request that the app makes itself.
    pub async fn authorize(&self, method: &str, url: &Url) -> Result<Headers> {
        let token = self.on_network(Duration::ZERO, Box::pin(self.token(None))).await?;
        let proven =
            dpop::prove(&self.env, &self.credentials().proof_key, method, url, Some(&token));
        proven.map_err(|error| self.note_ending(error))
    }

    /// Runs `work` until the deadline, an interruption or the session's close.
    async fn on_network<T>(&self, patience: Duration, work: Task<'_, Result<T>>) -> Result<T> {
        let interrupted = self.interruptions.notified();
        self.check_open()?;
        let outcome = tokio::select! {
            outcome = self.env.transport.within_deadline(patience, work) => outcome,
            () = interrupted => Err(MeanderError::offline("the app was suspended")),
        };
        self.check_open()?;
        outcome.map_err(|error| self.note_ending(error))
    }

    /// Passes `error` on, and remembers it if it says that the session is over.
    fn note_ending(&self, error: MeanderError) -> MeanderError {
        let MeanderError::SessionEnded { reason } = error else { return error };
        MeanderError::SessionEnded { reason: *self.ending.get_or_init(|| reason) }
    }

    /// A token that is fresh, for the active organisation, and not the one that was `refused`.
    async fn token(&self, refused: Option<&Secret>) -> Result<Secret> {
        self.check_at_home().await?;
        let usable = || {
            let token = self.token.lock().clone()?;
            let serves = token.serves(self.credentials().organization, self.env.now());
            (serves && Some(&token.value) != refused).then_some(token.value)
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

    async fn check_at_home(&self) -> Result<()> {
        if !self.is_at_home.load(Ordering::Relaxed) {
            relocation::resolve(&self.env).await?;
            // Another installation's account stays on the disk as it is, and only leaves the screen.
            let ended = MeanderError::SessionEnded { reason: EndReason::SignedOut };
            self.env.registry.read()?.same(&self.account).ok_or(ended)?;
            self.is_at_home.store(true, Ordering::Relaxed);
        }
        Ok(())
    }

    async fn renew(&self) -> Result<Secret> {
        let credentials = self.credentials();
        let refresh = Refresh {
            grant_type: "refresh_token".to_owned(),
            refresh_token: credentials.refresh_token.clone(),
            organization_id: credentials.organization,
        };
        let asked_at = self.env.now();
        let request = Request::form("/v1/token", &refresh)?;
        let reply = dpop::send(&self.env, &request, &credentials.proof_key, None).await?;
        let issued: AccessToken = self.env.transport.understand(&reply)?;
        let token = Token::new(&issued, credentials.organization, asked_at);
        *self.token.lock() = Some(token.clone());
        // A full disk must not cost the person their token.
        let kept = self.store.write(|tx| {
            self.note_contact(tx, issued.server_time)?;
            tx.put(&token)
        });
        self.env.platform.tolerate("storing a token", kept);
        Ok(token.value)
    }
}
