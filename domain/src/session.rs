//! How a session begins, fails to begin, and ends.

use serde::{Deserialize, Serialize};

/// A way to sign in. Biometrics only resume a session, so they are not one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum SignInMethod {
    /// An e-mail address and a password.
    Password,
    /// BankID.
    Bankid,
    /// Vipps.
    Vipps,
    /// A passkey.
    Passkey,
    /// An access token from Supabase Auth.
    Supabase,
    /// A value from a newer server.
    #[serde(other)]
    Unknown,
}

/// Which check a sign-in by BankID, Vipps, Supabase or passkey failed.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    Default,
    strum::EnumIter,
)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum SignInFault {
    /// The server does not offer this method.
    NotOffered,
    /// The redirect or the passkey answers no sign-in that is under way.
    UnknownState,
    /// Another device began this sign-in.
    OtherDevice,
    /// The code or the passkey's answer has been used.
    AlreadyUsed,
    /// The sign-in or its token is too old.
    Expired,
    /// The token's signature is not the provider's, or the answer is not the passkey's.
    WrongSignature,
    /// The token is from another issuer.
    WrongIssuer,
    /// The token is for another client.
    WrongAudience,
    /// The token is for another sign-in.
    WrongNonce,
    /// The provider's profile is of another person than its token.
    WrongSubject,
    /// The passkey answered another app or site.
    WrongOrigin,
    /// The provider is less sure of who this is than the server requires.
    LowAssurance,
    /// The passkey is not registered, or has been removed.
    UnknownPasskey,
    /// The invited account already has a way to sign in, which must be used.
    AccountInUse,
    /// The provider refused, or the server gave a reason that is newer than this library.
    #[default]
    #[serde(other)]
    Unknown,
}

/// Why a session ended.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    Default,
    strum::EnumIter,
)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum EndReason {
    /// The person signed out.
    SignedOut,
    /// The person revoked this device from another one.
    Revoked,
    /// The session was not used for 180 days.
    Idle,
    /// The password was changed or reset.
    PasswordChanged,
    /// The person was given a lower role.
    RoleChanged,
    /// The account is suspended.
    Suspended,
    /// The person's last membership has ended, or the whole account.
    Deactivated,
    /// A new finger or face destroyed the biometric key.
    BiometricsChanged,
    /// The key that the session was bound to no longer works.
    DeviceKeyLost,
    /// The store on this device was damaged beyond the session's recovery.
    StoreDamaged,
    /// The account was erased. The device removes all of it, and is signed out.
    Erased,
    /// The server does not know the session, or gave a reason that is newer than this library.
    #[default]
    #[serde(other)]
    Unknown,
}

impl SignInMethod {
    /// Whether signing in this way counts as giving a second factor.
    pub fn is_second_factor(self) -> bool {
        matches!(self, Self::Passkey | Self::Bankid)
    }
}
