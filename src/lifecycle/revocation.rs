//! Tells the server of sessions that this device has left, when it can be reached.

use meander_domain::wire::{Done, TokenForm};
use meander_domain::{MeanderError, Result, Secret};

use super::Lifecycle;
use super::current::Event;
use crate::environment::Environment;
use crate::http::{Request, Transport};
use crate::platform::delete_key;
use crate::session::locked_access::LockedAccess;
use crate::session::relocation;
use crate::session::vault::{PendingRevocation, Vault};
use crate::store::SealedStore;

/// Revokes the sessions that were signed out of. Only the network's failure stops the caller.
pub async fn deliver_all(lifecycle: &Lifecycle) -> Result<()> {
    let mut directory = lifecycle.env.registry.read()?;
    if directory.former_url.is_some() {
        relocation::resolve(&lifecycle.env).await?;
        directory = lifecycle.env.registry.read()?;
        if directory.current.is_none() {
            lifecycle.change(|current| current.apply(Event::SignedOut))?;
        }
    }
    for account in directory.leaving {
        match deliver(lifecycle, &account).await {
            Err(offline @ MeanderError::Offline { .. }) => return Err(offline),
            outcome => lifecycle.env.platform.tolerate("revoking a session", outcome),
        };
    }
    Ok(())
}

async fn deliver(lifecycle: &Lifecycle, account: &str) -> Result<()> {
    let env = &*lifecycle.env;
    {
        // In turn with a sign-out that is still erasing, which could write the secret back.
        let _turn = lifecycle.current.lock();
        erase_all_but_the_token(env, account)?;
    }
    if let Some(PendingRevocation { revocation_token }) = env.platform.secret(account)? {
        revoke(&env.transport, revocation_token).await?;
        env.platform.delete_secret(account)?;
    }
    env.registry.update(|directory| {
        directory.leaving.retain(|it| it != account);
        Ok(())
    })
}

pub async fn revoke(transport: &Transport, token: Secret) -> Result<()> {
    transport.call::<Done>(&Request::form("/v1/revoke", &TokenForm { token })?).await?;
    Ok(())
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
