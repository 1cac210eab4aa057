//! Proofs of possession (RFC 9449). They are put together here, as the key is behind a callback.

use meander_domain::wire::ProofClaims;
use meander_domain::{EndReason, MeanderError, Result, Secret, crypto};
use serde_json::json;
use url::Url;
use uuid::Uuid;

use super::Key;
use crate::host::Host;
use crate::platform::PlatformError;
use crate::sync::{Reply, Request};

pub type Headers = Vec<(&'static str, Secret)>;

impl Host {
    /// The headers that prove one request, with `token` if it has one.
    pub(super) fn prove(
        &self,
        key: &Key,
        method: &str,
        url: &Url,
        token: Option<&Secret>,
    ) -> Result<Headers> {
        let header = json!({ "typ": "dpop+jwt", "alg": "ES256", "jwk": key.public.to_jwk() });
        let claims = json!(ProofClaims {
            jti: Uuid::new_v4().to_string(),
            htm: method.to_owned(),
            htu: ProofClaims::target(url),
            iat: self.transport.server_time().seconds(),
            ath: token.map(Secret::digest),
        });
        let signed = format!(
            "{}.{}",
            crypto::encode(header.to_string()),
            crypto::encode(claims.to_string())
        );
        let signature = key.sign(self, signed.as_bytes()).map_err(|error| match error {
            PlatformError::Invalidated => {
                MeanderError::SessionEnded { reason: EndReason::DeviceKeyLost }
            }
            passing => passing.into(),
        })?;
        let proof = ("DPoP", format!("{signed}.{}", crypto::encode(signature)).into());
        Ok(token
            .map(|token| ("Authorization", format!("DPoP {}", token.expose()).into()))
            .into_iter()
            .chain([proof])
            .collect())
    }

    /// Sends a request with a proof. A refused proof is made anew: once for a wrong clock, which the
    /// refusal corrects, and once for a network that delivered the request twice.
    pub async fn send_proven(
        &self,
        request: &Request,
        key: &Key,
        token: Option<&Secret>,
    ) -> Result<Reply> {
        let (url, mut retries) = (self.transport.url(request)?, 0..2);
        loop {
            let headers = self.prove(key, request.method.as_str(), &url, token)?;
            match self.transport.send(request, headers).await {
                Err(MeanderError::InvalidProof { .. }) if retries.next().is_some() => {}
                outcome => return outcome,
            }
        }
    }
}
