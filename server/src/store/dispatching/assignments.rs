//! Assignments. The server sees who sends to whom, and never what.

use meander_domain::crypto::Bytes;
use meander_domain::effects::Attribution;
use meander_domain::effects::Ending;
use meander_domain::wire::{AssignmentEnding, AssignmentEntry};
use meander_domain::{DAY, PLATFORM};
use serde_json::json;
use uuid::Uuid;

use crate::db::{Mode, Value, params};
use crate::error::Result;
use crate::store::changes::{self, Numbered};
use crate::store::{Tx, audit, endings, organizations};

/// This is `AssignmentEntry::is_open`, for the assignment `a`.
pub(super) const IS_OPEN: &str =
    "(a.ending IS NULL AND COALESCE(a.answer, 'accepted') = 'accepted')";

/// A condition on the assignment `a`: that the person in `parameter` is among its takers.
pub(super) fn is_taken_by(parameter: &str) -> String {
    format!("(a.takers <> '[]' AND a.ending IS NULL AND a.takers LIKE '%' || {parameter} || '%')")
}

/// The lock on an assignment is its recipient's. A write takes it, and then reads the assignment again.
pub fn find(tx: &Tx, id: Uuid) -> Result<Option<AssignmentEntry>> {
    let read =
        || tx.first::<AssignmentEntry>("SELECT * FROM assignments WHERE id = $1", params![id]);
    match read()? {
        Some(entry)
            if tx.transaction.mode == Mode::Write && tx.lock_people([entry.recipient_id])? =>
        {
            read()
        }
        settled => Ok(settled),
    }
}

pub fn recipients_of(tx: &Tx, ids: &[Uuid]) -> Result<Vec<Uuid>> {
    tx.column("SELECT recipient_id FROM assignments WHERE id = ANY($1)", &[Value::list(ids)])
}

/// Returns false if the id is taken, perhaps in an organisation that the transaction does not see.
pub fn claim_id(tx: &Tx, entry: &AssignmentEntry) -> Result<bool> {
    let AssignmentEntry { id, organization_id, sender_id, recipient_id, .. } = entry;
    let insert = "INSERT INTO assignments
                    (id, organization_id, sender_id, recipient_id, progress, sent_at, parts, envelope, signer)
                  VALUES ($1, $2, $3, $4, '', '', 0, '', '') ON CONFLICT DO NOTHING";
    tx.changes_a_row(insert, params![id, organization_id, sender_id, recipient_id])
}

pub fn save(tx: &Tx, entry: &AssignmentEntry) -> Result<()> {
    changes::announce_to(tx, entry.sender_id);
    changes::announce_to(tx, entry.recipient_id);
    let select = "SELECT associations FROM memberships WHERE user_id = $1 AND organization_id = $2";
    let associations: Vec<Vec<Uuid>> =
        tx.column(select, params![entry.recipient_id, entry.organization_id])?;
    changes::announce_to_leaders(tx, entry.organization_id, &associations.concat());
    changes::number(tx, Numbered::Assignment, entry.id);
    tx.save("assignments", entry)
}

/// Stores a part, unless its assignment has arrived. From then the ciphertext never changes.
pub fn put_part(tx: &Tx, sender: Uuid, id: Uuid, number: u32, bytes: &[u8]) -> Result<()> {
    if find(tx, id)?.is_none() && !endings::has_assignment(tx, id)? {
        let key = [Value::of(&sender), Value::of(&id), Value::of(&number)];
        let expiry = Value::of(&(tx.now + 30 * DAY));
        let row: Vec<_> = key.into_iter().chain([expiry, Value::Blob(bytes.to_vec())]).collect();
        let insert = "INSERT INTO parts VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (sender_id, assignment_id, number) DO UPDATE SET bytes = excluded.bytes";
        tx.execute(insert, &row)?;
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

/// The open ones that the person is a party to, in one organisation or, for the platform, in all.
pub fn open_of(tx: &Tx, person: Uuid, organization: Uuid) -> Result<Vec<AssignmentEntry>> {
    let select = format!(
        "SELECT a.* FROM assignments a
         WHERE (a.sender_id = $1 OR a.recipient_id = $1) AND {IS_OPEN} AND $2 IN (a.organization_id, $3)
         UNION ALL SELECT a.* FROM assignments a WHERE {} AND {IS_OPEN} AND $2 IN (a.organization_id, $3)",
        is_taken_by("$1")
    );
    tx.all(&select, params![person, organization, PLATFORM])
}

/// Those that a coordinator has asked to take over, and that have not ended.
pub fn taken_by(tx: &Tx, coordinator: Uuid) -> Result<Vec<AssignmentEntry>> {
    let select =
        format!("SELECT a.* FROM assignments a WHERE {} AND a.ending IS NULL", is_taken_by("$1"));
    tx.all(&select, params![coordinator])
}

/// Ends an assignment. Its ciphertext and wraps are deleted, and the fact that it was sent stays.
pub fn end(
    tx: &Tx,
    entry: AssignmentEntry,
    how: AssignmentEnding,
    attribution: &Attribution,
) -> Result<()> {
    end_by_id(tx, entry.sender_id, entry.id, how)?;
    let fact = json!({
        "assignment_id": entry.id, "sender_id": entry.sender_id, "sent_at": entry.sent_at,
        "progress": entry.progress, "ending": how,
    });
    let logged = attribution.entry(entry.organization_id, entry.recipient_id, "assignment.ended");
    audit::record(tx, logged.after(fact));
    save(tx, &entry.ended(how, tx.now))
}

/// Ends an assignment by its id alone. If it has not arrived yet, it is dropped when it does.
pub fn end_by_id(tx: &Tx, sender: Uuid, id: Uuid, how: AssignmentEnding) -> Result<()> {
    let delete = "DELETE FROM parts WHERE sender_id = $1 AND assignment_id = $2";
    tx.execute(delete, params![sender, id])?;
    endings::record(tx, Ending::Assignment { assignment: id, how });
    Ok(())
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
pub fn sent_to(tx: &Tx, organization: Uuid, recipient: Uuid) -> Result<Vec<AssignmentEntry>> {
    let select = "SELECT * FROM assignments
         WHERE recipient_id = $2 AND organization_id || '' = $1 AND ending IS NULL ORDER BY sent_at, id";
    tx.all(select, params![organization, recipient])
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
    let select = "SELECT * FROM assignments
                  WHERE recipient_id = $1 AND progress <> 'read' AND ending IS NULL ORDER BY parts";
    tx.all(select, params![person])
}
