//! What the library needs from the device that it runs on.
//!
//! The Swift and Kotlin packages implement these traits, and the `desktop` feature does so for
//! Rust. None of them may call back into the client.

#[cfg(feature = "desktop")]
pub mod desktop;
mod log;
mod memory_secrets;
mod private_folder;
mod private_key;
mod secrets;
mod simulated_sensor;
mod software_keys;

use std::fmt;
use std::sync::Arc;

use meander_domain::{MeanderError, Result};
pub(crate) use memory_secrets::MemorySecrets;
pub(crate) use private_folder::create_private_folder;
pub(crate) use private_key::{PrivateKey, check_keystore, delete_key};
pub(crate) use simulated_sensor::SimulatedSensor;
pub use software_keys::SoftwareKeys;

pub(crate) const PASSCODE_KEY_PREFIX: &str = "meander.passcode.";

/// Whether the biometric key called `name` is one that the phone's passcode opens too.
#[uniffi::export]
pub fn allows_passcode(name: &str) -> bool {
    name.starts_with(PASSCODE_KEY_PREFIX)
}

/// The device's services.
#[derive(Clone, uniffi::Record)]
#[non_exhaustive]
pub struct Platform {
    /// Keeps each account's vault key.
    pub secrets: Arc<dyn SecretStore>,
    /// Holds the private keys.
    pub keys: Arc<dyn DeviceKeys>,
    /// Guards the vault key behind a prompt. With none, the biometric lock cannot be turned on.
    #[uniffi(default = None)]
    pub biometrics: Option<Arc<dyn BiometricKey>>,
    /// Takes the library's log.
    #[uniffi(default = None)]
    pub log: Option<Arc<dyn LogSink>>,
    /// Knows the system's proxy. With none, the variables such as `HTTPS_PROXY` say.
    #[uniffi(default = None)]
    pub proxies: Option<Arc<dyn ProxyFinder>>,
    /// Needed if `keys` stores its keys itself, as the Android Keystore does.
    #[uniffi(default = None)]
    pub key_aliases: Option<Arc<dyn KeyAliases>>,
}

impl Platform {
    /// A platform with `secrets`, software keys, no sensor and no log.
    pub fn new(secrets: Arc<dyn SecretStore>) -> Self {
        Self {
            secrets,
            keys: Arc::new(SoftwareKeys),
            biometrics: None,
            log: None,
            proxies: None,
            key_aliases: None,
        }
    }
}

/// Small secrets under names, such as the Keychain keeps.
#[uniffi::export(rust, foreign)]
pub trait SecretStore: Send + Sync {
    /// The secret, or none if it is *absent*. A store that cannot tell just now must fail instead.
    fn get(&self, name: String) -> Result<Option<Vec<u8>>, PlatformError>;
    /// Stores or replaces a secret, wholly or not at all.
    fn set(&self, name: String, value: Vec<u8>) -> Result<(), PlatformError>;
    /// Removes a secret. One that is absent is no error.
    fn delete(&self, name: String) -> Result<(), PlatformError>;
}

/// P-256 keys, whose private halves may never leave the hardware.
#[uniffi::export(rust, foreign)]
pub trait DeviceKeys: Send + Sync {
    /// Makes a key, and returns its handle: any bytes. The library keeps handles sealed.
    fn create(&self, purpose: KeyPurpose) -> Result<Vec<u8>, PlatformError>;
    /// The public half, as a 65-byte uncompressed point.
    fn public_key(&self, handle: Vec<u8>) -> Result<Vec<u8>, PlatformError>;
    /// Signs with ECDSA and SHA-256. The signature may be DER, or the 64 bytes of r and s.
    fn sign(&self, handle: Vec<u8>, data: Vec<u8>) -> Result<Vec<u8>, PlatformError>;
    /// Agrees with `peer`, a point that is known to be on the curve. Returns the 32-byte x.
    fn agree(&self, handle: Vec<u8>, peer: Vec<u8>) -> Result<Vec<u8>, PlatformError>;
    /// Destroys a key. One that is gone is no error.
    fn delete(&self, handle: Vec<u8>) -> Result<(), PlatformError>;
}

