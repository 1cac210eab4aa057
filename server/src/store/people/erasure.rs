//! What an erasure removes beside the account's own rows.

use meander_domain::EndReason;
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

/// The free text about a person, in one organisation if one is given.
pub fn forget_notes(tx: &Tx, person: Uuid, organization: Option<Uuid>) -> Result<()> {
    for update in [
        "UPDATE audit_log SET reason = NULL WHERE subject_id = $1 AND reason IS NOT NULL",
        "UPDATE role_assignments SET metadata = '{}' WHERE user_id = $1",
        "DELETE FROM links WHERE user_id = $1",
        "DELETE FROM address_changes WHERE id = $1",
    ] {
        let within = format!("{update} AND organization_id = COALESCE($2, organization_id)");
        tx.execute(&within, params![person, organization])?;
    }
    Ok(())
}

/// Every credential, and what the devices were called. A session stays only to tell its device why it ended.
pub fn forget_access(tx: &Tx, user: Uuid) -> Result<()> {
    for statement in [
        "DELETE FROM passwords WHERE id = $1",
        "DELETE FROM second_factors WHERE id = $1",
        "DELETE FROM national_ids WHERE id = $1",
        "DELETE FROM identities WHERE user_id = $1",
        "DELETE FROM passkeys WHERE user_id = $1",
        "DELETE FROM known_addresses WHERE user_id = $1",
        "DELETE FROM parts WHERE sender_id = $1",
        "DELETE FROM kept_steps WHERE user_id = $1",
        "DELETE FROM edit_times WHERE user_id = $1",
        "UPDATE devices SET name = '–', public_keys = NULL, offer = NULL WHERE user_id = $1",
    ] {
        tx.execute(statement, params![user])?;
    }
    let end =
        "UPDATE sessions SET ended_at = COALESCE(ended_at, $2), end_reason = $3 WHERE user_id = $1";
    tx.execute(end, params![user, tx.now, EndReason::Erased])
}
