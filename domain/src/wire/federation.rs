use serde::{Deserialize, Serialize};
use url::Url;
use uuid::Uuid;

use crate::{Name, Secret, SignInMethod, Timestamp};

/// The ways to sign in that a server offers.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Methods {
    /// Each of them.
    pub methods: Vec<SignInMethod>,
}

/// Begins an OIDC flow with BankID or Vipps, which only the key of this request's proof can finish.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct BeginOidcFlow {
    /// The provider.
    pub provider: SignInMethod,
    /// Where the browser is sent afterwards: loopback, or one of the server's `apps.redirects`.
    pub return_to: Url,
    /// An invitation link, to accept and to attach the identity by.
    pub invitation: Option<Secret>,
    /// Whether the person has agreed that their national number is stored.
    #[serde(default)]
    pub shares_national_id: bool,
}

/// A flow that has begun.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct OidcFlow {
    /// Names the flow, and comes back in the redirect.
    pub state: Secret,
    /// What to open in a browser.
    pub url: Url,
}

/// What the redirect from a provider carries.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct OidcCallback {
    /// The flow's state.
    pub state: Secret,
    /// The authorisation code, if the person signed in.
    pub code: Option<Secret>,
    /// The provider's error code, if they did not.
    pub error: Option<String>,
    /// Who answered (RFC 9207), if they say.
    pub iss: Option<String>,
    /// Whose callback it is, if that URL opened the app before the server saw it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub callback_of: Option<String>,
}

/// What a passkey ceremony starts from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record))]
#[non_exhaustive]
pub struct PasskeyChallenge {
    /// Names the ceremony, for the call that finishes it.
    pub id: Uuid,
    /// WebAuthn's creation or request options, as the JSON that Android and browsers take.
    pub options_json: String,
}

impl PasskeyChallenge {
    /// A challenge with these options.
    #[doc(hidden)]
    pub fn new(id: Uuid, options_json: String) -> Self {
        Self { id, options_json }
    }
}

/// An authenticator's answer to a [`PasskeyChallenge`].
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct PasskeyResponse {
    /// The challenge's id.
    pub challenge_id: Uuid,
    /// WebAuthn's credential, as JSON.
    pub credential_json: String,
}

/// Registers a passkey.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct NewPasskey {
    /// What the person calls it.
    pub name: String,
    /// The authenticator's answer.
    pub response: PasskeyResponse,
}

/// A passkey that can sign in to the account.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record), uniffi::export(Debug))]
#[non_exhaustive]
pub struct Passkey {
    /// The passkey's id.
    pub id: Uuid,
    /// What the person calls it.
    pub name: Name,
    /// When it was registered.
    pub created_at: Timestamp,
    /// When it last signed in.
    pub last_used_at: Option<Timestamp>,
}

/// The person's passkeys.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Passkeys {
    /// Oldest first.
    pub passkeys: Vec<Passkey>,
}

/// An identity at BankID, Vipps or Supabase that signs in to the account.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record))]
#[non_exhaustive]
pub struct LinkedIdentity {
    /// Whose identity it is.
    pub method: SignInMethod,
    /// When it was linked.
    pub linked_at: Timestamp,
}

/// What the server holds from the identity providers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record))]
#[non_exhaustive]
pub struct LinkedIdentities {
    /// Oldest first.
    pub identities: Vec<LinkedIdentity>,
    /// When the person agreed that their national number is stored, if it is.
    pub national_id_consented_at: Option<Timestamp>,
}

impl LinkedIdentities {
    #[doc(hidden)]
    pub fn new(
        identities: Vec<LinkedIdentity>,
        national_id_consented_at: Option<Timestamp>,
    ) -> Self {
        Self { identities, national_id_consented_at }
    }
}
