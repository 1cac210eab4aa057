//! A new device gets its wraps from a reader. The server carries them, and tells those who can help.

use std::collections::HashSet;

use meander_domain::crypto::Bytes;
use meander_domain::envelope::Envelope;
use meander_domain::wire::{AssignmentEntry, SharedWrap};
use meander_domain::{Account, PLATFORM, PushKind};
use uuid::Uuid;

use super::readers;
use crate::auth::Actor;
use crate::error::Result;
use crate::notify::alerts::Alert;
use crate::store::{Tx, assignments, changes, devices};

/// Takes a sender's new envelope for the same content. Any other is ignored.
pub fn rewrap(tx: &Tx, actor: &Actor, bytes: Bytes) -> Result<()> {
    let Ok(new) = Envelope::verify(&bytes) else { return Ok(()) };
    let Some(entry) = assignments::find(tx, new.header.id)?.filter(|it| it.sender_id == actor.id())
    else {
        return Ok(());
    };
    // The new envelope must keep every stored key wrap, or a late duplicate of an older request could
    // remove a wrap that a newer request added.
    let extends = |old: Envelope| {
        (old.header, old.content_hash) == (new.header, new.content_hash)
            && old.wraps.iter().all(|it| new.wraps.contains(it))
    };
    if Envelope::verify(&entry.envelope).is_ok_and(extends)
        && readers::may_be_party(tx, &actor.account, &entry)?
        && devices::keys_of(tx, actor.session.device_id)?.as_ref() == Some(&new.signer)
    {
        assignments::save(tx, &AssignmentEntry { envelope: bytes, signer: new.signer, ..entry })?;
    }
    Ok(())
}

/// Takes a reader's wrap for a listed key of any reader. Any other is ignored.
pub fn share(tx: &Tx, actor: &Actor, SharedWrap { id, wrap }: SharedWrap) -> Result<()> {
    let Some(mut entry) = assignments::find(tx, id)?.filter(AssignmentEntry::has_content) else {
        return Ok(());
    };
    let readers = readers::of(tx, &entry)?;
    if readers.iter().any(|it| it.user.id == actor.id())
        && (readers::has_a_say(&actor.account, &entry) || is_for(&actor.account, &wrap))
        && readers.iter().any(|it| is_for(it, &wrap))
    {
        entry.add_wrap(&wrap);
        assignments::save(tx, &entry)?;
    }
    Ok(())
}

/// Whether `wrap` is for one of the listed keys of `account`.
pub fn is_for(account: &Account, wrap: &[u8]) -> bool {
    account.keys.iter().any(|key| wrap.starts_with(&key.id()))
}

/// Tells those who can help that the actor's `device` has its first keys. The actor is as they were before.
pub fn announce_new_device(tx: &Tx, actor: &Actor, device: Uuid) -> Result<()> {
    let me = actor.id();
    if !actor.account.keys.is_empty() {
        let organization = actor.account.primary_organization().unwrap_or(PLATFORM);
        let alert = Alert { kind: PushKind::DeviceWaiting, organization, subject: device };
        alert.send(tx, &actor.account.user)?;
    }
    let mut told = HashSet::from([me]);
    for entry in assignments::open_of(tx, me, PLATFORM)? {
        if entry.parties().all(|it| told.contains(&it))
            || !readers::may_be_party(tx, &actor.account, &entry)?
        {
            continue;
        }
        for helper in readers::of(tx, &entry)? {
            if readers::has_wrap(&helper, &entry) && told.insert(helper.user.id) {
                let organization = entry.organization_id;
                let alert = Alert { kind: PushKind::KeysWaiting, organization, subject: me };
                alert.send(tx, &helper.user)?;
                changes::announce_to(tx, helper.user.id);
            }
        }
    }
    Ok(())
}
