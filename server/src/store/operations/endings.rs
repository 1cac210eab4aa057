//! The database's own copy of the endings. One that only the files have shows that it was restored.

use meander_domain::Timestamp;
use meander_domain::effects::Ending;
use serde_json::{Value, json};
use uuid::Uuid;

use crate::db::params;
use crate::endings::{Entry, Window};
use crate::error::{Error, Result};
use crate::store::{AtCommit, Tx};

pub fn record(tx: &Tx, ending: Ending) {
    if !tx.is_restoring() {
        // They are applied again in order of time, and `tx.now` is from before any wait for a lock.
        tx.at_commit(AtCommit::Ending(Entry { id: Uuid::now_v7(), at: tx.config.now(), ending }));
    }
}

pub(in crate::store) fn insert_all(tx: &Tx, entries: &[Entry]) -> Result<()> {
    let row = |it: &Entry| -> Value {
        json!({ "id": it.id, "at": it.at, "ending": it.ending, "assignment_id": it.assignment() })
    };
    tx.insert_all("endings", entries.iter().map(row))
}

/// Takes in an entry from the files, unless another instance just has. Returns whether it was new.
pub fn adopt(tx: &Tx, entry: &Entry) -> Result<bool> {
    let insert = "INSERT INTO endings VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING";
    tx.changes_a_row(insert, params![entry.id, entry.at, entry.ending, entry.assignment()])
}

pub fn within(tx: &Tx, Window { since, newest }: Window) -> Result<Vec<Entry>> {
    let select = "SELECT id, at, ending FROM endings WHERE at >= $1
                  UNION SELECT id, at, ending FROM endings WHERE id = $2";
    let rows: Vec<(Uuid, Timestamp, String)> = tx.all(select, params![since, newest])?;
    let read = |(id, at, json): (_, _, String)| {
        Ok(Entry { id, at, ending: serde_json::from_str(&json).map_err(Error::storage)? })
    };
    rows.into_iter().map(read).collect()
}

/// Whether the assignment has ended, though the database may have no row of it.
pub fn has_assignment(tx: &Tx, id: Uuid) -> Result<bool> {
    let ends_it = |it: &AtCommit| matches!(it, AtCommit::Ending(it) if it.assignment() == Some(id));
    let select = "SELECT EXISTS (SELECT 1 FROM endings WHERE assignment_id = $1)";
    Ok(tx.until_commit.borrow().iter().any(ends_it) || tx.value(select, params![id])?)
}
