//! Proofs of possession (RFC 9449). They are put together here, as the key is behind a callback.

use meander_domain::wire::ProofClaims;
use meander_domain::{EndReason, MeanderError, Result, Secret, crypto};
use serde::de::DeserializeOwned;
use serde_json::json;
use url::Url;
use uuid::Uuid;

use crate::environment::Environment;
use crate::http::{Reply, Request};
use crate::platform::{PlatformError, PrivateKey};

pub type Headers = Vec<(&'static str, Secret)>;

/// The headers that prove one request, with `token` if it has one.
pub fn prove(
    env: &Environment,
    key: &PrivateKey,
    method: &str,
    url: &Url,
    token: Option<&Secret>,
) -> Result<Headers> {
    let mut headers = Headers::new();
    if let Some(token) = token {
        headers.push(("Authorization", format!("DPoP {}", token.expose()).into()));
    }
    headers.push(("DPoP", sign(env, key, method, url, token)?));
    Ok(headers)
}

/// The proof alone.
pub fn sign(
    env: &Environment,
    key: &PrivateKey,
    method: &str,
    url: &Url,
    token: Option<&Secret>,
) -> Result<Secret> {
    let header = json!({ "typ": "dpop+jwt", "alg": "ES256", "jwk": key.public.to_jwk() });
    let claims = serde_json::to_vec(&ProofClaims {
        jti: Uuid::new_v4().to_string(),
        htm: method.to_owned(),
        htu: ProofClaims::target(url),
        iat: env.transport.server_time().seconds(),
        ath: token.map(Secret::digest),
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
        let headers = prove(env, key, request.method.as_str(), &url, token)?;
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
