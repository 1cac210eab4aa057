//! An account's one item in the secret store.
//!
//! All that guards the vault key is in this item, so each change to it is one atomic write. The key
//! can be had in two ways: through its protection, or from two halves, of which the server releases one
//! only at a full sign-in.

use meander_domain::crypto::{self, Bytes, Cipher};
use meander_domain::{MeanderError, Result, Secret, Surface};
use ring::hmac;
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::environment::Environment;
use crate::platform::{Platform, PlatformError, check_keystore};
use crate::store::{LocalAccount, Store, StoreKeys};

pub type VaultKey = Zeroizing<[u8; 32]>;

const RECOVERY: &[u8] = b"meander vault recovery 1";

#[derive(Serialize, Deserialize)]
pub struct Vault {
    #[serde(rename = "guard")]
    pub protection: Protection,
    /// Good only for signing the device out, so that this works while the vault is locked.
    pub revocation_token: Secret,
    key_digest: String,
    device_half: Bytes,
    recovery: Bytes,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Protection {
    /// Only the secret store, and so the phone's own lock.
    None { key: Bytes },
    /// The biometric key called `name`.
    Biometric { name: String, wrapped: Bytes },
    /// A new finger or face destroyed the biometric key.
    Destroyed,
}

/// What is left of a vault after sign-out, until the server has been told.
#[derive(Serialize, Deserialize)]
pub struct PendingRevocation {
    pub revocation_token: Secret,
}

impl Protection {
    pub fn none(key: &VaultKey) -> Self {
        Self::None { key: key.as_slice().into() }
    }

    /// Destroys the biometric key, if this is one.
    pub fn discard(&self, platform: &Platform) {
        if let (Self::Biometric { name, .. }, Some(sensor)) = (self, &platform.biometrics) {
            platform.tolerate(
                "deleting a biometric key",
                sensor.delete(name.clone()).map_err(Into::into),
            );
        }
    }
}

pub fn key_from(bytes: &[u8]) -> Result<VaultKey> {
    bytes.try_into().map(Zeroizing::new).map_err(|_| wrong_key())
}

/// A key or a name that is good for one `purpose`, and tells nothing of the vault key.
pub fn derive(key: &VaultKey, purpose: &str) -> Bytes {
    hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, key.as_slice()), purpose.as_bytes())
        .as_ref()
        .into()
}

/// What the locked phone and our server seal with for each other. Each sign-in has its own.
pub fn page_key(key: &VaultKey, account: &LocalAccount) -> Bytes {
    derive(key, &format!("meander page key 1 {}", account.sign_in))
}

pub fn open_store(
    env: &Environment,
    account: &LocalAccount,
    key: &VaultKey,
    surface: Surface,
) -> Result<Store> {
    let keys = StoreKeys {
        vault: Cipher::new(key),
        server: Cipher::new(&*key_from(&page_key(key, account))?),
        record_ids: hmac::Key::new(hmac::HMAC_SHA256, &derive(key, "meander record ids 1")),
    };
    Store::open(env.registry.store_path(&account.name), keys, surface)
}

fn wrong_key() -> MeanderError {
    MeanderError::KeystoreUnavailable { detail: "the platform returned a wrong key".to_owned() }
}

fn recovery_cipher(device_half: &[u8], server_half: &[u8]) -> Result<Cipher> {
    let joined = hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, device_half), server_half);
    Ok(Cipher::new(&*key_from(joined.as_ref())?))
}

impl Vault {
    pub fn new(
        key: &VaultKey,
        protection: Protection,
        server_half: &[u8],
        revocation_token: Secret,
    ) -> Result<Self> {
        let device_half = Bytes::from(crypto::random::<32>()?);
        let recovery =
            recovery_cipher(&device_half, server_half)?.seal(RECOVERY, key.as_slice())?.into();
        Ok(Self {
            protection,
            revocation_token,
            key_digest: crypto::digest(key),
            device_half,
            recovery,
        })
    }

    pub fn load(platform: &Platform, account: &str) -> Result<Option<Self>> {
        platform.secret(account)
    }

    pub fn save(&self, platform: &Platform, account: &str) -> Result<()> {
        platform.set_secret(account, self)
    }

    /// The key, by what a full sign-in released.
    pub fn recover(&self, server_half: &[u8]) -> Option<VaultKey> {
        key_from(
            &recovery_cipher(&self.device_half, server_half)
                .ok()?
                .open(RECOVERY, &self.recovery)?,
        )
        .ok()
    }

    /// The key, through its protection. This prompts if that is the biometric key.
    pub async fn open(&self, platform: &Platform) -> Result<VaultKey> {
        let key = match &self.protection {
            Protection::None { key } => key.clone(),
            Protection::Destroyed => return Err(MeanderError::BiometricInvalidated),
            Protection::Biometric { name, wrapped } => {
                let sensor =
                    platform.biometrics.as_ref().ok_or(MeanderError::BiometricUnavailable)?;
                let unwrapped = sensor.unwrap(name.clone(), wrapped.to_vec()).await;
                if unwrapped == Err(PlatformError::Invalidated) {
                    check_keystore(platform)?;
                }
                unwrapped.map_err(|error| error.of_prompt())?.into()
            }
        };
        if crypto::digest(&*key) == self.key_digest { key_from(&key) } else { Err(wrong_key()) }
    }
}
