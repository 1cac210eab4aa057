//! Begins a session, by any credential. The person's outbox and keys on this device carry over.

use std::sync::Arc;
use std::time::Duration;

use meander_domain::crypto::{self, Bytes, Cipher};
use meander_domain::wire::{Credential, SignIn, SignedIn};
use meander_domain::{MeanderError, Result, Secret};
use uuid::Uuid;

use super::calls::Token;
use super::contact::Contact;
use super::credentials::Credentials;
use super::machine::Phase;
use super::vault::{Guard, Vault, VaultKey};
use super::{Key, Machine};
use crate::e2e;
use crate::platform::KeyPurpose;
use crate::store::{Bookmark, SealedStore, Slot, Store, StoreRecovery};
use crate::sync::Request;

/// Keeps a sign-in within 30 seconds. Every sync tries the keys again.
const AFTERCARE: Duration = Duration::from_secs(4);

/// Where a session is about to be kept.
struct Home {
    /// The name of the person's earlier slot if its vault opened, or else a new one.
    name: String,
    key: VaultKey,
    guard: Guard,
}

impl Machine {
    pub async fn sign_in(self: &Arc<Self>, credential: Credential) -> Result<()> {
        let key = Key::create(&self.host, KeyPurpose::Signing)?;
        let replaced =
            self.sign_in_with(credential, &key).await.inspect_err(|_| key.discard(&self.host))?;
        self.settle_in(replaced).await;
        Ok(())
    }

    /// Ends the session that a sign-in replaced, and registers the device's keys.
    ///
    /// The server leaves the old session to us, so that a sign-in whose reply is lost ends nothing.
    pub(super) async fn settle_in(self: &Arc<Self>, replaced: Option<Secret>) {
        let aftercare = async {
            if let Some(token) = replaced {
                self.revoke_token(token).await?;
            }
            self.session()?.register_keys().await
        };
        if let Ok(outcome) = tokio::time::timeout(AFTERCARE, aftercare).await {
            self.host.tolerate("settling in", outcome);
        }
    }

    /// Returns the refresh token of the session that this one replaces.
    pub(super) async fn sign_in_with(
        self: &Arc<Self>,
        credential: Credential,
        proof_key: &Key,
    ) -> Result<Option<Secret>> {
        let host = &self.host;

        // A slot with no secret came from another phone's backup, and that phone is not this device.
        let mut known_devices = Vec::new();
        for slot in host.registry.read()?.slots {
            known_devices.extend(Vault::load(host, &slot.name)?.map(|_| slot.device_id));
        }
        let request = SignIn {
            credential,
            surface: host.options.surface,
            device_name: host.options.device_name.clone(),
            known_devices,
        };
        let signing_in = Box::pin(async {
            self.deliver_revocations().await?;
            host.send_proven(&Request::post("/v1/sessions", &request)?, proof_key, None).await
        });
        let reply = host.within_deadline(Duration::ZERO, signing_in).await?;
        let signed_in: SignedIn = host.transport.understand(&reply)?;

        let home = self.find_home(signed_in.account.user.id, &signed_in.recovery_half).await?;
        self.transition(|phase| self.move_in(phase, home, &signed_in, proof_key))
    }

    async fn find_home(&self, user: Uuid, server_half: &[u8]) -> Result<Home> {
        let registry = &self.host.registry;
        let earlier = registry
            .read()?
            .slot_of(user)
            .map(|slot| slot.name.clone())
            .or_else(|| registry.orphan_of(user));
        if let Some(name) = earlier
            && let Some(vault) = Vault::load(&self.host, &name)?
        {
            // The halves fail only if the server or the registry has forgotten this device.
            let opened = match vault.recover(server_half) {
                Some(key) => Ok(key),
                None => vault.open(&self.host).await,
            };
            if !matches!(opened, Err(MeanderError::BiometricInvalidated)) {
                let key = opened?;
                let guard =
                    if vault.guard == Guard::Destroyed { Guard::none(&key) } else { vault.guard };
                return Ok(Home { name, key, guard });
            }
        }
        let key = VaultKey::new(crypto::random()?);
        Ok(Home { name: Slot::new_name(user), guard: Guard::none(&key), key })
    }

