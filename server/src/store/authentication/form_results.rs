//! What posted forms have led to. A result is sealed, as it may hold a session's token or recovery codes.

use meander_domain::MINUTE;
use meander_domain::crypto::Bytes;
use serde_json::json;
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

fn row(tx: &Tx, id: Uuid, result: &[u8]) -> Result<serde_json::Value> {
    let sealed = tx.keys.seal(tx.now, ("form_results", id), result)?;
    Ok(json!({ "id": id, "sealed_result": sealed, "expires_at": tx.now + 10 * MINUTE }))
}

/// Claims a post. If another has claimed it, that one's result comes back, which is empty until it is known.
pub fn claim(tx: &Tx, id: Uuid) -> Result<Option<Bytes>> {
    let select = "SELECT sealed_result FROM form_results WHERE id = $1 AND expires_at > $2";
    match tx.column::<Bytes>(select, params![id, tx.now])?.pop() {
        Some(sealed) => tx.keys.unseal(("form_results", id), &sealed).map(Some),
        None => save(tx, id, &[]).map(|()| None),
    }
}

pub fn save(tx: &Tx, id: Uuid, result: &[u8]) -> Result<()> {
    tx.save("form_results", &row(tx, id, result)?)
}

pub fn delete(tx: &Tx, id: Uuid) -> Result<()> {
    tx.execute("DELETE FROM form_results WHERE id = $1", params![id])
}
