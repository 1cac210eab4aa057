//! Deletes the rows whose time is up. No rule depends on this having run.

use meander_domain::DAY;
use meander_domain::wire::AssignmentEntry;

use crate::db::params;
use crate::endings;
use crate::error::Result;
use crate::store::{Tx, attempts, changes, commands, devices, plans, sessions};

pub fn delete(tx: &Tx) -> Result<()> {
    sessions::end_idle_browsers(tx)?;
    attempts::delete_expired(tx)?;
    plans::delete_expired(tx)?;
    tx.execute("DELETE FROM parts WHERE expires_at < $1", params![tx.now])?;
    tx.execute("DELETE FROM uploads WHERE expires_at < $1", params![tx.now])?;
    tx.execute("DELETE FROM form_results WHERE expires_at < $1", params![tx.now])?;
    tx.execute("DELETE FROM address_changes WHERE at < $1", params![tx.now - 90 * DAY])?;
    // Kept a while, so that what has expired is named as such.
    tx.execute("DELETE FROM ceremonies WHERE expires_at < $1", params![tx.now - DAY])?;
    tx.execute("DELETE FROM links WHERE expires_at < $1", params![tx.now - 30 * DAY])?;
    Ok(())
}

/// Deletes the history that has outlived its use. docs/backups.md has each table's life.
pub fn prune(tx: &Tx) -> Result<()> {
    attempts::prune_addresses(tx)?;
    changes::prune(tx)?;
    sessions::prune(tx)?;
    // It may wait for a person's lock, so it comes before any row of `users` is changed.
    devices::prune(tx)?;
    commands::prune(tx)?;
    for (delete, life) in [
        ("DELETE FROM endings WHERE at < $1", endings::LIFE),
        ("DELETE FROM assignments WHERE ended_at < $1", AssignmentEntry::LISTED_AFTER_ENDING),
        ("DELETE FROM kept_steps WHERE at < $1", commands::LIFE),
        ("DELETE FROM support_grants WHERE ends_at < $1", 180 * DAY),
    ] {
        tx.execute(delete, params![tx.now - life])?;
    }
    Ok(())
}
