//! The DPoP proofs that have been used.

use std::collections::HashSet;

use meander_domain::Timestamp;

use crate::db::{Mode, Value, params};
use crate::error::Result;
use crate::store::Store;
use crate::store::statements::placeholders;

/// Records each id until its expiry. Returns the ids that were new.
pub async fn insert(store: &Store, batch: &[(&str, Timestamp)]) -> Result<HashSet<String>> {
    let tuples = placeholders(batch.len(), 2, 1);
    let sql =
        format!("INSERT INTO used_proofs VALUES {tuples} ON CONFLICT DO NOTHING RETURNING id");
    let values: Vec<_> =
        batch.iter().flat_map(|(id, expiry)| [Value::of(id), Value::of(expiry)]).collect();
    let new: Vec<(String,)> =
        store.database.statement(Mode::NonDurable, &sql, &values).await?.read()?;
    Ok(new.into_iter().map(|(id,)| id).collect())
}

pub async fn delete_expired(store: &Store) -> Result<()> {
    let delete = "DELETE FROM used_proofs WHERE expires_at < $1";
    store.database.statement(Mode::NonDurable, delete, params![store.config.now()]).await.map(drop)
}
