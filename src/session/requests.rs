//! Requests as the signed-in person, and the access token that they need.

use std::sync::atomic::Ordering;
use std::time::Duration;

use meander_domain::wire::{AccessToken, Refresh};
use meander_domain::{EndReason, MeanderError, Result, Secret, Timestamp};
use serde::de::DeserializeOwned;
use url::Url;
use uuid::Uuid;

use super::dpop::{self, Headers, Subject};
use super::{Session, Token, relocation};
use crate::http::{Carried, Reply, Request, ServiceCall};
use crate::runtime::Task;

/// A call to a service that has its token and its proof.
pub struct AuthorizedCall {
    call: ServiceCall,
    token: Secret,
}

impl Session {
    /// Sends a request. A token that has expired or is refused is renewed unnoticed.
    pub async fn call<T: DeserializeOwned>(&self, request: Request) -> Result<T> {
        let sending = Box::pin(self.send_with_token(&request));
        self.env.transport.understand(&self.on_network(request.patience, sending).await?)
    }

    async fn send_with_token(&self, request: &Request) -> Result<Reply> {
        let key = &self.credentials().proof_key;
        let organization = self.credentials().organization;
        let token = self.token(organization, None).await?;
        match dpop::send(&self.env, request, key, Some(&token)).await {
            Err(MeanderError::InvalidToken) => {
                let renewed = self.token(organization, Some(&token)).await?;
                dpop::send(&self.env, request, key, Some(&renewed)).await
            }
            outcome => outcome,
        }
    }

    /// The headers for a request that the app makes itself.
    pub async fn authorize(&self, method: &str, url: &Url) -> Result<Headers> {
        let token = self.token_in_time(self.credentials().organization).await?;
        self.prove(Subject::new(method, url, Some(&token)))
    }

    /// Authorises a call of the app's own in the name of `organization`, whichever is active now.
    pub async fn authorize_call(
        &self,
        organization: Option<Uuid>,
        mut call: ServiceCall,
        queued_at: Option<Timestamp>,
    ) -> Result<AuthorizedCall> {
        if !self.env.options.allows_origin(&call.url) {
            return Err(MeanderError::OriginNotAllowed);
        }
        let token = self.token_in_time(organization).await?;
        if organization.is_some() && Token::organization_in(&token) != organization {
            self.drop_token(&token);
            return Err(MeanderError::Forbidden);
        }
        let proof = self
            .prove(Subject { queued_at, ..Subject::new(&call.method, &call.url, Some(&token)) })?;
        call.headers.extend(proof.into_iter().map(|(name, value)| (name.to_owned(), value)));
        Ok(AuthorizedCall { call, token })
    }

    pub async fn carry(&self, AuthorizedCall { call, token }: AuthorizedCall) -> Result<Carried> {
        let carried = self.until_interrupted(Box::pin(self.env.transport.carry(call))).await?;
        // A service's 401 only drops the access token. Our own server decides at the next renewal
        // whether the session has really ended.
        if matches!(&carried, Carried::Answered(reply) if reply.status == 401) {
            self.drop_token(&token);
        }
        Ok(carried)
    }

    fn prove(&self, subject: Subject) -> Result<Headers> {
        dpop::prove(&self.env, &self.credentials().proof_key, subject)
            .map_err(|error| self.note_ending(error))
    }

    async fn token_in_time(&self, organization: Option<Uuid>) -> Result<Secret> {
        self.on_network(Duration::ZERO, Box::pin(self.token(organization, None))).await
    }

    /// Has the next request fetch a new token, in this process and in a later one.
    pub fn forget_tokens(&self) -> Result<()> {
        self.tokens.lock().clear();
        self.store.write(|tx| tx.delete::<Token>())
    }

    fn drop_token(&self, token: &Secret) {
        self.tokens.lock().retain(|it| it.value != *token);
    }

    /// Runs `work` until the deadline, an interruption or the session's close.
    async fn on_network<T: Send>(
        &self,
        patience: Duration,
        work: Task<'_, Result<T>>,
    ) -> Result<T> {
        self.until_interrupted(Box::pin(self.env.transport.within_deadline(patience, work))).await
    }

    async fn until_interrupted<T>(&self, work: Task<'_, Result<T>>) -> Result<T> {
        let interrupted = self.interruptions.notified();
        self.check_open()?;
        let outcome = tokio::select! {
            outcome = work => outcome,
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

    /// A token that is fresh, for `organization`, and not the one that was `refused`.
    async fn token(&self, organization: Option<Uuid>, refused: Option<&Secret>) -> Result<Secret> {
        self.check_at_home().await?;
        let usable = || {
            let tokens = self.tokens.lock();
            let token = tokens.iter().find(|it| it.serves(organization, self.env.now()))?;
            (Some(&token.value) != refused).then(|| token.value.clone())
        };
        if let Some(token) = usable() {
            return Ok(token);
        }
        let _renewing = self.renewal.lock().await;
        match usable() {
            Some(renewed_meanwhile) => Ok(renewed_meanwhile),
            None => self.renew(organization).await,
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

    async fn renew(&self, organization: Option<Uuid>) -> Result<Secret> {
        let credentials = self.credentials();
        let refresh = Refresh {
            grant_type: "refresh_token".to_owned(),
            refresh_token: credentials.refresh_token.clone(),
            organization_id: organization,
        };
        let asked_at = self.env.now();
        let request = Request::form("/v1/token", &refresh)?;
        let reply = dpop::send(&self.env, &request, &credentials.proof_key, None).await?;
        let issued: AccessToken = self.env.transport.understand(&reply)?;
        let token = Token::new(&issued, organization, asked_at);
        self.tokens.lock().retain(|it| it.organization != organization);
        self.tokens.lock().push(token.clone());
        // A full disk must not cost the person their token.
        let kept = self.store.write(|tx| {
            self.note_contact(tx, issued.server_time, self.env.now())?;
            if organization == credentials.organization { tx.put(&token) } else { Ok(()) }
        });
        self.env.platform.tolerate("storing a token", kept);
        Ok(token.value)
    }
}
