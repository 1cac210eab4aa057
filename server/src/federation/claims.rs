//! Checks a token that another party has signed.

use jsonwebtoken::jwk::Jwk;
use jsonwebtoken::{Algorithm, DecodingKey};
use meander_domain::{MINUTE, SignInFault, Timestamp};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::Federation;
use crate::error::Result;
use crate::jose;

/// A token's claims, or a profile. They are read one by one, as providers differ on their types.
#[derive(Default, Deserialize)]
pub struct Claims(pub Map<String, Value>);

impl Claims {
    pub fn text(&self, name: &str) -> Option<&str> {
        self.0.get(name)?.as_str().filter(|text| !text.is_empty())
    }

    fn time(&self, name: &str) -> Option<Timestamp> {
        self.0.get(name)?.as_f64().map(|seconds| Timestamp::from_seconds(seconds as i64))
    }
}

pub fn require(holds: bool, fault: SignInFault) -> Result<()> {
    if holds { Ok(()) } else { Err(fault.into()) }
}

/// The claims of `token`, if a key at `jwks_url` signed it for `audience` and it is valid now.
pub async fn verify(
    federation: &Federation,
    token: &str,
    jwks_url: &str,
    issuer: &str,
    audience: &str,
) -> Result<Claims> {
    #[derive(Deserialize)]
    struct KeySet {
        keys: Vec<Value>,
    }
    let algorithm = jsonwebtoken::decode_header(token).ok().map(|header| header.alg);
    let algorithm = algorithm
        .filter(|it| matches!(it, Algorithm::RS256 | Algorithm::ES256))
        .ok_or(SignInFault::WrongSignature)?;
    let KeySet { keys } = super::fetch(federation, jwks_url).await?;
    let signed_by = |key: Value| {
        let key = DecodingKey::from_jwk(&serde_json::from_value::<Jwk>(key).ok()?).ok()?;
        jsonwebtoken::decode::<Claims>(token, &key, &jose::signed_with(algorithm)).ok()
    };
    let claims = keys.into_iter().find_map(signed_by).ok_or(SignInFault::WrongSignature)?.claims;

    require(claims.text("iss") == Some(issuer), SignInFault::WrongIssuer)?;
    let is_ours = match claims.0.get("aud") {
        Some(Value::Array(all)) => {
            all.contains(&audience.into())
                && (all.len() == 1 || claims.text("azp") == Some(audience))
        }
        _ => claims.text("aud") == Some(audience),
    };
    require(is_ours, SignInFault::WrongAudience)?;
    // A minute allows for the two servers' clocks.
    let now = federation.config.now();
    let has_begun = claims.time("nbf").is_none_or(|start| start <= now + MINUTE);
    let has_ended = claims.time("exp").is_none_or(|end| now >= end + MINUTE);
    require(has_begun && !has_ended, SignInFault::Expired)?;
    Ok(claims)
}
