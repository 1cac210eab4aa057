//! Password hashes.

use meander_domain::Result;
use uuid::Uuid;

use super::Tx;
use crate::db::params;

pub fn hash_of(tx: &Tx, user: Uuid) -> Result<Option<String>> {
    Ok(tx.first("SELECT hash FROM passwords WHERE id = $1", params![user])?.map(|(hash,)| hash))
}

pub fn set_hash(tx: &Tx, user: Uuid, hash: &str) -> Result<()> {
    tx.save("passwords", &serde_json::json!({ "id": user, "hash": hash }))
}
