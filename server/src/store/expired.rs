//! Deletes the rows whose time is up. No rule depends on this having run.

use meander_domain::{DAY, Result};

use super::Tx;
use crate::db::params;

pub fn delete(tx: &Tx) -> Result<()> {
    tx.execute("DELETE FROM attempts WHERE expires_at < $1", params![tx.now])?;
    tx.execute("DELETE FROM parts WHERE expires_at < $1", params![tx.now])?;
    // Kept a while, so that what has expired is named as such.
    tx.execute("DELETE FROM ceremonies WHERE expires_at < $1", params![tx.now - DAY])?;
    tx.execute("DELETE FROM links WHERE expires_at < $1", params![tx.now - 30 * DAY])?;
    Ok(())
}
