//! The one error type: what the server answers, the outbox keeps and the library throws.

mod limit;
mod problem;
mod rule;

use std::fmt;

pub use limit::Limit;
pub use problem::Problem;
pub use rule::Rule;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use uuid::Uuid;

use crate::{EndReason, Language, SignInFault};

/// The result of anything in Meander that can fail.
pub type Result<T, E = MeanderError> = std::result::Result<T, E>;

/// What went wrong, cut by what the caller should do next.
///
/// No variant holds a secret or personal data. A `detail` is English, for the developer.
#[derive(
    Clone, Debug, PartialEq, Serialize, Deserialize, strum::IntoStaticStr, strum::EnumIter,
)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Error))]
#[serde(tag = "code", rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum MeanderError {
    /// The server gave no usable answer. Nothing is lost; try later.
    Offline {
        /// What happened instead.
        detail: String,
    },
    /// The server's certificate is not valid at the time that this device's clock shows.
    ClockWrong,
    /// The address or the password is wrong.
    InvalidCredentials,
    /// Too many attempts have failed.
    TooManyAttempts {
        /// How long to wait.
        retry_after_seconds: u32,
    },
    /// The link is mistyped, used or expired.
    InvalidLink,
    /// No account is open. Sign in.
    SignedOut,
    /// The biometric lock is closed. Unlock.
    Locked,
    /// The server has been out of reach for too long. Sync once.
    OfflineExpired,
    /// The session is over. Sign in again; unsent edits are kept.
    SessionEnded {
        /// Why it ended.
        reason: EndReason,
    },
    /// Edits, requests or drafts have not been delivered. Sync first, or discard them.
    UnsentChanges {
        /// How many.
        count: u32,
    },
    /// A named rule refused the input.
    Refused {
        /// The rule.
        rule: Rule,
        /// The input at fault, if it is one.
        field: Option<String>,
    },
    /// The input is past a stated limit.
    LimitExceeded {
        /// The limit.
        limit: Limit,
    },
    /// The person's role does not allow this.
    Forbidden,
    /// There is no such record, or it is not the caller's to see.
    NotFound,
    /// The change would leave an organisation, or the platform, without an admin.
    LastAdmin,
    /// The call itself is wrong, or what a person gave it.
    InvalidArgument {
        /// What is wrong with it.
        detail: String,
        /// The same as data, if a person can mend it. The sentence then says how.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[cfg_attr(feature = "openapi", schema(value_type = Option<Object>))]
        problem: Option<Problem>,
    },
    /// The URL is plain `http://`, and not on loopback.
    InsecureUrl,
    /// The URL's origin is not one that may be sent this session's tokens.
    OriginNotAllowed,
    /// The person left BankID, Vipps or the passkey sheet. Show nothing.
    SignInCancelled,
    /// A sign-in by provider or passkey failed a check.
    SignInRejected {
        /// Which.
        fault: SignInFault,
    },
    /// BankID, Vipps or Supabase is not answering. Try later, or another way.
    ProviderUnavailable,
    /// The member cannot be sent assignments: they are paused, suspended or no peer mentor.
    RecipientUnavailable,
    /// Someone has a key that this device has not accepted. Compare fingerprints, and accept it.
    KeyChanged {
        /// Whose.
        user_id: Uuid,
    },
    /// This device has no wrap of the content's key. A reader must agree to its keys, as a rule the other party.
    WaitingForSender,
    /// The assignment's content has not arrived yet. Sync first.
    ContentMissing,
    /// Sealed content has been changed or moved, or is not from whom it says.
    InvalidEnvelope,
    /// The person dismissed the biometric prompt. Show nothing.
    BiometricCancelled,
    /// The sensor refuses for now, after too many failed tries.
    BiometricLockedOut,
    /// A new finger or face destroyed the biometric key. A full sign-in recovers everything.
    BiometricInvalidated,
    /// The device has no sensor, enrolment or screen lock, or the lock is not turned on.
    BiometricUnavailable,
    /// The secret store or a device key cannot be used just now, as before a phone's first unlock.
    KeystoreUnavailable {
        /// What the platform said.
        detail: String,
    },
    /// The disk is full. The edit was not accepted.
    StorageFull,
    /// The database could not be read or written.
    Storage {
        /// What the database said.
        detail: String,
    },
    /// A newer version wrote the database. It is left untouched.
    StoreTooNew,
    /// This library is too old for the server. Nothing is lost; update the app.
    UpdateRequired,
    /// The client has been shut down.
    Closed,
    /// The server did not accept a request's access token.
    InvalidToken,
    /// The server did not accept a request's DPoP proof.
    InvalidProof {
        /// Which check failed.
        detail: String,
    },
    /// A fault in Meander itself.
    Internal {
        /// What failed.
        detail: String,
    },
    /// The assignment has ended, and its content is deleted.
    AssignmentEnded,
    /// Another service gave its last word on a request of the app's own, and that was no.
    RequestRefused {
        /// The HTTP status.
        status: u16,
    },
    /// Another service failed to handle a request of the app's own. A later try may work.
    ServiceFault {
        /// The HTTP status.
        status: u16,
    },
    /// A request needs an earlier one that has not been answered well.
    NeedsEarlierRequest {
        /// That request.
        request_id: Uuid,
    },
    /// The service may have applied the request, so its body cannot be corrected.
    MayHaveArrived,
    /// The file is no picture that can be read. JPEG, PNG and WebP are.
    InvalidPicture,
    /// The record has changed since the version that the caller saw. Nothing was overwritten.
    Stale {
        /// What has changed, such as `role` or `status`.
        changed: Vec<String>,
    },
    /// A value from a newer server.
    #[serde(other)]
    Unknown,
}

