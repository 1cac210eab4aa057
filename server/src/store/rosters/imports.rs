//! The batches of accepted imports that are still to be applied. They are sealed, as they name people.

use meander_domain::Timestamp;
use meander_domain::crypto::Bytes;
use serde::Serialize;
use serde::de::DeserializeOwned;
use uuid::Uuid;

use crate::db::params;
use crate::error::{Error, Result};
use crate::keys::Keys;
use crate::store::Tx;

/// A batch that is ready to store, so that the transaction has only that to do.
pub struct SealedBatch(Uuid, Bytes);

pub fn seal(keys: &Keys, now: Timestamp, batch: &impl Serialize) -> Result<SealedBatch> {
    let id = Uuid::now_v7();
    let json = serde_json::to_vec(batch).map_err(Error::internal)?;
    Ok(SealedBatch(id, keys.seal(now, ("import_batches", id), &json)?))
}

pub fn add(tx: &Tx, import: Uuid, SealedBatch(id, sealed): &SealedBatch) -> Result<()> {
    tx.execute("INSERT INTO import_batches VALUES ($1, $2, $3)", params![id, import, sealed])
}

/// The oldest import that is not done.
pub fn unfinished(tx: &Tx) -> Result<Option<Uuid>> {
    Ok(tx.column("SELECT import_id FROM import_batches ORDER BY id LIMIT 1", &[])?.pop())
}

pub fn count_left(tx: &Tx, import: Uuid) -> Result<usize> {
    tx.value("SELECT COUNT(*) FROM import_batches WHERE import_id = $1", params![import])
}

/// The import's next batch, with its id.
pub fn next<T: DeserializeOwned>(tx: &Tx, import: Uuid) -> Result<Option<(Uuid, T)>> {
    let select =
        "SELECT id, sealed_batch FROM import_batches WHERE import_id = $1 ORDER BY id LIMIT 1";
    let Some((id, sealed)) = tx.first::<(Uuid, Bytes)>(select, params![import])? else {
        return Ok(None);
    };
    let batch = serde_json::from_slice(&tx.keys.unseal(("import_batches", id), &sealed)?);
    Ok(Some((id, batch.map_err(Error::internal)?)))
}

/// Returns false if another write has taken the batch first.
pub fn remove(tx: &Tx, batch: Uuid) -> Result<bool> {
    tx.changes_a_row("DELETE FROM import_batches WHERE id = $1", params![batch])
}
