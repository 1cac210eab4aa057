//! Steps that reach the server before their assignment, which a restore has lost, is sent again.

use meander_domain::wire::AssignmentStep;
use serde_json::json;
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

pub fn keep(tx: &Tx, assignment: Uuid, by: Uuid, step: &AssignmentStep) -> Result<()> {
    let row = json!({
        "id": Uuid::now_v7(), "assignment_id": assignment, "user_id": by,
        "step": json!(step).to_string(), "at": tx.now,
    });
    tx.insert("early_steps", &row)
}

/// Removes those of an assignment, and returns them in order, each with who took it.
pub fn take(tx: &Tx, assignment: Uuid) -> Result<Vec<(Uuid, AssignmentStep)>> {
    let delete = "DELETE FROM early_steps WHERE assignment_id = $1 RETURNING id, user_id, step";
    let mut rows: Vec<(Uuid, Uuid, String)> = tx.all(delete, params![assignment])?;
    rows.sort();
    let read = |(_, by, step): (Uuid, Uuid, String)| Some((by, serde_json::from_str(&step).ok()?));
    Ok(rows.into_iter().filter_map(read).collect())
}
