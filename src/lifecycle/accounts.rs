//! The accounts on this device.

use meander_domain::{Account, EndReason, MeanderError, Name, Result, SignInMethod};
use uuid::Uuid;

use super::Lifecycle;
use crate::environment::Environment;
use crate::session::vault::{Protection, Vault, key_from, open_store};
use crate::store::{LocalAccount, SealedStore};

/// An account on this device, with just enough for the person to pick their own.
#[derive(Clone, Debug, PartialEq, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct AccountSummary {
    /// The person's user id.
    pub user_id: Uuid,
    /// Their given name. An account with the biometric lock on, or whose session has ended, has none.
    pub first_name: Option<Name>,
    /// Whether it is the one that the state is about.
    pub is_current: bool,
    /// Whether it has the biometric lock on.
    pub has_biometric_lock: bool,
    /// Why its session ended, if it has.
    pub end_reason: Option<EndReason>,
    /// How it last signed in.
    pub last_method: SignInMethod,
    /// How many of its edits and requests wait to be sent. They leave only while it is the current one.
    #[uniffi(default)]
    pub pending: u32,
    /// How many were refused or set aside.
    #[uniffi(default)]
    pub failed: u32,
}

/// An account whose secret is absent is left out. One whose secret is broken is listed, with no name.
pub fn list(env: &Environment) -> Result<Vec<AccountSummary>> {
    let directory = env.registry.read()?;
    let mut summaries = Vec::new();
    for account in &directory.accounts {
        let Some(vault) = Vault::load(&env.platform, &account.name).transpose() else { continue };
        let vault = env.platform.tolerate("reading an account's secret", vault);
        let work = SealedStore::new(env.registry.store_path(&account.name)).count_work();
        let work = env.platform.tolerate("counting edits", work).unwrap_or_default();
        summaries.push(AccountSummary {
            user_id: account.user_id,
            first_name: vault.as_ref().map_or(Ok(None), |vault| first_name(env, account, vault))?,
            is_current: directory.current.as_ref() == Some(&account.name),
            has_biometric_lock: matches!(
                vault,
                Some(Vault { protection: Protection::Biometric { .. }, .. })
            ),
            end_reason: account.ended,
            last_method: account.method,
            pending: work.pending,
            failed: work.failed,
        });
    }
    Ok(summaries)
}

fn first_name(env: &Environment, account: &LocalAccount, vault: &Vault) -> Result<Option<Name>> {
    let Protection::None { key } = &vault.protection else { return Ok(None) };
    let store = open_store(env, account, &key_from(key)?, env.options.surface)?;
    Ok(store.read(|tx| tx.get::<Account>())?.map(|account| account.user.first_name))
}

pub fn switch(lifecycle: &Lifecycle, user: Uuid) -> Result<()> {
    lifecycle.change(|current| {
        if current.session().is_ok_and(|open| open.user_id() == user) {
            return Ok(());
        }
        let registry = &lifecycle.env.registry;
        let account = registry.read()?.account_of(user).cloned().ok_or(MeanderError::NotFound)?;
        let loaded = lifecycle.load(Some(&account))?;
        registry.update(|directory| Ok(directory.current.replace(account.name)))?;
        current.apply(loaded)
    })
}
