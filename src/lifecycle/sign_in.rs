//! Begins a session, by any credential. The person's outbox and keys on this device carry over.

use std::time::Duration;

use meander_domain::crypto::{self, Bytes};
use meander_domain::wire::{Credential, SignIn, SignedIn};
use meander_domain::{MeanderError, Result, Secret};
use uuid::Uuid;

use super::current::Current;
use super::{Lifecycle, revocation};
use crate::environment::Environment;
use crate::http::Request;
use crate::platform::{KeyPurpose, PrivateKey};
use crate::session::vault::{Protection, Vault, VaultKey, open_store};
use crate::session::{Contact, Credentials, KeyPair, Token, dpop};
use crate::store::{LocalAccount, SealedStore, StoreRecovery, SyncState};
use crate::sync::SyncSource;

/// Keeps a sign-in within 30 seconds. Every sync tries the keys again.
const FOLLOW_UP: Duration = Duration::from_secs(4);

/// The vault that a session is about to be kept in: the person's earlier one, or else a new one.
pub(super) struct OpenVault {
    pub name: String,
    pub key: VaultKey,
    pub protection: Protection,
}

pub async fn sign_in(
    lifecycle: &Lifecycle,
    credential: Credential,
    invitation: Option<Secret>,
) -> Result<()> {
    let platform = &lifecycle.env.platform;
    let key = PrivateKey::create(platform, KeyPurpose::Signing)?;
    let replaced = with_key(lifecycle, credential, invitation, &key).await;
    if replaced.is_err() {
        key.discard(platform);
    }
    follow_up(lifecycle, replaced?).await;
    Ok(())
}

/// Returns the refresh token of the session that this one replaces.
pub(super) async fn with_key(
    lifecycle: &Lifecycle,
    credential: Credential,
    invitation: Option<Secret>,
    proof_key: &PrivateKey,
) -> Result<Option<Secret>> {
    let env = &*lifecycle.env;

    // An account with no secret came from another phone's backup, and that phone is not this device.
    let mut known_devices = Vec::new();
    for account in env.registry.all_accounts()? {
        if !matches!(Vault::load(&env.platform, &account.name), Ok(None)) {
            known_devices.push(account.device_id);
        }
    }
    let request = SignIn {
        credential,
        surface: env.options.surface,
        device_name: env.options.device_name.clone(),
        known_devices,
        invitation,
    };
    let signing_in = Box::pin(async {
        revocation::deliver_all(lifecycle).await?;
        dpop::send(env, &Request::post("/v1/sessions", &request)?, proof_key, None).await
    });
    let reply = env.transport.within_deadline(Duration::ZERO, signing_in).await?;
    let signed_in: SignedIn = env.transport.understand(&reply)?;

    let has_come_along = env.registry.bring_along(signed_in.account.user.id)?;
    let vault = open_vault(env, signed_in.account.user.id, &signed_in.recovery_half).await?;
    let replaced = lifecycle
        .change(|current| store_session(lifecycle, current, vault, &signed_in, proof_key))?;
    // A server that could not show that it issued the old session is not sent its token.
    Ok(replaced.filter(|_| !has_come_along))
}

/// Ends the session that a sign-in replaced, and registers the device's keys.
///
/// The server leaves the old session to us, so that a sign-in whose reply is lost ends nothing.
pub(super) async fn follow_up(lifecycle: &Lifecycle, replaced: Option<Secret>) {
    let work = async {
        if let Some(token) = replaced {
            revocation::revoke(&lifecycle.env.transport, token).await?;
        }
        lifecycle.synchronizer()?.exchange.register_keys().await
    };
    if let Ok(outcome) = tokio::time::timeout(FOLLOW_UP, work).await {
        lifecycle.env.platform.tolerate("following up the sign-in", outcome);
    }
}

async fn open_vault(env: &Environment, user: Uuid, server_half: &[u8]) -> Result<OpenVault> {
    let listed = env.registry.read()?.account_of(user).map(|account| account.name.clone());
    if let Some(name) = listed.or_else(|| env.registry.orphan_of(user))
        && let Some(vault) = Vault::load(&env.platform, &name)?
    {
        // Recover the vault key from the device's and the server's key halves, which needs no prompt.
        // That fails only if the server or the registry has forgotten this device.
        let opened = match vault.recover(server_half) {
            Some(key) => Ok(key),
            None => vault.open(&env.platform).await,
        };
        if !matches!(opened, Err(MeanderError::BiometricInvalidated)) {
            let key = opened?;
            let protection = match vault.protection {
                Protection::Destroyed => Protection::none(&key),
                working => working,
            };
            return Ok(OpenVault { name, key, protection });
        }
    }
    let key = VaultKey::new(crypto::random()?);
    Ok(OpenVault { name: LocalAccount::new_name(user), protection: Protection::none(&key), key })
}

