//! Signs out at once, with or without a network.

use std::sync::Arc;
use std::time::Duration;

use meander_domain::{MeanderError, Result};
use uuid::Uuid;

use super::current::{Current, Event};
use super::{Lifecycle, revocation};
use crate::environment::Environment;
use crate::session::Credentials;
use crate::session::vault::{Protection, Vault, key_from};
use crate::store::{LocalAccount, SealedStore};

/// The state has already changed by then. The wait only lets a good network revoke before we return.
const REVOCATION: Duration = Duration::from_secs(2);

/// Removes the account of `user`, or the current one.
pub async fn sign_out(
    lifecycle: &Lifecycle,
    user: Option<Uuid>,
    discard_unsent: bool,
) -> Result<()> {
    let env = &*lifecycle.env;
    lifecycle.change(|current| {
        let directory = env.registry.read()?;
        let account = match user {
            Some(user) => Some(directory.account_of(user).ok_or(MeanderError::NotFound)?),
            None => current.session().map(|open| &open.account).ok().or(directory.current()),
        };
        let Some(account) = account.cloned() else { return Ok(()) };
        let is_current = user.is_none() || directory.current.as_ref() == Some(&account.name);
        remove(env, current, &account, is_current, discard_unsent)
    })?;
    if let Ok(outcome) = tokio::time::timeout(REVOCATION, revocation::deliver_all(lifecycle)).await
    {
        env.platform.tolerate("revoking the session", outcome);
    }
    Ok(())
}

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
    let erased = revocation::erase_all_but_the_token(env, &account.name);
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
