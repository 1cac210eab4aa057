//! The biometric lock.

use meander_domain::{EndReason, MeanderError, Result};
use uuid::Uuid;

use super::Lifecycle;
use super::current::{Event, State};
use crate::platform::Platform;
use crate::session::Session;
use crate::session::vault::{Protection, Vault};
use crate::store::{LocalAccount, SyncState};

pub async fn enable(lifecycle: &Lifecycle) -> Result<()> {
    let session = lifecycle.session()?;
    let sensor =
        lifecycle.env.platform.biometrics.clone().ok_or(MeanderError::BiometricUnavailable)?;
    // A new name each time, so that a failure leaves the present key as it is.
    let name = format!("meander.{}", Uuid::new_v4());
    let wrapped = sensor.wrap(name.clone(), session.vault_key().to_vec()).await;
    let wrapped = wrapped.map_err(|error| error.of_prompt())?;
    if wrapped.windows(32).any(|window| window == session.vault_key().as_slice()) {
        return Err(MeanderError::invalid("the platform's wrap left the key in the clear"));
    }
    protect(lifecycle, &session, Protection::Biometric { name, wrapped: wrapped.into() })
}

pub fn disable(lifecycle: &Lifecycle) -> Result<()> {
    let session = lifecycle.session()?;
    protect(lifecycle, &session, Protection::none(session.vault_key()))
}

pub fn lock(lifecycle: &Lifecycle) -> Result<()> {
    lifecycle.change(|current| current.apply(Event::LockRequested))
}

pub async fn unlock(lifecycle: &Lifecycle) -> Result<()> {
    let platform = &lifecycle.env.platform;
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
        platform.tolerate("noting the resume", note_resume(current.session()?));
        Ok(())
    })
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

fn note_resume(session: &Session) -> Result<()> {
    session
        .store
        .write(|tx| tx.put(&SyncState { resumed_at: Some(session.now()), ..tx.sync_state()? }))
}
