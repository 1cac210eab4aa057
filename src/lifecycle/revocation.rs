//! Tells the server of sessions that this device has left, when it can be reached.

use meander_domain::wire::{Done, TokenForm};
use meander_domain::{MeanderError, Result, Secret};

use super::current::Event;
use super::{Lifecycle, removal};
use crate::http::{Request, Transport};
use crate::session::relocation;
use crate::session::vault::PendingRevocation;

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
        // Waits for a sign-out that is still erasing, as that could write the secret back.
        let _state = lifecycle.current.lock();
        removal::erase_all_but_the_token(env, account)?;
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
