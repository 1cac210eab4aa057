//! The refresh token and the handles of the device's private keys.

use meander_domain::crypto::Cipher;
use meander_domain::{Result, Secret, Surface};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::KeyPair;
use super::vault::VaultKey;
use crate::platform::{Platform, PrivateKey};
use crate::store::{LocalAccount, open_json, seal_json};

#[derive(Clone, Serialize, Deserialize)]
pub struct Credentials {
    pub surface: Surface,
    pub refresh_token: Secret,
    /// The key that the session's tokens are bound to.
    pub proof_key: PrivateKey,
    /// The end-to-end keys, oldest first. The older ones still open what was sealed for them.
    pub key_pairs: Vec<KeyPair>,
    /// The organisation that the person has switched to.
    pub organization: Option<Uuid>,
}

fn context(account: &LocalAccount) -> Vec<u8> {
    format!("credentials {} {} {}", account.name, account.user_id, account.device_id).into_bytes()
}

impl Credentials {
    pub fn open(account: &LocalAccount, key: &VaultKey) -> Option<Self> {
        open_json(&Cipher::new(key), &context(account), &account.sealed_credentials)
    }

    pub fn seal_into(
        &self,
        account: &mut LocalAccount,
        key: &VaultKey,
        platform: &Platform,
    ) -> Result<()> {
        account.sealed_credentials = seal_json(&Cipher::new(key), &context(account), self)?.into();
        let aliases = self.private_keys().filter_map(|it| it.alias(platform).transpose());
        account.key_aliases = aliases.collect::<Result<_>>()?;
        Ok(())
    }

    pub fn discard_keys(&self, platform: &Platform) {
        for key in self.private_keys() {
            key.discard(platform);
        }
    }

    fn private_keys(&self) -> impl Iterator<Item = &PrivateKey> {
        let pairs = self.key_pairs.iter().flat_map(|pair| [&pair.agreement, &pair.signing]);
        pairs.chain([&self.proof_key])
    }
}
