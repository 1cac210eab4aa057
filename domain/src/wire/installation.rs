use ring::hmac;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::crypto::{self, Bytes};

/// Asks the server at a new URL to show that it issued a session, without giving it any token.
///
/// Both sides know the digest of the session's revocation token. The URL is part of what they
/// compute, so one server cannot pass the question on to another.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct InstallationChallenge {
    /// Whose session it is.
    pub user_id: Uuid,
    /// Where the device has reached the server, without a final slash.
    pub url: String,
    /// Random.
    pub nonce: Bytes,
    /// Picks the session: [`InstallationChallenge::code`] for `device`.
    pub code: Bytes,
}

impl InstallationChallenge {
    /// What `side`, the `device` or the `server`, computes from a revocation token's digest.
    pub fn code(&self, side: &str, digest: &str) -> Bytes {
        let statement =
            format!("meander installation 1 {side} {} {}", crypto::encode(&*self.nonce), self.url);
        hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, digest.as_bytes()), statement.as_bytes())
            .as_ref()
            .into()
    }
}

/// Answers an [`InstallationChallenge`].
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct InstallationProof {
    /// [`InstallationChallenge::code`] for `server`.
    pub code: Bytes,
}
