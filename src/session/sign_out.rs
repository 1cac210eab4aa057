//! Signs out at once, and tells the server when it can be reached.

use std::sync::Arc;
use std::time::Duration;

use meander_domain::wire::{Done, TokenForm};
use meander_domain::{MeanderError, Result, Secret};
use uuid::Uuid;

use super::Machine;
use super::credentials::Credentials;
use super::machine::Phase;
use super::vault::{Farewell, Guard, Vault, key_from};
use crate::store::{SealedStore, Slot};
use crate::sync::Request;

/// The state has already changed by then. The wait only lets a good network revoke before we return.
const REVOCATION: Duration = Duration::from_secs(2);

impl Machine {
    /// Removes the account of `user`, or the current one.
    pub async fn sign_out(
        self: &Arc<Self>,
        user: Option<Uuid>,
        discard_unsent: bool,
    ) -> Result<()> {
        self.transition(|phase| {
            let directory = self.host.registry.read()?;
            let slot = match user {
                Some(user) => Some(directory.slot_of(user).ok_or(MeanderError::NotFound)?),
                None => phase.session().map(|open| &open.slot).ok().or(directory.current()),
            };
            let Some(slot) = slot.cloned() else { return Ok(()) };
            let is_current = user.is_none() || directory.current.as_ref() == Some(&slot.name);
            self.remove(phase, &slot, is_current, discard_unsent)
        })?;
        if let Ok(outcome) = tokio::time::timeout(REVOCATION, self.deliver_revocations()).await {
            self.host.tolerate("revoking the session", outcome);
        }
        Ok(())
    }

    fn remove(
        &self,
        phase: &mut Phase,
        slot: &Slot,
        is_current: bool,
        discard_unsent: bool,
    ) -> Result<()> {
        let registry = &self.host.registry;
        let leave = |count: Option<u32>| {
            // A damaged store may still hold edits that its key can save.
            let count = count.unwrap_or(1);
            if count > 0 && !discard_unsent {
                return Err(MeanderError::UnsentChanges { count });
            }
            registry.update(|directory| {
                directory.remove(&slot.name);
                Ok(())
            })
        };
        let credentials = match phase.session().ok().filter(|open| open.slot.name == slot.name) {
            Some(open) => open.store.close_with_unsent(leave).map(|()| Some(open.credentials()))?,
            None => SealedStore::new(registry.store_path(&slot.name))
                .with_unsent(leave)
                .map(|()| self.unguarded_credentials(slot))?,
        };
        if is_current {
            phase.move_to(Phase::SignedOut);
        }
        credentials.iter().for_each(|it| it.discard_keys(&self.host));
        self.host.tolerate("erasing the account", self.erase(&slot.name));
        Ok(())
    }

    fn unguarded_credentials(&self, slot: &Slot) -> Option<Arc<Credentials>> {
        let Guard::None { key } = Vault::load(&self.host, &slot.name).ok()??.guard else {
            return None;
        };
        Credentials::open(slot, &key_from(&key).ok()?).map(Arc::new)
    }

    /// Destroys all of a slot but its revocation token. It may be run again after a failure.
    fn erase(&self, slot: &str) -> Result<()> {
        SealedStore::new(self.host.registry.store_path(slot)).delete()?;
        let Some(Vault { guard, revocation_token, .. }) = Vault::load(&self.host, slot)? else {
            return Ok(());
        };
        self.host.set_secret(slot, &Farewell { revocation_token })?;
        guard.discard(&self.host);
        Ok(())
    }

    /// Revokes the sessions that were signed out of. Only the network's failure stops the caller.
    pub async fn deliver_revocations(&self) -> Result<()> {
        for slot in self.host.registry.read()?.leaving {
            match self.revoke(&slot).await {
                Err(offline @ MeanderError::Offline { .. }) => return Err(offline),
                outcome => self.host.tolerate("revoking a session", outcome),
            };
        }
        Ok(())
    }

    pub(super) async fn revoke_token(&self, token: Secret) -> Result<()> {
        self.host.send::<Done>(&Request::form("/v1/revoke", &TokenForm { token })?).await.map(drop)
    }

    async fn revoke(&self, slot: &str) -> Result<()> {
        let host = &self.host;
        // In turn with a sign-out that is still erasing, which could write the secret back.
        self.in_turn(|| self.erase(slot))?;
        if let Some(Farewell { revocation_token }) = host.secret(slot)? {
            self.revoke_token(revocation_token).await?;
            host.delete_secret(slot)?;
        }
        host.registry.update(|directory| {
            directory.leaving.retain(|it| it != slot);
            Ok(())
        })
    }
}
