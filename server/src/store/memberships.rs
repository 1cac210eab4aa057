//! Memberships, and the periods for which they were live.

use meander_domain::{Membership, Result, Timestamp};
use uuid::Uuid;

use super::Tx;
use crate::db::params;

pub fn save(tx: &Tx, membership: &Membership) -> Result<()> {
    tx.save("memberships", membership)
}

/// Notes when time alone will next change it.
pub fn set_due(tx: &Tx, id: Uuid, due: Option<Timestamp>) -> Result<()> {
    tx.execute("UPDATE memberships SET due_at = $2 WHERE id = $1", params![id, due]).map(drop)
}

/// Some of the people who have a membership that is due to change.
pub fn users_with_due_changes(tx: &Tx) -> Result<Vec<Uuid>> {
    tx.column("SELECT user_id FROM memberships WHERE due_at <= $1 LIMIT 200", params![tx.now])
}

/// Notes that change `seq` may have taken it out of someone's view.
pub fn mark_moved(tx: &Tx, id: Uuid, seq: i64) -> Result<()> {
    tx.execute("UPDATE memberships SET moved_seq = $2 WHERE id = $1", params![id, seq]).map(drop)
}

pub fn begin_period(tx: &Tx, id: Uuid) -> Result<()> {
    let insert = "INSERT INTO membership_periods VALUES ($1, $2, $3, NULL)";
    tx.execute(insert, params![Uuid::now_v7(), id, tx.now]).map(drop)
}

pub fn end_period(tx: &Tx, id: Uuid) -> Result<()> {
    let update =
        "UPDATE membership_periods SET ended_at = $2 WHERE membership_id = $1 AND ended_at IS NULL";
    tx.execute(update, params![id, tx.now]).map(drop)
}

pub fn count(tx: &Tx, organization: Uuid) -> Result<u32> {
    tx.value("SELECT COUNT(*) FROM memberships WHERE organization_id = $1", params![organization])
}
