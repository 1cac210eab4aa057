use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{OidcCallback, PasskeyResponse, as_http};
use crate::crypto::Bytes;
use crate::{Account, Role, Secret, SignInMethod, Surface, Timestamp};

/// Asks for a session bound to the key of the request's DPoP proof.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct SignIn {
    /// What proves who this is.
    pub credential: Credential,
    /// The product that the session is for.
    #[serde(default)]
    pub surface: Surface,
    /// What the person's list of devices calls this one.
    pub device_name: String,
    /// The device ids of the accounts on this phone. The server reuses the one that is theirs.
    #[serde(default)]
    pub known_devices: Vec<Uuid>,
    /// An invitation link to accept as well, for a credential that cannot carry one.
    pub invitation: Option<Secret>,
}

/// Proof of who someone is.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Credential {
    /// An address and its password.
    Password {
        /// The address, as typed.
        email: String,
        /// The password, as typed.
        password: Secret,
    },
    /// An invitation, with the password to set, or the one that the account already has.
    Invitation {
        /// The link from the mail.
        link: Secret,
        /// The password, as typed.
        password: Secret,
    },
    /// The end of an OIDC flow with BankID or Vipps.
    Provider(OidcCallback),
    /// A passkey's answer.
    Passkey(PasskeyResponse),
    /// An access token from Supabase Auth.
    Supabase {
        /// The token.
        token: Secret,
        /// An invitation link, to accept and to attach the identity by.
        invitation: Option<Secret>,
    },
}

/// A new session.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct SignedIn {
    /// The first access token.
    #[serde(flatten)]
    pub access: AccessToken,
    /// Renews the access token. It never rotates, and is useless without the device's key.
    pub refresh_token: Secret,
    /// Good only for signing this device out, and needs no key.
    pub revocation_token: Secret,
    /// This device.
    pub device_id: Uuid,
    /// The server's half of what recovers the device's vault. Only a full sign-in releases it.
    pub recovery_half: Bytes,
    /// How the person signed in.
    pub method: SignInMethod,
    /// The person.
    pub account: Account,
    /// The organisation whose invitation this sign-in accepted.
    pub joined: Option<Uuid>,
}

/// A refresh, as RFC 6749 has it.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Refresh {
    /// Always `refresh_token`.
    pub grant_type: String,
    /// The session's refresh token.
    pub refresh_token: Secret,
    /// The organisation that the access token should name. The primary one by default.
    pub organization_id: Option<Uuid>,
}

/// A token response, as RFC 6749 has it.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct AccessToken {
    /// An ES256 JWT of [`AccessClaims`].
    pub access_token: Secret,
    /// Always `DPoP`.
    pub token_type: String,
    /// The token's life in seconds.
    pub expires_in: u64,
    /// The server's clock.
    pub server_time: Timestamp,
}

/// Names a token to revoke (RFC 7009) or to look into (RFC 7662).
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct TokenForm {
    /// The token.
    pub token: Secret,
}

/// What an access token says.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct AccessClaims {
    /// The server's public URL.
    pub iss: String,
    /// Always `meander`.
    pub aud: String,
    /// The user's id.
    pub sub: Uuid,
    /// The session's id.
    pub sid: Uuid,
    /// When the token was issued, in Unix seconds.
    pub iat: i64,
    /// When it expires.
    pub exp: i64,
    /// The active organisation.
    pub org: Option<Uuid>,
    /// The effective role there.
    pub role: Option<Role>,
    /// The session's surface.
    pub surface: Surface,
    /// The key that the token is bound to.
    pub cnf: Confirmation,
}

/// The key that a token is bound to.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Confirmation {
    /// Its RFC 7638 thumbprint.
    pub jkt: String,
}

/// What a DPoP proof says (RFC 9449).
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct ProofClaims {
    /// Unique to the proof.
    pub jti: String,
    /// The request's method.
    pub htm: String,
    /// The request's URL, without query or fragment.
    pub htu: String,
    /// When the proof was made, in Unix seconds by the server's clock.
    pub iat: i64,
    /// The hash of the access token that goes with it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ath: Option<String>,
    /// When the request was put in the outbox, if it was.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub queued_at: Option<Timestamp>,
}

impl ProofClaims {
    /// The `htu` of a request to `url`.
    pub fn target(url: &url::Url) -> String {
        as_http(url)[..url::Position::AfterPath].to_owned()
    }
}

/// Proves again who the holder of a session is.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct FreshProof {
    /// Any way that the person signs in.
    pub credential: Credential,
    /// A one-time code, or a recovery code.
    pub code: Option<Secret>,
    /// For a provider's credential, a DPoP proof of this request by the key that began the flow.
    pub flow_proof: Option<Secret>,
}

impl FreshProof {
    /// Where it is posted.
    pub const PATH: &str = "/v1/me/proofs";
}

/// Shows whose account is to be exported or erased. It needs no session, so a former member can.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Ownership {
    /// Any way that the person signs in.
    pub credential: Credential,
    /// A one-time code. It is not needed if the request's key is that of a session which has given one.
    pub code: Option<Secret>,
    /// The account that is meant. With it, another person's credential does nothing.
    pub user_id: Option<Uuid>,
}

/// The answer to an erasure.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Erased {
    /// Whose account it was.
    pub user_id: Uuid,
}
