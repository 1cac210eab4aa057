//! Seeing and removing the ways in to one's own account.

use meander_domain::effects::Attribution;
use meander_domain::effects::CredentialId;
use meander_domain::effects::Ending;
use meander_domain::wire::LinkedIdentities;
use meander_domain::{EndReason, PLATFORM, Result, Rule, SignInMethod, User};
use serde_json::{Value, json};
use uuid::Uuid;

use crate::actions::{Caller, Touches};
use crate::notify;
use crate::store::Tx;
use crate::store::authentication::{credentials, devices, identities};
use crate::store::membership::audit;
use crate::store::operations::endings;

pub async fn list_identities(caller: &Caller) -> Result<LinkedIdentities> {
    caller.read(Touches::Own, |tx, actor| identities::of(tx, actor.id())).await
}

pub async fn unlink(caller: &Caller, method: SignInMethod) -> Result<LinkedIdentities> {
    let unlinked = caller.write(Touches::Own, move |tx, actor| {
        let authorities = identities::authorities(tx, actor.id(), method)?;
        let ways: Vec<_> = authorities.into_iter().map(CredentialId::Identity).collect();
        remove(tx, &actor.account.user, &ways)?;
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

/// Removes `ways`, unless none would be left. Returns whether the person had any of them.
pub fn remove(tx: &Tx, user: &User, ways: &[CredentialId]) -> Result<bool> {
    let mut removed_any = false;
    for way in ways {
        removed_any |= delete(tx, user.id, way, &Attribution::by(user.id))?;
    }
    if removed_any {
        Rule::LastWayInStays.require(credentials::count(tx, user.id)? > 0)?;
        notify::credentials_removed(tx, user)?;
    }
    Ok(removed_any)
}

/// Deletes one for good, and logs it. Returns whether the person had it.
pub fn delete(tx: &Tx, user: Uuid, way: &CredentialId, attribution: &Attribution) -> Result<bool> {
    if !credentials::delete(tx, user, way)? {
        return Ok(false);
    }
    endings::record(tx, Ending::Credential { user, credential: way.clone() });
    let (action, which) = match way {
        CredentialId::Passkey(id) => ("passkey.removed", json!({ "passkey_id": id })),
        CredentialId::Identity(_) => ("identity.unlinked", Value::Null),
    };
    audit::record(tx, attribution.entry(PLATFORM, user, action).after(which));
    Ok(true)
}

/// Revokes a device, with the ways in that were added from it.
///
/// One that was last used on the `asking` device is in its owner's hands, and stays. So does the last.
pub fn revoke_device(tx: &Tx, user: &User, device: Uuid, asking: Option<Uuid>) -> Result<()> {
    devices::require_owner(tx, device, user.id)?;
    devices::retire(tx, user.id, device, EndReason::Revoked)?;
    let mut ways = credentials::added_from(tx, user.id, device, asking)?;
    if ways.len() as u64 == credentials::count(tx, user.id)? {
        ways.pop();
    }
    remove(tx, user, &ways).map(drop)
}
