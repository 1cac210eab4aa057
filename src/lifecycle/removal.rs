//! Takes an account off this device.

use std::sync::Arc;

use meander_domain::{MeanderError, Result};

use super::current::{Current, Event};
use crate::environment::Environment;
use crate::platform::delete_key;
use crate::session::Credentials;
use crate::session::locked_access::LockedAccess;
use crate::session::vault::{PendingRevocation, Protection, Vault, key_from};
use crate::store::{LocalAccount, SealedStore};

pub(super) fn remove(
    env: &Environment,
    current: &mut Current,
    account: &LocalAccount,
    is_current: bool,
    discard_unsent: bool,
) -> Result<()> {
    let credentials = unlist(env, current, account, discard_unsent)?;
    if is_current {
        current.apply(Event::SignedOut)?;
    }
    if let Some(credentials) = credentials {
        credentials.discard_keys(&env.platform);
    }
    let erased = erase_all_but_the_token(env, &account.name);
    env.platform.tolerate("erasing the account", erased);
    Ok(())
}

/// Takes the account out of the registry, unless it has unsent work. Returns its credentials, if
/// they can be had.
fn unlist(
    env: &Environment,
    current: &Current,
    account: &LocalAccount,
    discard_unsent: bool,
) -> Result<Option<Arc<Credentials>>> {
    let leave = |count: Option<u32>| {
        // A damaged store may still hold edits that its key can save.
        let count = count.unwrap_or(1);
        if count > 0 && !discard_unsent {
            return Err(MeanderError::UnsentChanges { count });
        }
        env.registry.update(|directory| {
            directory.remove(&account.name);
            Ok(())
        })
    };
    if let Some(open) = current.session().ok().filter(|open| open.account.name == account.name) {
        open.store.close_with_unsent(leave)?;
        return Ok(Some(open.credentials()));
    }
    SealedStore::new(env.registry.store_path(&account.name)).with_unsent(leave)?;
    Ok(unprotected_credentials(env, account))
}

fn unprotected_credentials(env: &Environment, account: &LocalAccount) -> Option<Arc<Credentials>> {
    let Protection::None { key } = Vault::load(&env.platform, &account.name).ok()??.protection
    else {
        return None;
    };
    Credentials::open(account, &key_from(&key).ok()?).map(Arc::new)
}

/// Destroys all of an account but its revocation token. It may be run again after a failure.
pub fn erase_all_but_the_token(env: &Environment, account: &str) -> Result<()> {
    SealedStore::new(env.registry.store_path(account)).delete()?;
    LockedAccess::discard(&env.platform, account)?;
    if let Some(Vault { protection, revocation_token, .. }) = Vault::load(&env.platform, account)? {
        env.platform.set_secret(account, &PendingRevocation { revocation_token })?;
        protection.discard(&env.platform);
    }
    delete_discarded_keys(env)
}

fn delete_discarded_keys(env: &Environment) -> Result<()> {
    let mut deleted = env.registry.read()?.discarded_keys;
    deleted.retain(|alias| {
        env.platform.tolerate("deleting a device key", delete_key(&env.platform, alias)).is_some()
    });
    if deleted.is_empty() {
        return Ok(());
    }
    env.registry.update(|directory| {
        directory.discarded_keys.retain(|alias| !deleted.contains(alias));
        Ok(())
    })
}