    /// The registry is written last, so a kill before then leaves the earlier state whole.
    fn move_in(
        self: &Arc<Self>,
        phase: &mut Phase,
        home: Home,
        signed_in: &SignedIn,
        proof_key: &Key,
    ) -> Result<Option<Secret>> {
        let (host, Home { name, key, guard }) = (&self.host, home);
        let user_id = signed_in.account.user.id;
        let earlier = host.registry.read()?.slot_of(user_id).cloned();
        let old = earlier.as_ref().and_then(|slot| Credentials::open(slot, &key));
        let credentials = Credentials {
            surface: host.options.surface,
            refresh_token: signed_in.refresh_token.clone(),
            proof_key: proof_key.clone(),
            key_pairs: e2e::working_pairs(host, old.as_ref().map_or(&[], |it| &it.key_pairs))?,
            organization: old.as_ref().and_then(|it| it.organization),
        };
        let mut slot = Slot {
            name,
            user_id,
            device_id: signed_in.device_id,
            sign_in: Uuid::new_v4(),
            method: signed_in.method,
            ended: None,
            sealed_credentials: Bytes::default(),
        };
        credentials.seal_into(&mut slot, &key)?;

        // One whose vault is there belongs to a process that signed in at the same moment.
        let unopened = earlier.filter(|it| {
            it.name != slot.name
                && Vault::load(host, &it.name)
                    .is_ok_and(|vault| vault.is_none_or(|it| it.guard == Guard::Destroyed))
        });
        let loss = unopened.as_ref().and_then(|it| self.edits_lost_with(it));
        self.prepare_store(&slot, &key, signed_in, loss)?;
        let has_lock = matches!(guard, Guard::Biometric { .. });
        Vault::new(&key, guard, &signed_in.recovery_half, signed_in.revocation_token.clone())?
            .save(host, &slot.name)?;
        let opened = self.open_phase(slot.clone(), key, has_lock)?;
        host.registry.update(|directory| {
            unopened.iter().for_each(|it| directory.remove(&it.name));
            directory.slots.retain(|it| it.name != slot.name);
            directory.slots.push(slot.clone());
            (directory.current, directory.last_method) =
                (Some(slot.name.clone()), Some(slot.method));
            Ok(())
        })?;

        phase.move_to(opened);
        Ok(old.inspect(|old| old.proof_key.discard(host)).map(|old| old.refresh_token))
    }

    /// What to tell the person, if a store whose key is gone still had unsent edits.
    fn edits_lost_with(&self, slot: &Slot) -> Option<StoreRecovery> {
        let unsent = SealedStore::new(self.host.registry.store_path(&slot.name))
            .with_unsent(Ok)
            .ok()
            .flatten();
        (unsent != Some(0)).then(|| StoreRecovery::new(unsent))
    }

    fn prepare_store(
        &self,
        slot: &Slot,
        key: &VaultKey,
        signed_in: &SignedIn,
        loss: Option<StoreRecovery>,
    ) -> Result<()> {
        let (host, access) = (&self.host, &signed_in.access);
        Store::open(host.registry.store_path(&slot.name), Cipher::new(key), host.options.surface)?
            .write(|tx| {
                let bookmark = tx.get::<Bookmark>()?.unwrap_or_default();
                tx.put(&Bookmark {
                    cursor: None,
                    recovery: loss.or(bookmark.recovery),
                    ..bookmark
                })?;
                tx.put(&Contact::new(access.server_time, host.now()))?;
                tx.put(&Token::new(access, None, host.now()))?;
                tx.put_account(&signed_in.account)
            })
    }
}
