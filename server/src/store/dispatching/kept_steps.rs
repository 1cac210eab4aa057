//! Steps that are kept because phones send theirs again in any order after a restore: those that come
//! before their assignment, and each turning down.

use meander_domain::Timestamp;
use meander_domain::wire::AssignmentStep;
use serde_json::json;
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

pub fn keep(
    tx: &Tx,
    assignment: Uuid,
    by: Uuid,
    step: &AssignmentStep,
    at: Timestamp,
) -> Result<()> {
    let row = json!({
        "id": Uuid::now_v7(), "assignment_id": assignment, "user_id": by,
        "step": json!(step).to_string(), "at": at,
    });
    tx.insert("kept_steps", &row)
}

/// Whether this very `step` has been taken at or after a `time`.
pub fn has_since(
    tx: &Tx,
    assignment: Uuid,
    step: &AssignmentStep,
    time: Timestamp,
) -> Result<bool> {
    let select = "SELECT id FROM kept_steps WHERE assignment_id = $1 AND step = $2 AND at >= $3";
    let ids: Vec<Uuid> = tx.column(select, params![assignment, json!(step).to_string(), time])?;
    Ok(!ids.is_empty())
}

/// Removes those of an assignment, and returns them in order, each with its time and who took it.
pub fn take(tx: &Tx, assignment: Uuid) -> Result<Vec<(Timestamp, Uuid, AssignmentStep)>> {
    let delete = "DELETE FROM kept_steps WHERE assignment_id = $1 RETURNING at, user_id, step";
    let mut rows: Vec<(Timestamp, Uuid, String)> = tx.all(delete, params![assignment])?;
    rows.sort();
    let read = |(at, by, step): (_, _, String)| Some((at, by, serde_json::from_str(&step).ok()?));
    Ok(rows.into_iter().filter_map(read).collect())
}