/// Lets device keys be deleted while their handles are sealed, as at a sign-out from the locked screen.
#[uniffi::export(rust, foreign)]
pub trait KeyAliases: Send + Sync {
    /// What [`DeviceKeys::delete`] takes in place of `handle`, or none if the handle is the key itself.
    /// It is stored in the clear.
    fn alias_of(&self, handle: Vec<u8>) -> Result<Option<Vec<u8>>, PlatformError>;
}

/// What a device key is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
pub enum KeyPurpose {
    /// ECDSA.
    Signing,
    /// ECDH.
    Agreement,
}

/// Keys that only the person's finger or face can use, and that a new one destroys.
///
/// One whose name [`allows_passcode`] is also opened by the phone's passcode, and outlives a new finger.
#[uniffi::export(rust, foreign)]
#[async_trait::async_trait]
pub trait BiometricKey: Send + Sync {
    /// Makes a key called `name`, and encrypts `secret` with it.
    async fn wrap(&self, name: String, secret: Vec<u8>) -> Result<Vec<u8>, PlatformError>;
    /// Prompts the person, and decrypts what `wrap` returned.
    async fn unwrap(&self, name: String, wrapped: Vec<u8>) -> Result<Vec<u8>, PlatformError>;
    /// Destroys a key. One that is gone is no error.
    fn delete(&self, name: String) -> Result<(), PlatformError>;
}

/// The system's choice of proxy, as a managed phone may reach nothing without it.
#[uniffi::export(rust, foreign)]
pub trait ProxyFinder: Send + Sync {
    /// The HTTP proxy for `origin`, such as `http://proxy.example.org:3128`, or none to go directly.
    fn proxy_for(&self, origin: String) -> Result<Option<String>, PlatformError>;
}

/// Takes the library's log, which holds no secret and no personal data.
#[uniffi::export(rust, foreign)]
pub trait LogSink: Send + Sync {
    /// Records one line.
    fn log(&self, level: LogLevel, line: String) -> Result<(), PlatformError>;
}

/// How much a line of the log matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
#[non_exhaustive]
pub enum LogLevel {
    /// A change of state, or a sync that delivered edits.
    Info,
    /// Something failed, and the library carried on.
    Warning,
}

/// How a device's service can fail. Any other exception counts as `Unavailable`.
#[derive(Clone, Debug, PartialEq, uniffi::Error)]
#[non_exhaustive]
pub enum PlatformError {
    /// It cannot be used just now, as before a phone's first unlock. The library wipes nothing.
    Unavailable {
        /// A status code or the like. It is logged, so it must hold no secret.
        detail: String,
    },
    /// The key is gone for good.
    Invalidated,
    /// The prompt was dismissed, in any way.
    Cancelled,
    /// The sensor refuses after too many failed tries.
    LockedOut,
    /// There is no sensor, enrolment or screen lock.
    NotSetUp,
}

impl PlatformError {
    /// A [`PlatformError::Unavailable`].
    pub fn unavailable(detail: impl fmt::Display) -> Self {
        Self::Unavailable { detail: detail.to_string() }
    }

    /// What this means when it comes from the biometric key.
    pub(crate) fn of_prompt(self) -> MeanderError {
        match self {
            Self::Invalidated => MeanderError::BiometricInvalidated,
            Self::Cancelled => MeanderError::BiometricCancelled,
            Self::LockedOut => MeanderError::BiometricLockedOut,
            Self::NotSetUp => MeanderError::BiometricUnavailable,
            Self::Unavailable { .. } => self.into(),
        }
    }
}

impl fmt::Display for PlatformError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unavailable { detail } => f.write_str(detail),
            other => write!(f, "{other:?}"),
        }
    }
}

impl std::error::Error for PlatformError {}

impl From<uniffi::UnexpectedUniFFICallbackError> for PlatformError {
    fn from(_: uniffi::UnexpectedUniFFICallbackError) -> Self {
        // The exception's text is the host's, and could quote a secret.
        Self::unavailable("the host threw an undeclared exception")
    }
}

impl From<PlatformError> for MeanderError {
    fn from(error: PlatformError) -> Self {
        Self::KeystoreUnavailable { detail: error.to_string() }
    }
}
