//! A person's devices. One outlives its sessions, so that its keys and its vault do too.

use meander_domain::crypto::{self, Bytes};
use meander_domain::wire::Device;
use meander_domain::{DeviceKey, EndReason, Name, Result};
use serde_json::json;
use uuid::Uuid;

use super::changes;
use super::sessions::{self, Session};
use crate::db::{Tx, params};

pub struct Enrolled {
    pub id: Uuid,
    pub recovery_half: Bytes,
}

pub fn sealing_context(device: Uuid) -> String {
    format!("devices {device}")
}

/// Gives `session` the one of the `known` devices that is the person's, or else a new one.
pub fn enrol(tx: &Tx, user: Uuid, session: Uuid, name: &Name, known: &[Uuid]) -> Result<Enrolled> {
    let theirs: Vec<(Uuid, Bytes)> =
        tx.all("SELECT id, sealed_recovery_half FROM devices WHERE user_id = $1", params![user])?;
    if let Some((id, sealed)) = theirs.into_iter().find(|(id, _)| known.contains(id)) {
        sessions::end_on_device(tx, id, EndReason::SignedOut)?;
        tx.execute(
            "UPDATE devices SET name = $2, session_id = $3 WHERE id = $1",
            params![id, name, session],
        )?;
        return Ok(Enrolled {
            id,
            recovery_half: tx.app.keys.unseal(&sealing_context(id), &sealed)?,
        });
    }
    let (id, recovery_half) = (Uuid::now_v7(), Bytes::from(crypto::random::<32>()?));
    let sealed = tx.app.keys.seal(tx.now, &sealing_context(id), &recovery_half)?;
    let device = json!({
        "id": id, "user_id": user, "session_id": session, "name": name,
        "sealed_recovery_half": sealed, "created_at": tx.now,
    });
    tx.insert("devices", &device)?;
    Ok(Enrolled { id, recovery_half })
}

/// The devices that have a live session or a key, so that a lost one can always be revoked.
pub fn list(tx: &Tx, asking: &Session) -> Result<Vec<Device>> {
    tx.all(
        "SELECT d.id, d.name, s.surface, s.last_seen_at, d.id = $2 AS is_current
         FROM devices d JOIN sessions s ON s.id = d.session_id
         WHERE d.user_id = $1
           AND (d.public_keys IS NOT NULL OR (s.ended_at IS NULL AND s.last_seen_at > $3))
         ORDER BY d.id",
        params![asking.user_id, asking.device_id, tx.now - sessions::LONGEST_IDLE],
    )
}

/// Ends the device's session and withdraws its keys.
pub fn retire(tx: &Tx, user: Uuid, device: Uuid, reason: EndReason) -> Result<()> {
    sessions::end_on_device(tx, device, reason)?;
    set_keys(tx, user, device, None)
}

pub fn set_keys(tx: &Tx, user: Uuid, device: Uuid, keys: Option<&DeviceKey>) -> Result<()> {
    tx.execute(
        "UPDATE devices SET public_keys = $2, offer = NULL WHERE id = $1",
        params![device, keys],
    )?;
    let seq = changes::wake_user(tx, user)?;
    tx.execute("UPDATE memberships SET seq = $2 WHERE user_id = $1", params![user, seq]).map(drop)
}
