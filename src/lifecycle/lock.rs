//! The biometric lock.

use std::time::Duration;

use meander_domain::{EndReason, MeanderError, Result};
use uuid::Uuid;

use super::Lifecycle;
use super::current::{Event, State};
use crate::platform::{PASSCODE_KEY_PREFIX, Platform};
use crate::session::Session;
use crate::session::locked_access::LockedAccess;
use crate::session::vault::{Protection, Vault};
use crate::store::LocalAccount;
use crate::sync::locked;

/// How long turning the lock on waits for the server. Every sync tries again.
const SHORT_WAIT: Duration = Duration::from_secs(4);

pub async fn enable(lifecycle: &Lifecycle, allows_passcode: bool) -> Result<()> {
    let session = lifecycle.session()?;
    let sensor =
        lifecycle.env.platform.biometrics.clone().ok_or(MeanderError::BiometricUnavailable)?;
    // A new name each time, so that a failure leaves the present key as it is.
    let name = format!(
        "{}{}",
        if allows_passcode { PASSCODE_KEY_PREFIX } else { "meander." },
        Uuid::new_v4()
    );
    let wrapped = sensor.wrap(name.clone(), session.vault_key().to_vec()).await;
    let wrapped = wrapped.map_err(|error| error.of_prompt())?;
    if wrapped.windows(32).any(|window| window == session.vault_key().as_slice()) {
        return Err(MeanderError::invalid("the platform's wrap left the key in the clear"));
    }
    note_key_aliases(&session);
    protect(lifecycle, &session, Protection::Biometric { name, wrapped: wrapped.into() })?;
    if let Ok(outcome) =
        tokio::time::timeout(SHORT_WAIT, obtain_locked_access(lifecycle, &session)).await
    {
        lifecycle.env.platform.tolerate("preparing to sync while locked", outcome);
    }
    Ok(())
}

pub fn disable(lifecycle: &Lifecycle) -> Result<()> {
    let session = lifecycle.session()?;
    protect(lifecycle, &session, Protection::none(session.vault_key()))?;
    LockedAccess::discard(&lifecycle.env.platform, &session.account.name)
}

/// Only the network's failure stops the caller, as an unlocked phone syncs without this access.
pub(super) async fn obtain_locked_access(lifecycle: &Lifecycle, session: &Session) -> Result<()> {
    let _obtaining = lifecycle.obtaining_access.lock().await;
    match LockedAccess::obtain(session).await {
        Err(offline @ MeanderError::Offline { .. }) => return Err(offline),
        outcome => lifecycle.env.platform.tolerate("preparing to sync while locked", outcome),
    };
    Ok(())
}

/// Syncs for the locked account, and wipes it if its session has ended.
pub(super) async fn sync(lifecycle: &Lifecycle, account: &LocalAccount) -> Result<()> {
    let _syncing = lifecycle.locked_sync.lock().await;
    let outcome = locked::sync(&lifecycle.env, account).await;
    lifecycle.refresh();
    if let Err(MeanderError::SessionEnded { reason }) = outcome {
        lifecycle.change(|current| match current.state() {
            State::Locked(still) if still.sign_in == account.sign_in => {
                lifecycle.end_session(current, account, reason)
            }
            _ => Ok(()),
        })?;
    }
    outcome
}

pub fn lock(lifecycle: &Lifecycle) -> Result<()> {
    lifecycle.change(|current| current.apply(Event::LockRequested))
}

pub async fn unlock(lifecycle: &Lifecycle) -> Result<()> {
    let platform = &lifecycle.env.platform;
    lifecycle.refresh_if_due();
    let account = match lifecycle.current.lock().state() {
        State::Locked(account) => account.clone(),
        other => return other.session().map(drop),
    };
    let opened = vault_of(platform, &account)?.open(platform).await;
    lifecycle.change(|current| {
        // Another prompt, a sign-in or a sign-out may have come first.
        if !matches!(current.state(), State::Locked(still) if still.sign_in == account.sign_in) {
            return current.session().map(drop);
        }
        if matches!(opened, Err(MeanderError::BiometricInvalidated)) {
            replace_protection(platform, &account, Protection::Destroyed)?;
            lifecycle.end_session(current, &account, EndReason::BiometricsChanged)?;
        }
        let key = opened?;
        // Read again, as the credentials may have changed since the account was remembered.
        let stored = lifecycle.env.registry.read()?.same(&account).cloned();
        current.apply(lifecycle.open(stored.ok_or(MeanderError::SignedOut)?, key, true)?)?;
        let session = current.session()?;
        platform.tolerate("applying what was fetched", locked::apply_fetched(session));
        note_key_aliases(session);
        *session.resumed_at.lock() = Some(session.now());
        Ok(())
    })
}

/// Fills in `key_aliases` for an account saved by storage format 2, which did not record them.
/// Saving the credentials unchanged writes the aliases as a side effect.
fn note_key_aliases(session: &Session) {
    let platform = &session.env.platform;
    if platform.key_aliases.is_some() && session.account.key_aliases.is_empty() {
        platform.tolerate("storing the keys' aliases", session.change_credentials(|_| {}));
    }
}

fn protect(lifecycle: &Lifecycle, session: &Session, protection: Protection) -> Result<()> {
    lifecycle.change(|current| {
        // The session may have closed while the prompt was up.
        session.check_open()?;
        let is_on = matches!(protection, Protection::Biometric { .. });
        replace_protection(&lifecycle.env.platform, &session.account, protection)?;
        current.apply(Event::LockSet { is_on })
    })
}

fn vault_of(platform: &Platform, account: &LocalAccount) -> Result<Vault> {
    let absent = || MeanderError::KeystoreUnavailable {
        detail: "the account's secret is absent".to_owned(),
    };
    Vault::load(platform, &account.name)?.ok_or_else(absent)
}

fn replace_protection(
    platform: &Platform,
    account: &LocalAccount,
    protection: Protection,
) -> Result<()> {
    let mut vault = vault_of(platform, account)?;
    let old = std::mem::replace(&mut vault.protection, protection);
    vault.save(platform, &account.name)?;
    old.discard(platform);
    Ok(())
}
