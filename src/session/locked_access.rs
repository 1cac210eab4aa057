//! The one credential that is kept outside the lock. It hands over and fetches what only the unlocked
//! device can make or read, and learns that the session has ended.

use meander_domain::wire::{LockedAccessOffer, LockedTicket};
use meander_domain::{Result, Secret};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Session;
use crate::http::Request;
use crate::platform::{KeyPurpose, Platform, PrivateKey};
use crate::store::LocalAccount;

/// A secret item of its own, so that writing it can never undo a change to the vault's.
#[derive(Serialize, Deserialize)]
pub struct LockedAccess {
    sign_in: Uuid,
    pub key: PrivateKey,
    pub ticket: Secret,
}

fn item_name(account: &str) -> String {
    format!("{account}.locked")
}

impl LockedAccess {
    pub fn load(platform: &Platform, account: &LocalAccount) -> Result<Option<Self>> {
        Ok(platform
            .secret::<Self>(&item_name(&account.name))?
            .filter(|it| it.sign_in == account.sign_in))
    }

    /// Asks the server for one, unless this session has it.
    pub async fn obtain(session: &Session) -> Result<()> {
        let Session { env, account, .. } = session;
        if Self::load(&env.platform, account)?.is_some() {
            return Ok(());
        }
        Self::discard(&env.platform, &account.name)?;
        let key = PrivateKey::create(&env.platform, KeyPurpose::Signing)?;
        let offer = LockedAccessOffer { key: key.public.clone(), page_key: session.page_key() };
        let granted = session.call(Request::put("/v1/me/locked-access", &offer)?).await;
        let LockedTicket { ticket } = granted.inspect_err(|_| key.discard(&env.platform))?;
        env.platform
            .set_secret(&item_name(&account.name), &Self { sign_in: account.sign_in, key, ticket })
    }

    pub fn discard(platform: &Platform, account: &str) -> Result<()> {
        let Some(Self { key, .. }) = platform.secret(&item_name(account))? else { return Ok(()) };
        key.discard(platform);
        platform.delete_secret(&item_name(account))
    }
}