#[cfg_attr(feature = "uniffi", uniffi::export)]
impl MeanderError {
    /// A name that never changes, such as `offline`.
    pub fn code(&self) -> String {
        <&str>::from(self).to_owned()
    }

    /// Whether the same call may succeed later, with nothing else changed.
    pub fn is_retryable(&self) -> bool {
        matches!(
            self,
            Self::Offline { .. }
                | Self::TooManyAttempts { .. }
                | Self::SignInCancelled
                | Self::ProviderUnavailable
                | Self::ServiceFault { .. }
                | Self::ContentMissing
                | Self::BiometricCancelled
                | Self::BiometricLockedOut
                | Self::KeystoreUnavailable { .. }
                | Self::Storage { .. }
                | Self::StorageFull
        )
    }

    /// Words to show or read aloud, for a `language` tag. Sami gets Bokmål, and an unknown language English.
    pub fn sentence(&self, language: &str) -> String {
        let (language, mut values) = (Language::of(language), json!({}));
        let name = |value: Value| value.as_str().unwrap_or_default().to_owned();
        let id = match self {
            Self::Refused { rule, .. } => format!("rule-{rule}"),
            Self::LimitExceeded { limit } => format!("limit-{limit}"),
            Self::SessionEnded { reason } => format!("ended-{}", name(json!(reason))),
            Self::SignInRejected { fault } => format!("fault-{}", name(json!(fault))),
            Self::TooManyAttempts { retry_after_seconds: 901.. } => {
                "error-too_many_attempts-long".to_owned()
            }
            Self::InvalidArgument { problem: Some(problem), .. }
                if *problem != Problem::Unknown =>
            {
                values = json!(problem);
                format!("problem-{}", name(values["kind"].clone()))
            }
            Self::Stale { changed } => {
                let parts = changed
                    .iter()
                    .filter_map(|it| language.say_with_fields(&format!("part-{it}"), &values));
                values = json!({ "parts": Vec::from_iter(parts).join(", ") });
                "error-stale".to_owned()
            }
            other => format!("error-{}", other.code()),
        };
        // Phones do not link the words for what only an admin's tools can get wrong.
        let plainer = || language.say_with_fields(&format!("error-{}", self.code()), &values);
        language.say_with_fields(&id, &values).or_else(plainer).unwrap_or(id)
    }
}

impl MeanderError {
    /// The rule that refused, if one did.
    pub fn rule(&self) -> Option<Rule> {
        match self {
            Self::Refused { rule, .. } => Some(*rule),
            _ => None,
        }
    }

    /// A [`MeanderError::Offline`].
    #[doc(hidden)]
    pub fn offline(detail: impl fmt::Display) -> Self {
        Self::Offline { detail: detail.to_string() }
    }

    /// A [`MeanderError::InvalidArgument`].
    #[doc(hidden)]
    pub fn invalid(detail: impl fmt::Display) -> Self {
        Self::InvalidArgument { detail: detail.to_string(), problem: None }
    }

    /// A [`MeanderError::Storage`].
    #[doc(hidden)]
    pub fn storage(detail: impl fmt::Display) -> Self {
        Self::Storage { detail: detail.to_string() }
    }

    /// A [`MeanderError::Internal`].
    #[doc(hidden)]
    pub fn internal(detail: impl fmt::Display) -> Self {
        Self::Internal { detail: detail.to_string() }
    }
}

impl fmt::Display for MeanderError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence("en"))?;
        match self {
            Self::Offline { detail }
            | Self::InvalidArgument { detail, problem: None }
            | Self::KeystoreUnavailable { detail }
            | Self::Storage { detail }
            | Self::InvalidProof { detail }
            | Self::Internal { detail }
            | Self::Refused { field: Some(detail), .. } => write!(f, " ({detail})"),
            Self::SignInRejected { fault } => write!(f, " ({fault})"),
            Self::RequestRefused { status } | Self::ServiceFault { status } => {
                write!(f, " ({status})")
            }
            _ => Ok(()),
        }
    }
}

impl std::error::Error for MeanderError {}

impl From<Rule> for MeanderError {
    fn from(rule: Rule) -> Self {
        Self::Refused { rule, field: None }
    }
}

impl From<Limit> for MeanderError {
    fn from(limit: Limit) -> Self {
        Self::LimitExceeded { limit }
    }
}

impl From<Problem> for MeanderError {
    fn from(problem: Problem) -> Self {
        let problem = Some(problem);
        let detail = Self::InvalidArgument { detail: String::new(), problem: problem.clone() }
            .sentence("en");
        Self::InvalidArgument { detail, problem }
    }
}

impl From<SignInFault> for MeanderError {
    fn from(fault: SignInFault) -> Self {
        Self::SignInRejected { fault }
    }
}

impl From<url::ParseError> for MeanderError {
    fn from(error: url::ParseError) -> Self {
        Self::invalid(format_args!("not a URL: {error}"))
    }
}
