//! Whose pictures the object store has.

use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

pub fn note_stored(tx: &Tx, user: Uuid) -> Result<()> {
    tx.execute("INSERT INTO avatars VALUES ($1) ON CONFLICT DO NOTHING", params![user])
}

pub fn forget(tx: &Tx, user: Uuid) -> Result<()> {
    tx.execute("DELETE FROM avatars WHERE id = $1", params![user])
}

/// The users whose picture is still in the object store, although their account no longer refers to it.
pub fn unused(tx: &Tx) -> Result<Vec<Uuid>> {
    let select = "SELECT a.id FROM avatars a JOIN users u ON u.id = a.id
         WHERE COALESCE(u.avatar_url, '') NOT LIKE 'avatars/' || a.id || '/%'";
    tx.column(select, &[])
}

/// Everyone who has one there.
pub fn all(tx: &Tx) -> Result<Vec<Uuid>> {
    tx.column("SELECT id FROM avatars ORDER BY id", &[])
}
