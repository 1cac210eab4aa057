//! The biometric lock.

use std::sync::Arc;

use meander_domain::crypto::Cipher;
use meander_domain::{EndReason, MeanderError, Name, Result};
use uuid::Uuid;

use super::away::Departure;
use super::machine::Phase;
use super::vault::{Guard, Vault, key_from};
use super::{Machine, Session};
use crate::store::{Bookmark, Slot, Store};

impl Machine {
    pub async fn enable_biometrics(self: &Arc<Self>) -> Result<()> {
        let session = self.session()?;
        let sensor =
            self.host.platform.biometrics.clone().ok_or(MeanderError::BiometricUnavailable)?;
        // A new name each time, so that a failure leaves the present key as it is.
        let name = format!("meander.{}", Uuid::new_v4());
        let wrapped = sensor
            .wrap(name.clone(), session.vault_key.to_vec())
            .await
            .map_err(|error| error.of_prompt())?;
        if wrapped.windows(32).any(|window| window == session.vault_key.as_slice()) {
            return Err(MeanderError::invalid("the platform's wrap left the key in the clear"));
        }
        self.set_guard(&session, Guard::Biometric { name, wrapped: wrapped.into() })
    }

    pub fn disable_biometrics(self: &Arc<Self>) -> Result<()> {
        let session = self.session()?;
        self.set_guard(&session, Guard::none(&session.vault_key))
    }

    fn set_guard(self: &Arc<Self>, session: &Session, guard: Guard) -> Result<()> {
        self.transition(|phase| {
            // The session may have closed while the prompt was up.
            session.check_open()?;
            let is_biometric = matches!(guard, Guard::Biometric { .. });
            self.replace_guard(&session.slot, guard)?;
            if let Phase::Open { has_lock, .. } = phase {
                *has_lock = is_biometric;
            }
            Ok(())
        })
    }

    fn vault_of(&self, slot: &Slot) -> Result<Vault> {
        let absent = || MeanderError::KeystoreUnavailable {
            detail: "the account's secret is absent".to_owned(),
        };
        Vault::load(&self.host, &slot.name)?.ok_or_else(absent)
    }

    fn replace_guard(&self, slot: &Slot, guard: Guard) -> Result<()> {
        let mut vault = self.vault_of(slot)?;
        let old = std::mem::replace(&mut vault.guard, guard);
        vault.save(&self.host, &slot.name)?;
        old.discard(&self.host);
        Ok(())
    }

    pub fn lock(self: &Arc<Self>) -> Result<()> {
        self.transition(|phase| match phase {
            Phase::Open { has_lock: false, .. } => Err(MeanderError::BiometricUnavailable),
            Phase::Open { session, .. } => {
                let slot = session.slot.clone();
                phase.move_to(Phase::Locked(slot));
                Ok(())
            }
            _ => Ok(()),
        })
    }

    pub async fn unlock(self: &Arc<Self>) -> Result<()> {
        let slot = match &*self.phase.lock() {
            Phase::Locked(slot) => slot.clone(),
            other => return other.session().map(drop),
        };
        let opened = self.vault_of(&slot)?.open(&self.host).await;
        self.transition(|phase| {
            // Another prompt, a sign-in or a sign-out may have come first.
            if !matches!(phase, Phase::Locked(still) if still.sign_in == slot.sign_in) {
                return phase.session().map(drop);
            }
            if matches!(opened, Err(MeanderError::BiometricInvalidated)) {
                self.replace_guard(&slot, Guard::Destroyed)?;
                self.end(phase, &slot, EndReason::BiometricsChanged)?;
            }
            // Read again, as the credentials may have changed since the slot was remembered.
            let (key, stored) = (opened?, self.host.registry.read()?.same(&slot).cloned());
            phase.move_to(self.open_phase(stored.ok_or(MeanderError::SignedOut)?, key, true)?);
            self.host.tolerate("noting the resume", phase.session()?.note_resume());
            Ok(())
        })
    }

    pub fn set_backgrounded(self: &Arc<Self>, is_backgrounded: bool) {
        // Judged before the time away is forgotten.
        self.review();
        let mut since = self.backgrounded_at.lock();
        *since = is_backgrounded.then(|| since.unwrap_or_else(|| Departure::at(self.host.now())));
    }

    pub(super) fn is_lock_due(&self) -> bool {
        let since = *self.backgrounded_at.lock();
        since.is_some_and(|since| {
            since.is_longer_ago_than(self.host.options.lock_after, self.host.now())
        })
    }

    /// Whether a slot has the lock on, and the person's first name if it has not.
    /// A slot whose secret is absent gives nothing.
    pub fn peek(&self, slot: &Slot) -> Result<Option<(bool, Option<Name>)>> {
        let Some(vault) = Vault::load(&self.host, &slot.name)? else { return Ok(None) };
        let Guard::None { key } = &vault.guard else {
            return Ok(Some((vault.guard != Guard::Destroyed, None)));
        };
        let path = self.host.registry.store_path(&slot.name);
        let store = Store::open(path, Cipher::new(&*key_from(key)?), self.host.options.surface)?;
        let account = store.read(|tx| tx.get::<meander_domain::Account>())?;
        Ok(Some((false, account.map(|account| account.user.first_name))))
    }
}

impl Session {
    fn note_resume(&self) -> Result<()> {
        self.store.write(|tx| tx.put(&Bookmark { resumed_at: Some(self.now()), ..tx.bookmark()? }))
    }
}
