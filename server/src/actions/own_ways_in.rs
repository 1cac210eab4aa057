//! Seeing and removing the ways in to one's own account.

use meander_domain::wire::LinkedIdentities;
use meander_domain::{EndReason, PLATFORM, Result, Rule, SignInMethod, User};
use serde_json::{Value, json};
use uuid::Uuid;

use super::Caller;
use crate::notify;
use crate::store::endings::Ending;
use crate::store::ways_in::{self, WayIn};
use crate::store::{Attribution, Tx, audit, devices, endings, identities};

pub async fn list_identities(caller: &Caller) -> Result<LinkedIdentities> {
    caller.read(|tx, actor| identities::of(tx, actor.id())).await
}

pub async fn unlink(caller: &Caller, method: SignInMethod) -> Result<LinkedIdentities> {
    let unlinked = caller.write(move |tx, actor| {
        let authorities = identities::authorities(tx, actor.id(), method)?;
        let ways: Vec<_> = authorities.into_iter().map(WayIn::Identity).collect();
        remove(tx, &actor.account.user, &ways)?;
        identities::of(tx, actor.id())
    });
    unlinked.await
}

pub async fn withdraw_national_id(caller: &Caller) -> Result<LinkedIdentities> {
    let withdrawn = caller.write(|tx, actor| {
        if identities::delete_national_id(tx, actor.id())? {
            endings::record(tx, Ending::NationalId { user: actor.id() })?;
            audit::own_act(tx, actor.id(), "national_id.deleted", Value::Null)?;
        }
        identities::of(tx, actor.id())
    });
    let left = withdrawn.await?;
    caller.app.store.flush_deletions().await?;
    Ok(left)
}

/// Removes `ways`, unless none would be left. Returns whether the person had any of them.
pub(super) fn remove(tx: &Tx, user: &User, ways: &[WayIn]) -> Result<bool> {
    let mut removed_any = false;
    for way in ways {
        removed_any |= delete(tx, user.id, way, &Attribution::by(user.id))?;
    }
    if removed_any {
        Rule::LastWayInStays.require(ways_in::count(tx, user.id)? > 0)?;
        notify::ways_in_removed(tx, user)?;
    }
    Ok(removed_any)
}

/// Deletes one for good, and logs it. Returns whether the person had it.
pub(super) fn delete(tx: &Tx, user: Uuid, way: &WayIn, attribution: &Attribution) -> Result<bool> {
    if !ways_in::delete(tx, user, way)? {
        return Ok(false);
    }
    endings::record(tx, Ending::WayIn { user, way: way.clone() })?;
    let (action, which) = match way {
        WayIn::Passkey(id) => ("passkey.removed", json!({ "passkey_id": id })),
        WayIn::Identity(_) => ("identity.unlinked", Value::Null),
    };
    audit::Log::new(tx, PLATFORM, user, attribution)
        .record(action, Value::Null, which)
        .map(|()| true)
}

/// Revokes a device, with the ways in that were added from it.
///
/// One that was last used on the `asking` device is in its owner's hands, and stays. So does the last.
pub(super) fn revoke_device(
    tx: &Tx,
    user: &User,
    device: Uuid,
    asking: Option<Uuid>,
) -> Result<()> {
    devices::require_owner(tx, device, user.id)?;
    devices::retire(tx, user.id, device, EndReason::Revoked)?;
    let mut ways = ways_in::added_from(tx, user.id, device, asking)?;
    if ways.len() as u64 == ways_in::count(tx, user.id)? {
        ways.pop();
    }
    remove(tx, user, &ways).map(drop)
}
