//! Assignments. The server sees who sends to whom, and never what.

use meander_domain::crypto::Bytes;
use meander_domain::wire::{AssignmentEnding, AssignmentEntry};
use meander_domain::{DAY, PLATFORM, Result};
use serde::de::DeserializeOwned;
use serde_json::json;
use uuid::Uuid;

use super::endings::Ending;
use super::{Attribution, Tx, audit, changes, endings, organizations, topics};
use crate::db::{Value, params};

/// An assignment is changed in its recipient's turn.
pub fn find(tx: &Tx, id: Uuid) -> Result<Option<AssignmentEntry>> {
    let read = || tx.first("SELECT * FROM assignments WHERE id = $1", params![id]);
    tx.with_owners_turn(read, |entry: &AssignmentEntry| entry.recipient_id)
}

pub fn save(tx: &Tx, entry: &AssignmentEntry) -> Result<()> {
    tx.save("assignments", entry)?;
    topics::wake(tx, entry.sender_id);
    topics::wake(tx, entry.recipient_id);
    changes::number(tx, "assignments", "seq", entry.id)
}

/// Stores a part, unless its assignment has arrived. From then the ciphertext never changes.
pub fn put_part(tx: &Tx, sender: Uuid, id: Uuid, number: u32, bytes: &[u8]) -> Result<()> {
    if find(tx, id)?.is_none() && !endings::has_assignment(tx, id)? {
        let key = [Value::of(&sender), Value::of(&id), Value::of(&number)];
        let expiry = Value::of(&(tx.now + 30 * DAY));
        let row: Vec<_> = key.into_iter().chain([expiry, Value::Blob(bytes.to_vec())]).collect();
        tx.execute(
            "INSERT INTO parts VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (sender_id, assignment_id, number) DO UPDATE SET bytes = excluded.bytes",
            &row,
        )?;
    }
    Ok(())
}

pub fn part(tx: &Tx, entry: &AssignmentEntry, number: u32) -> Result<Option<Bytes>> {
    let select =
        "SELECT bytes FROM parts WHERE sender_id = $1 AND assignment_id = $2 AND number = $3";
    match tx.rows(select, params![entry.sender_id, entry.id, number])?.values.pop() {
        Some(Value::Blob(bytes)) => Ok(Some(bytes.into())),
        _ => Ok(None),
    }
}

/// The person's assignments that changed `after` a change number and id, each with its own number.
pub fn changed(
    tx: &Tx,
    person: Uuid,
    after: (i64, Uuid),
    limit: usize,
) -> Result<Vec<(i64, AssignmentEntry)>> {
    let rows = tx.rows(
        "SELECT * FROM assignments
         WHERE ((sender_id = $1 AND seq >= $2) OR (recipient_id = $1 AND seq >= $2)) AND (seq, id) > ($2, $3)
         ORDER BY seq, id LIMIT $4",
        params![person, after.0, after.1, limit],
    )?;
    #[derive(serde::Deserialize)]
    struct Numbered {
        seq: i64,
    }
    rows.iter().map(|row| Ok((row.read::<Numbered>()?.seq, row.read()?))).collect()
}

/// Keeps the parts for good, as their assignment has arrived.
pub fn keep_parts(tx: &Tx, entry: &AssignmentEntry) -> Result<()> {
    let update = "UPDATE parts SET expires_at = NULL WHERE sender_id = $1 AND assignment_id = $2";
    tx.execute(update, params![entry.sender_id, entry.id])
}

/// Locks the parts' rows, so that none that is read from now on is swept away before the commit.
pub fn hold_parts(tx: &Tx, entry: &AssignmentEntry) -> Result<()> {
    let update =
        "UPDATE parts SET expires_at = expires_at WHERE sender_id = $1 AND assignment_id = $2";
    tx.execute(update, params![entry.sender_id, entry.id])
}

/// How many the person has yet to read, in one organisation or, for the platform, in all.
pub fn count_unread(tx: &Tx, person: Uuid, organization: Uuid) -> Result<u64> {
    tx.value(
        "SELECT COUNT(*) FROM assignments
         WHERE recipient_id = $1 AND progress <> 'read' AND ending IS NULL AND $2 IN (organization_id, $3)",
        params![person, organization, PLATFORM],
    )
}

/// Ends an assignment. Its ciphertext and wraps are deleted, and the fact that it was sent stays.
pub fn end(
    tx: &Tx,
    entry: AssignmentEntry,
    how: AssignmentEnding,
    attribution: &Attribution,
) -> Result<()> {
    forestall(tx, entry.sender_id, entry.id, how)?;
    let fact = json!({ "assignment_id": entry.id, "sender_id": entry.sender_id, "sent_at": entry.sent_at, "progress": entry.progress, "ending": how });
    let log = audit::Log::new(tx, entry.organization_id, entry.recipient_id, attribution);
    log.record("assignment.ended", json!(null), fact)?;
    save(tx, &entry.ended(how, tx.now))
}

/// Ends one that need not have arrived, so that it never does.
pub fn forestall(tx: &Tx, sender: Uuid, id: Uuid, how: AssignmentEnding) -> Result<()> {
    tx.execute(
        "DELETE FROM parts WHERE sender_id = $1 AND assignment_id = $2",
        params![sender, id],
    )?;
    endings::record(tx, Ending::Assignment { assignment: id, how })
}

/// Some of those that an organisation's retention has run out for.
pub fn past_retention(tx: &Tx) -> Result<Vec<AssignmentEntry>> {
    let select = "SELECT * FROM assignments WHERE organization_id = $1 AND sent_at <= $2 AND ending IS NULL LIMIT 200";
    let mut expired = Vec::new();
    for organization in organizations::all(tx)? {
        if let Some(cutoff) = organization.retention_cutoff(tx.now) {
            expired.extend(tx.all(select, params![organization.id, cutoff])?);
        }
    }
    Ok(expired)
}

/// Those to a member that have not ended, oldest first.
pub fn sent_to<T: DeserializeOwned>(
    tx: &Tx,
    organization: Uuid,
    recipient: Uuid,
) -> Result<Vec<T>> {
    tx.all(
        "SELECT *, progress = 'read' AS is_read FROM assignments
         WHERE recipient_id = $2 AND organization_id || '' = $1 AND ending IS NULL ORDER BY sent_at, id",
        params![organization, recipient],
    )
}

/// Those to or from the person that have not ended.
pub fn current_of(tx: &Tx, person: Uuid) -> Result<Vec<AssignmentEntry>> {
    tx.all(
        "SELECT * FROM assignments WHERE (sender_id = $1 OR recipient_id = $1) AND ending IS NULL",
        params![person],
    )
}

/// Those that the person has yet to read.
pub fn unread(tx: &Tx, person: Uuid) -> Result<Vec<AssignmentEntry>> {
    tx.all("SELECT * FROM assignments WHERE recipient_id = $1 AND progress <> 'read' AND ending IS NULL ORDER BY parts", params![person])
}
