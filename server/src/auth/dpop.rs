//! Checks DPoP proofs (RFC 9449).

use std::sync::Arc;
use std::time::Duration;

use axum::http::request::Parts;
use jsonwebtoken::{Algorithm, DecodingKey};
use meander_domain::wire::ProofClaims;
use meander_domain::{MINUTE, MeanderError, PublicKey, Result, Timestamp, crypto};

use super::replay::UsedProofs;
use crate::error::Error;
use crate::store::Store;
use crate::{Config, jose};

/// How far a proof's time may be from ours. A device learns our time with each token, and renews
/// the token at least this often by its own clock, so no change of that clock can put it outside.
const LEEWAY: Duration = MINUTE.saturating_mul(15);

/// A proof that is valid, but may have been seen before.
#[non_exhaustive]
pub struct Proof {
    /// The thumbprint of the key that signed it.
    pub thumbprint: String,
    /// Its unique id.
    pub id: String,
    /// When the request was put in the outbox, if it was.
    pub queued_at: Option<Timestamp>,
}

/// Checks everything about a proof but replay: its signature, its request, its time and its token.
pub fn verify_proof(
    proof: &str,
    method: &str,
    urls: &[String],
    access_token: Option<&str>,
    now: Timestamp,
) -> Result<Proof> {
    jose::install();
    let header =
        jsonwebtoken::decode_header(proof).map_err(|_| refusal("it is not a signed JWT"))?;
    require(header.typ.as_deref() == Some("dpop+jwt"), "its type is not dpop+jwt")?;
    let key = header.jwk.and_then(|jwk| DecodingKey::from_jwk(&jwk).ok());
    let key = key.ok_or_else(|| refusal("it names no key"))?;
    let claims: ProofClaims =
        jsonwebtoken::decode(proof, &key, &jose::signed_with(Algorithm::ES256))
            .map_err(|_| refusal("it is not signed with ES256 by its key, or lacks a claim"))?
            .claims;

    require(claims.htm == method, "it is for another method")?;
    let target = claims.htu.parse().map(|url| ProofClaims::target(&url));
    if !target.is_ok_and(|target| urls.contains(&target)) {
        let expected = urls.first().map_or("", String::as_str);
        return Err(refusal(&format!(
            "it is not for {expected}; is the server's public URL right?"
        )));
    }
    let made = Timestamp::from_seconds(claims.iat);
    let is_timely = (now - LEEWAY..=now + LEEWAY).contains(&made);
    require(is_timely, "its time is too far from the server's")?;
    require(claims.ath == access_token.map(crypto::digest), "it is for another access token")?;

    let point = key.try_get_as_bytes().map_err(|_| refusal("it names no key"))?;
    Ok(Proof {
        thumbprint: PublicKey::from_point(point)?.thumbprint(),
        id: claims.jti,
        queued_at: claims.queued_at,
    })
}

pub fn refusal(detail: &str) -> MeanderError {
    MeanderError::InvalidProof { detail: detail.to_owned() }
}

pub fn require(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(refusal(otherwise)) }
}

/// Checks the proofs of requests to this server.
pub struct Proofs {
    config: Arc<Config>,
    urls: Vec<String>,
    used: UsedProofs,
}

impl Proofs {
    pub fn start(config: Arc<Config>, store: Arc<Store>) -> Self {
        Self { urls: config.own_urls(), config, used: UsedProofs::start(store) }
    }

    /// Checks a request's proof and uses it up. Returns its key's thumbprint.
    pub async fn consume(
        &self,
        request: &Parts,
        access_token: Option<&str>,
    ) -> Result<String, Error> {
        let mut proofs = request.headers.get_all("dpop").iter();
        let (Some(Ok(proof)), None) = (proofs.next().map(|it| it.to_str()), proofs.next()) else {
            return Err(refusal("the request needs exactly one DPoP header").into());
        };
        self.use_up(proof, request.method.as_str(), &self.urls_of(request.uri.path()), access_token)
            .await
            .map(|proof| proof.thumbprint)
    }

    /// The same for a proof by a second key, which a POST to `path` has in its body.
    pub async fn consume_enclosed(&self, proof: &str, path: &str) -> Result<String, Error> {
        self.use_up(proof, "POST", &self.urls_of(path), None).await.map(|proof| proof.thumbprint)
    }

    /// The Host header is the client's to choose, so only configured URLs count.
    fn urls_of(&self, path: &str) -> Vec<String> {
        self.urls.iter().map(|own| format!("{own}{path}")).collect()
    }

    /// As [`Proofs::consume`], for a request to any of `urls`.
    pub async fn use_up(
        &self,
        proof: &str,
        method: &str,
        urls: &[String],
        access_token: Option<&str>,
    ) -> Result<Proof, Error> {
        let proof = verify_proof(proof, method, urls, access_token, self.config.now())?;

        let id = crypto::digest(format!("{} {}", proof.thumbprint, proof.id));
        let is_new = self.used.record(id, self.config.now() + 2 * LEEWAY).await?;
        require(is_new, "it has been used before")?;
        Ok(proof)
    }
}
