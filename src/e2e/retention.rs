//! Applies an organisation's retention on the device, with or without a network.

use meander_domain::wire::{AssignmentEnding, AssignmentEntry};

use crate::session::Session;
use crate::store::{StoreResult, Tx};

/// Deletes the content that has expired, and the entries that ended long ago.
pub fn apply(session: &Session) {
    let applied = session.store.read(|tx| due(session, tx)).and_then(|due| {
        if due.is_empty() { Ok(()) } else { session.store.write(|tx| remove(session, tx)) }
    });
    session.env.platform.tolerate("applying retention", applied);
}

fn due(session: &Session, tx: &mut Tx) -> StoreResult<Vec<AssignmentEntry>> {
    let synced_at = tx.sync_state()?.last_synced_at;
    let mut entries = tx.cached::<AssignmentEntry>()?;
    let account = tx.account()?;
    entries.retain(|entry| match entry.ended_at {
        Some(ended_at) => Some(ended_at + AssignmentEntry::LISTED_AFTER_ENDING) < synced_at,
        None => account.is_past_retention(entry, session.now()),
    });
    Ok(entries)
}

/// The device's clock may be wrong, so the next sync asks after each one that it has let expire.
fn remove(session: &Session, tx: &mut Tx) -> StoreResult<()> {
    let mut sync_state = tx.sync_state()?;
    for entry in due(session, tx)? {
        if entry.ending.is_some() {
            tx.remove(&entry)?;
            continue;
        }
        sync_state.expired_here.push(entry.id);
        tx.drop_parts(entry.id)?;
        tx.overwrite(entry.ended(AssignmentEnding::Expired, session.now()))?;
    }
    tx.put(&sync_state)
}
