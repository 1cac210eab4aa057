//! Tells two kinds of restore apart: one where the second copy of the endings survived, and one where
//! it was rolled back with the database.

use meander_domain::Timestamp;

use crate::db::params;
use crate::endings;
use crate::endings::LastChange;
use crate::error::Result;
use crate::store::{Tx, changes};

/// At a start: if the second copy has seen changes that the database lacks, it has their endings too.
pub(in crate::store) fn compare_with(tx: &Tx, noted: &LastChange) -> Result<()> {
    let head = changes::head(tx)?;
    let is_ahead = noted.stamp != head.stamp && Some(noted.at) >= head.at;
    // The copy keeps endings only for `endings::LIFE`, so it cannot cover an older backup.
    let is_within_its_life = head.at >= Some(tx.now - endings::LIFE);
    if is_ahead && is_within_its_life { mark_losses_handled(tx, noted.at) } else { Ok(()) }
}

/// A device knows of a change at `lost` that the database lacks. If nothing accounts for that, this is
/// the last time of which the server is sure.
pub fn unhandled_loss_since(tx: &Tx, lost: Timestamp) -> Result<Option<Timestamp>> {
    let witnessed: Option<Timestamp> = tx.value("SELECT witnessed_until FROM installation", &[])?;
    if Some(lost) <= witnessed {
        return Ok(None);
    }
    let select = "SELECT MAX(at) FROM changes WHERE at <= $1 AND at <> ''";
    let last_change: Option<Timestamp> = tx.value(select, params![lost])?;
    Ok(Some(witnessed.max(last_change).unwrap_or_default()))
}

/// Notes that what was lost up to `until` has been applied again, or reported.
pub fn mark_losses_handled(tx: &Tx, until: Timestamp) -> Result<()> {
    let update =
        "UPDATE installation SET witnessed_until = $1 WHERE COALESCE(witnessed_until, '') < $1";
    tx.execute(update, params![until])
}
