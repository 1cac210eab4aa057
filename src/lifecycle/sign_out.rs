//! Signs out at once, with or without a network.

use std::time::Duration;

use meander_domain::{MeanderError, Result};
use uuid::Uuid;

use super::{Lifecycle, removal, revocation};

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
        removal::remove(env, current, &account, is_current, discard_unsent)
    })?;
    if let Ok(outcome) = tokio::time::timeout(REVOCATION, revocation::deliver_all(lifecycle)).await
    {
        env.platform.tolerate("revoking the session", outcome);
    }
    Ok(())
}
