//! The DPoP proofs that have been used.

use std::collections::HashSet;

use meander_domain::{Result, Timestamp};

use super::Store;
use crate::db::{Mode, Value, params};

/// Records each id until its expiry. Returns the ids that were new.
pub async fn insert(store: &Store, batch: &[(&str, Timestamp)]) -> Result<HashSet<String>> {
    let rows: Vec<_> =
        (1..=batch.len()).map(|row| format!("(${}, ${})", 2 * row - 1, 2 * row)).collect();
    let sql = format!(
        "INSERT INTO used_proofs VALUES {} ON CONFLICT DO NOTHING RETURNING id",
        rows.join(", ")
    );
    let values: Vec<_> =
        batch.iter().flat_map(|(id, expiry)| [Value::of(id), Value::of(expiry)]).collect();
    let new: Vec<(String,)> =
        store.database.statement(Mode::Scratch, &sql, &values).await?.read()?;
    Ok(new.into_iter().map(|(id,)| id).collect())
}

pub async fn delete_expired(store: &Store) -> Result<()> {
    let delete = "DELETE FROM used_proofs WHERE expires_at < $1";
    store.database.statement(Mode::Scratch, delete, params![store.config.now()]).await.map(drop)
}