/// The registry is written last, so a kill before then leaves the earlier state whole.
pub(super) fn store_session(
    lifecycle: &Lifecycle,
    current: &mut Current,
    OpenVault { name, key, protection }: OpenVault,
    signed_in: &SignedIn,
    proof_key: &PrivateKey,
) -> Result<Option<Secret>> {
    let env = &*lifecycle.env;
    let user_id = signed_in.account.user.id;
    let earlier = env.registry.read()?.account_of(user_id).cloned();
    let old = earlier.as_ref().and_then(|account| Credentials::open(account, &key));
    let credentials = Credentials {
        surface: env.options.surface,
        refresh_token: signed_in.refresh_token.clone(),
        proof_key: proof_key.clone(),
        key_pairs: KeyPair::renew_if_destroyed(
            &env.platform,
            old.as_ref().map_or(&[], |it| &it.key_pairs),
        )?,
        organization: signed_in.joined.or(old.as_ref().and_then(|it| it.organization)),
    };
    let mut account = LocalAccount {
        name,
        user_id,
        device_id: signed_in.device_id,
        sign_in: Uuid::new_v4(),
        method: signed_in.method,
        ended: None,
        sealed_credentials: Bytes::default(),
        key_aliases: Vec::new(),
        is_from_elsewhere: false,
    };
    credentials.seal_into(&mut account, &key, &env.platform)?;

    // Drop the person's earlier local account only if its key is lost. If its vault still exists,
    // another process created that account by signing in at the same moment.
    let unopened = earlier.filter(|it| it.name != account.name && has_lost_its_key(env, it));
    let loss = unopened.as_ref().and_then(|it| work_lost_with(env, it));
    prepare_store(env, &account, &key, signed_in, loss)?;
    let has_lock = matches!(protection, Protection::Biometric { .. });
    Vault::new(&key, protection, &signed_in.recovery_half, signed_in.revocation_token.clone())?
        .save(&env.platform, &account.name)?;
    let opened = lifecycle.open(account.clone(), key, has_lock)?;
    env.registry.update(|directory| {
        if let Some(unopened) = &unopened {
            directory.remove(&unopened.name);
        }
        directory.accounts.retain(|it| it.name != account.name);
        directory.current = Some(account.name.clone());
        directory.last_method = Some(account.method);
        directory.accounts.push(account);
        Ok(())
    })?;

    current.apply(opened)?;
    let Some(old) = old else { return Ok(None) };
    old.proof_key.discard(&env.platform);
    Ok(Some(old.refresh_token))
}

fn has_lost_its_key(env: &Environment, account: &LocalAccount) -> bool {
    let vault = Vault::load(&env.platform, &account.name);
    vault.is_ok_and(|vault| vault.is_none_or(|it| it.protection == Protection::Destroyed))
}

/// What to tell the person, if a store whose key is gone still had their work.
fn work_lost_with(env: &Environment, account: &LocalAccount) -> Option<StoreRecovery> {
    let mut store = SealedStore::new(env.registry.store_path(&account.name));
    let (Ok(counts), Ok(records)) = (store.count_work(), store.count_records()) else {
        return Some(StoreRecovery::new(None, None));
    };
    let edits = counts.pending + counts.failed;
    (edits + records > 0).then(|| StoreRecovery::new(Some(edits), Some(records)))
}

fn prepare_store(
    env: &Environment,
    account: &LocalAccount,
    key: &VaultKey,
    signed_in: &SignedIn,
    loss: Option<StoreRecovery>,
) -> Result<()> {
    open_store(env, account, key, env.options.surface)?.write(|tx| {
        let earlier = tx.get::<SyncState>()?.unwrap_or_default();
        tx.put(&SyncState { cursor: None, recovery: loss.or(earlier.recovery), ..earlier })?;
        tx.put(&Contact::new(signed_in.access.server_time, env.now()))?;
        tx.put(&Token::new(&signed_in.access, signed_in.joined, env.now()))?;
        tx.put_account(&signed_in.account)
    })
}
