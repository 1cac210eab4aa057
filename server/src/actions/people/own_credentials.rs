//! Seeing and removing the credentials of one's own account.

use meander_domain::effects::Attribution;
use meander_domain::effects::CredentialId;
use meander_domain::effects::Ending;
use meander_domain::wire::LinkedIdentities;
use meander_domain::{EndReason, PLATFORM, Rule, SignInMethod, User};
use serde_json::{Value, json};
use uuid::Uuid;

use crate::actions::{Caller, Touches};
use crate::error::Result;
use crate::notify::{self, Letter};
use crate::store::{Tx, audit, credentials, devices, endings, identities};

pub async fn list_identities(caller: &Caller) -> Result<LinkedIdentities> {
    caller.read(Touches::Own, |tx, actor| identities::of(tx, actor.id())).await
}

pub async fn unlink(caller: &Caller, method: SignInMethod) -> Result<LinkedIdentities> {
    let unlinked = caller.write(Touches::Own, move |tx, actor| {
        let authorities = identities::authorities(tx, actor.id(), method)?;
        let ids: Vec<_> = authorities.into_iter().map(CredentialId::Identity).collect();
        remove(tx, &actor.account.user, &ids)?;
        identities::of(tx, actor.id())
    });
    unlinked.await
}

pub async fn withdraw_national_id(caller: &Caller) -> Result<LinkedIdentities> {
    let withdrawn = caller.write(Touches::Own, |tx, actor| {
        if identities::delete_national_id(tx, actor.id())? {
            endings::record(tx, Ending::NationalId { user: actor.id() });
            audit::own_act(tx, actor.id(), "national_id.deleted", Value::Null);
        }
        identities::of(tx, actor.id())
    });
    let left = withdrawn.await?;
    caller.app.store.flush_deletions().await?;
    Ok(left)
}

/// Removes `ids`, unless none would be left. Returns whether the person had any of them.
pub fn remove(tx: &Tx, user: &User, ids: &[CredentialId]) -> Result<bool> {
    let mut removed_any = false;
    for credential in ids {
        removed_any |= delete(tx, user.id, credential, &Attribution::by(user.id))?;
    }
    if removed_any {
        Rule::LastWayInStays.require(credentials::count(tx, user.id)? > 0)?;
        notify::owner(tx, user, &Letter::CredentialsRemoved, None)?;
    }
    Ok(removed_any)
}

/// Deletes one for good, and logs it. Returns whether the person had it.
pub fn delete(
    tx: &Tx,
    user: Uuid,
    credential: &CredentialId,
    attribution: &Attribution,
) -> Result<bool> {
    if !credentials::delete(tx, user, credential)? {
        return Ok(false);
    }
    endings::record(tx, Ending::Credential { user, credential: credential.clone() });
    let (action, which) = match credential {
        CredentialId::Passkey(id) => ("passkey.removed", json!({ "passkey_id": id })),
        CredentialId::Identity(_) => ("identity.unlinked", Value::Null),
    };
    audit::record(tx, attribution.entry(PLATFORM, user, action).after(which));
    Ok(true)
}

/// Revokes a device, with the credentials that were added from it.
///
/// A credential last used on the `asking` device is kept, as its owner evidently still has it.
/// The account's last credential is kept too, so that the owner can still sign in.
pub fn revoke_device(tx: &Tx, user: &User, device: Uuid, asking: Option<Uuid>) -> Result<()> {
    devices::require_owner(tx, device, user.id)?;
    devices::retire(tx, user.id, device, EndReason::Revoked)?;
    let mut ids = credentials::added_from(tx, user.id, device, asking)?;
    if ids.len() as u64 == credentials::count(tx, user.id)? {
        ids.pop();
    }
    remove(tx, user, &ids).map(drop)
}
