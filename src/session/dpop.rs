//! Proofs of possession (RFC 9449). They are put together here, as the key is behind a callback.

use meander_domain::wire::ProofClaims;
use meander_domain::{EndReason, MeanderError, Result, Secret, Timestamp, crypto};
use serde::de::DeserializeOwned;
use serde_json::json;
use url::Url;
use uuid::Uuid;

use crate::environment::Environment;
use crate::http::{Reply, Request};
use crate::platform::{PlatformError, PrivateKey};

pub type Headers = Vec<(&'static str, Secret)>;

/// The request that a proof is for.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub method: &'a str,
    pub url: &'a Url,
    pub token: Option<&'a Secret>,
    /// When it was put in the outbox, if it was.
    pub queued_at: Option<Timestamp>,
}

impl<'a> Subject<'a> {
    pub fn new(method: &'a str, url: &'a Url, token: Option<&'a Secret>) -> Self {
        Self { method, url, token, queued_at: None }
    }
}

/// The headers that prove one request, with its token if it has one.
pub fn prove(env: &Environment, key: &PrivateKey, subject: Subject) -> Result<Headers> {
    let mut headers = Headers::new();
    if let Some(token) = subject.token {
        headers.push(("Authorization", format!("DPoP {}", token.expose()).into()));
    }
    headers.push(("DPoP", sign(env, key, subject)?));
    Ok(headers)
}

/// The proof alone.
pub fn sign(env: &Environment, key: &PrivateKey, subject: Subject) -> Result<Secret> {
    let Subject { method, url, token, queued_at } = subject;
    let header = json!({ "typ": "dpop+jwt", "alg": "ES256", "jwk": key.public.to_jwk() });
    let claims = serde_json::to_vec(&ProofClaims {
        jti: Uuid::new_v4().to_string(),
        htm: method.to_owned(),
        htu: ProofClaims::target(url),
        iat: env.transport.server_time().seconds(),
        ath: token.map(Secret::digest),
        queued_at,
    })
    .map_err(MeanderError::internal)?;
    let signed = format!("{}.{}", crypto::encode(header.to_string()), crypto::encode(claims));
    let signature = key.sign(&env.platform, signed.as_bytes()).map_err(|error| match error {
        PlatformError::Invalidated => {
            MeanderError::SessionEnded { reason: EndReason::DeviceKeyLost }
        }
        passing => passing.into(),
    })?;
    Ok(format!("{signed}.{}", crypto::encode(signature)).into())
}

/// Sends a request with a proof. A refused proof is made anew: once for a wrong clock, which the
/// refusal corrects, and once for a network that delivered the request twice.
pub async fn send(
    env: &Environment,
    request: &Request,
    key: &PrivateKey,
    token: Option<&Secret>,
) -> Result<Reply> {
    let url = env.transport.url(request)?;
    let mut retries = 0..2;
    loop {
        let headers = prove(env, key, Subject::new(request.method.as_str(), &url, token))?;
        match env.transport.send(request, headers).await {
            Err(MeanderError::InvalidProof { .. }) if retries.next().is_some() => {}
            outcome => return outcome,
        }
    }
}

/// Sends a request that has a proof but no token, and reads its answer.
pub async fn call<T: DeserializeOwned>(
    env: &Environment,
    request: &Request,
    key: &PrivateKey,
) -> Result<T> {
    let sending = Box::pin(send(env, request, key, None));
    env.transport.understand(&env.transport.within_deadline(request.patience, sending).await?)
}
