//! When each value that a person's commands can set was last set.

use std::time::Duration;

use meander_domain::Timestamp;
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::{Pending, Tx};

/// The least time between two edits of one person.
pub const STEP: Duration = Duration::from_millis(1);

/// A time for the person's next edit: now, but after all of their others.
pub fn next<'t>(tx: &'t Tx, user: Uuid) -> Pending<'t, Timestamp> {
    tx.ask("SELECT MAX(at) FROM edit_times WHERE user_id = $1", params![user], |rows| {
        let last: Option<Timestamp> = rows.column()?.pop().flatten();
        Ok(last.map_or(tx.now, |last| tx.now.max(last + STEP)))
    })
}

pub fn set(tx: &Tx, user: Uuid, target: &str, at: Timestamp) -> Result<()> {
    let upsert = "INSERT INTO edit_times VALUES ($1, $2, $3)
                  ON CONFLICT (user_id, target) DO UPDATE SET at = excluded.at";
    tx.execute(upsert, params![user, target, at])
}

/// The targets that were set after `time`.
pub fn after(tx: &Tx, user: Uuid, time: Timestamp) -> Result<Vec<String>> {
    tx.column("SELECT target FROM edit_times WHERE user_id = $1 AND at > $2", params![user, time])
}
