//! A person's devices. One outlives its sessions, so that its keys and its vault do too.

use meander_domain::crypto::{self, Bytes};
use meander_domain::effects::Ending;
use meander_domain::wire::{Device, DeviceReport};
use meander_domain::{DeviceKey, EndReason, Name};
use serde::{Deserialize, Serialize};
use serde_json::json;
use uuid::Uuid;

use super::sessions;
use crate::db::params;
use crate::error::Result;
use crate::store::{Tx, accounts, changes, endings};

pub struct Enrolled {
    pub id: Uuid,
    pub recovery_half: Bytes,
}

/// The one of the `known` devices that is the person's, or else a new one.
pub fn enrol(tx: &Tx, user: Uuid, name: &Name, known: &[Uuid]) -> Result<Enrolled> {
    let theirs: Vec<(Uuid, Bytes)> =
        tx.all("SELECT id, sealed_recovery_half FROM devices WHERE user_id = $1", params![user])?;
    let returning = theirs.into_iter().find(|(id, _)| known.contains(id));
    let name =
        &set_apart(name, &in_use(tx, user, returning.as_ref().map_or(Uuid::nil(), |it| it.0))?);
    if let Some((id, sealed)) = returning {
        tx.execute("UPDATE devices SET name = $2 WHERE id = $1", params![id, name])?;
        return Ok(Enrolled { id, recovery_half: tx.keys.unseal(("devices", id), &sealed)? });
    }
    let id = Uuid::now_v7();
    let recovery_half = Bytes::from(crypto::random::<32>()?);
    let sealed = tx.keys.seal(tx.now, ("devices", id), &recovery_half)?;
    let device = json!({
        "id": id, "user_id": user, "name": name,
        "sealed_recovery_half": sealed, "created_at": tx.now,
    });
    tx.insert("devices", &device)?;
    Ok(Enrolled { id, recovery_half })
}

/// iOS tells an app only that it is on an "iPhone", so a second of a name is numbered.
fn set_apart(name: &Name, devices: &[Device]) -> Name {
    let is_free = |name: &Name| devices.iter().all(|it| it.is_current || it.name != *name);
    let numbered =
        (2..).map_while(|number| Name::parse(&format!("{} {number}", name.as_str()), "name").ok());
    std::iter::once(name.clone()).chain(numbered).find(is_free).unwrap_or_else(|| name.clone())
}

/// Fails if the keys in use cannot open what the database holds.
pub(in crate::store) fn check_sealing_key(tx: &Tx) -> Result<()> {
    let any: Option<(Uuid, Bytes)> =
        tx.first("SELECT id, sealed_recovery_half FROM devices LIMIT 1", &[])?;
    any.map_or(Ok(()), |(id, sealed)| tx.keys.unseal(("devices", id), &sealed).map(drop))
}

/// The devices that have a live session or a key, so that a lost one can always be revoked.
pub fn in_use(tx: &Tx, user: Uuid, asking: Uuid) -> Result<Vec<Device>> {
    let in_use = "AND (d.public_keys IS NOT NULL OR (s.ended_at IS NULL AND s.last_seen_at > $3))";
    tx.all(&select(in_use), params![user, asking, tx.now - sessions::LONGEST_IDLE])
}

/// All of the person's devices, signed-out ones included, as a thief may have signed a phone out.
/// A browser that is signed out has nothing left to revoke, unless a credential was added from it.
pub fn all_of(tx: &Tx, user: Uuid) -> Result<Vec<Device>> {
    let matters = "AND (s.key_thumbprint NOT LIKE 'browser %' OR s.ended_at IS NULL OR d.id IN (
        SELECT added_from FROM passkeys WHERE user_id = $1
            UNION SELECT added_from FROM identities WHERE user_id = $1))";
    tx.all(&select(matters), params![user, Uuid::nil()])
}

fn select(condition: &str) -> String {
    format!(
        "SELECT d.id, d.name, s.surface, s.last_seen_at, d.id = $2 AS is_current, d.created_at AS added_at
         FROM devices d JOIN sessions s ON s.id = (
           SELECT id FROM sessions WHERE device_id = d.id
           ORDER BY ended_at IS NULL DESC, last_seen_at DESC, id DESC LIMIT 1)
         WHERE d.user_id = $1 {condition}
         ORDER BY d.id"
    )
}

/// The last report of each of the person's devices that is not signed out, if it has made one.
pub fn reports(tx: &Tx, user: Uuid) -> Result<Vec<(Uuid, Option<DeviceReport>)>> {
    let select =
        "SELECT d.id, (SELECT report FROM sessions WHERE device_id = d.id AND report IS NOT NULL
                          ORDER BY created_at DESC, id DESC LIMIT 1)
                  FROM devices d WHERE d.user_id = $1 AND d.public_keys IS NOT NULL";
    tx.all(select, params![user])
}

/// Ends the device's session and withdraws its keys.
pub fn retire(tx: &Tx, user: Uuid, device: Uuid, reason: EndReason) -> Result<()> {
    sessions::end_on_device(tx, user, device, reason)?;
    endings::record(tx, Ending::DeviceKeys { user, device });
    set_keys(tx, user, device, None)
}

pub fn set_keys(tx: &Tx, user: Uuid, device: Uuid, keys: Option<&DeviceKey>) -> Result<()> {
    let account = accounts::load(tx, user)?;
    let update = "UPDATE devices SET public_keys = $2, offer = NULL WHERE id = $1";
    tx.execute(update, params![device, keys])?;
    changes::announce_to(tx, user);
    for membership in &account.memberships {
        changes::mark_member_changed(tx, membership.record.id, &membership.into());
    }
    Ok(())
}

/// Keys that await their proof, with what their signing key must sign.
#[derive(Serialize, Deserialize)]
pub struct Offer {
    pub keys: DeviceKey,
    pub statement: String,
}

pub fn set_offer(tx: &Tx, device: Uuid, offer: &Offer) -> Result<()> {
    tx.execute("UPDATE devices SET offer = $2 WHERE id = $1", params![device, offer])
}

pub fn offer_of(tx: &Tx, device: Uuid) -> Result<Option<Offer>> {
    tx.value("SELECT offer FROM devices WHERE id = $1", params![device])
}

pub fn keys_of(tx: &Tx, device: Uuid) -> Result<Option<DeviceKey>> {
    tx.value("SELECT public_keys FROM devices WHERE id = $1", params![device])
}

/// Fails with `NotFound` unless the device is the person's.
pub fn require_owner(tx: &Tx, device: Uuid, user: Uuid) -> Result<()> {
    tx.value::<Uuid>("SELECT id FROM devices WHERE id = $1 AND user_id = $2", params![device, user])
        .map(drop)
}

/// A device goes with the last of its sessions.
pub(in crate::store) fn prune(tx: &Tx) -> Result<()> {
    let select = "SELECT user_id, id FROM devices d WHERE NOT EXISTS (SELECT 1 FROM sessions WHERE device_id = d.id)";
    for (user, device) in tx.all::<(Uuid, Uuid)>(select, &[])? {
        if keys_of(tx, device)?.is_some() {
            set_keys(tx, user, device, None)?;
        }
        tx.execute("DELETE FROM devices WHERE id = $1", params![device])?;
    }
    Ok(())
}
