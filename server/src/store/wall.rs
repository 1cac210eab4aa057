//! The second wall between organisations. On PostgreSQL, row-level security hides the memberships,
//! roles, units, assignments, grants and log of all but those that a transaction is confined to.

use meander_domain::Result;
use uuid::Uuid;

use super::Tx;

/// A write that runs alone does so because it reaches across organisations, and has no wall.
pub fn confine(tx: &Tx, organizations: impl IntoIterator<Item = Uuid>) -> Result<()> {
    if tx.is_alone() {
        return Ok(());
    }
    let ids: Vec<String> = organizations.into_iter().map(|id| id.to_string()).collect();
    replace(tx, format!("only {}", ids.join(" "))).map(drop)
}

/// Runs `work` with no wall. A person's account lies in each of their organisations.
pub fn across<T>(tx: &Tx, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let wall = replace(tx, String::new())?;
    let outcome = work();
    replace(tx, wall)?;
    outcome
}

pub(super) fn lift(tx: &Tx) -> Result<()> {
    replace(tx, String::new()).map(drop)
}

fn replace(tx: &Tx, wall: String) -> Result<String> {
    if *tx.wall.borrow() != wall {
        tx.transaction.set("meander.organizations", &wall)?;
    }
    Ok(tx.wall.replace(wall))
}
