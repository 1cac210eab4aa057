//! The way out when a keystore can no longer read an account's secret. Only the person may ask for it.

use meander_domain::{MeanderError, Result};

use crate::environment::Environment;
use crate::session::vault::Vault;
use crate::store::SealedStore;

/// Removes the accounts whose secret cannot be read, and returns how many they were.
pub fn remove_unreadable(env: &Environment, discard_unsent: bool) -> Result<u32> {
    let mut broken = env.registry.read()?.accounts;
    broken.retain(|account| Vault::load(&env.platform, &account.name).is_err());
    let store = |name| SealedStore::new(env.registry.store_path(name));
    let mut count = 0;
    for account in &broken {
        count += store(&account.name).with_unsent(Ok)?.unwrap_or(1);
    }
    if count > 0 && !discard_unsent {
        return Err(MeanderError::UnsentChanges { count });
    }
    for account in &broken {
        env.registry.update(|directory| {
            directory.remove(&account.name);
            Ok(())
        })?;
        store(&account.name).delete()?;
        env.platform
            .tolerate("deleting a broken secret", env.platform.delete_secret(&account.name));
    }
    Ok(broken.len() as u32)
}
