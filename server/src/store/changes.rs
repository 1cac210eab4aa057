//! Numbers transactions in commit order.

use std::time::Duration;

use meander_domain::{DAY, Result, Timestamp, crypto};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Tx;
use crate::db::params;

/// The number of the transaction that is committing.
const NEXT: &str = "(SELECT COALESCE(MAX(seq), 0) + 1 FROM changes)";

/// How long a change is remembered. A device with an older cursor reloads.
pub const LIFE: Duration = DAY.saturating_mul(90);

/// A point in the database's history.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Mark {
    pub seq: i64,
    /// Random, so a restored database that reaches the same number is still told apart.
    pub stamp: String,
    /// When. Format 1 did not say.
    pub at: Option<Timestamp>,
}

/// Sets a row's `column` to this transaction's number. The caller also names a topic.
pub(super) fn number(tx: &Tx, table: &str, column: &str, id: Uuid) -> Result<()> {
    tx.execute_in_order(&format!("UPDATE {table} SET {column} = {NEXT} WHERE id = $1"), params![id])
}

/// Makes the transaction a change, if it has named any topic. Returns that change's stamp.
pub(super) fn record(tx: &Tx) -> Result<Option<String>> {
    let topics = tx.topics.take();
    if topics.is_empty() {
        return Ok(None);
    }
    let upsert = format!(
        "INSERT INTO topics VALUES ($1, {NEXT}) ON CONFLICT (id) DO UPDATE SET seq = excluded.seq"
    );
    for topic in &topics {
        tx.execute_in_order(&upsert, params![topic])?;
    }
    let stamp = crypto::encode(crypto::random::<9>()?);
    let insert = format!("INSERT INTO changes VALUES ({NEXT}, $1, $2, $3)");
    tx.execute_in_order(&insert, params![stamp, topics, tx.now]).map(|()| Some(stamp))
}

pub fn head(tx: &Tx) -> Result<Mark> {
    let newest = tx.first(
        "SELECT seq, stamp, NULLIF(at, '') AS at FROM changes ORDER BY seq DESC LIMIT 1",
        &[],
    )?;
    Ok(newest.unwrap_or_default())
}

/// Whether `mark` is part of the history that this database remembers.
pub fn has_passed(tx: &Tx, mark: &Mark) -> Result<bool> {
    let select = "SELECT EXISTS (SELECT 1 FROM changes WHERE seq = $1 AND stamp = $2)";
    tx.value(select, params![mark.seq, mark.stamp])
}

pub fn is_pruned(tx: &Tx, mark: &Mark) -> Result<bool> {
    Ok(Some(mark.seq) < tx.value("SELECT MIN(seq) FROM changes", &[])?)
}

/// The newest change stays, as the next is numbered after it.
pub(super) fn prune(tx: &Tx) -> Result<()> {
    let select = "SELECT seq, stamp FROM changes WHERE at >= $1 ORDER BY seq LIMIT 1";
    let oldest_kept: Mark =
        tx.first(select, params![tx.now - LIFE])?.map_or_else(|| head(tx), Ok)?;
    tx.execute("DELETE FROM changes WHERE seq < $1", params![oldest_kept.seq])
}
