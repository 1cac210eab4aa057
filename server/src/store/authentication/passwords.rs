//! Password hashes.

use meander_domain::effects::Ending;
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::{Tx, endings};

pub fn hash_of(tx: &Tx, user: Uuid) -> Result<Option<String>> {
    Ok(tx.first("SELECT hash FROM passwords WHERE id = $1", params![user])?.map(|(hash,)| hash))
}

pub fn set_hash(tx: &Tx, user: Uuid, hash: &str) -> Result<()> {
    if hash_of(tx, user)?.is_some() {
        endings::record(tx, Ending::Password { user });
    }
    tx.save("passwords", &serde_json::json!({ "id": user, "hash": hash }))
}

pub fn delete(tx: &Tx, user: Uuid) -> Result<()> {
    tx.execute("DELETE FROM passwords WHERE id = $1", params![user])
}
