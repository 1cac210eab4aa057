//! The attempts that count towards a limit, by their source.

use meander_domain::{Result, Timestamp};

use super::Tx;
use crate::db::params;

/// When each of those that still count stops counting, soonest first.
pub fn expiries(tx: &Tx, source: &str) -> Result<Vec<Timestamp>> {
    let select =
        "SELECT expires_at FROM attempts WHERE source = $1 AND expires_at > $2 ORDER BY expires_at";
    tx.column(select, params![source, tx.now])
}

pub fn add(tx: &Tx, source: &str, expires_at: Timestamp) -> Result<()> {
    tx.execute("INSERT INTO attempts VALUES ($1, $2)", params![source, expires_at])
}

pub fn forgive(tx: &Tx, source: &str) -> Result<()> {
    tx.execute("DELETE FROM attempts WHERE source = $1", params![source])
}
