//! Support grants: a global admin's time-bound sight of one organisation.

use meander_domain::effects::Attribution;
use meander_domain::effects::Ending;
use meander_domain::{Email, Permission, Timestamp};
use serde_json::json;
use uuid::Uuid;

use super::audit;
use super::audit::GRANT_USED;
use crate::db::params;
use crate::error::Result;
use crate::store::{Tx, endings};

/// Lets `user` in until `ends_at`, in place of any earlier grant. A time now or past revokes.
pub fn set(
    tx: &Tx,
    organization: Uuid,
    user: Uuid,
    ends_at: Timestamp,
    attribution: &Attribution,
) -> Result<()> {
    let entry = |action| attribution.entry(organization, user, action);
    if let Some((id, old_end)) = current(tx, user, organization)? {
        tx.execute("UPDATE support_grants SET ends_at = $2 WHERE id = $1", params![id, tx.now])?;
        endings::record(tx, Ending::Grant { user, organization });
        audit::record(tx, entry("grant.revoked").before(json!({ "ends_at": old_end })));
    }
    if ends_at > tx.now {
        tx.execute(
            "INSERT INTO support_grants VALUES ($1, $2, $3, $4, $5, $6)",
            params![Uuid::now_v7(), organization, user, attribution.actor, tx.now, ends_at],
        )?;
        audit::record(tx, entry("grant.created").after(json!({ "ends_at": ends_at })));
    }
    Ok(())
}

/// Whether `user` holds a grant now. If so, its use for `permission` is logged.
pub fn exercise(tx: &Tx, user: Uuid, organization: Uuid, permission: Permission) -> Result<bool> {
    let Some((grant, _)) = current(tx, user, organization)? else { return Ok(false) };
    let used = json!({ "grant_id": grant, "permission": permission });
    let entry = Attribution::by(user).entry(organization, organization, GRANT_USED);
    audit::record(tx, entry.after(used));
    Ok(true)
}

fn current(tx: &Tx, user: Uuid, organization: Uuid) -> Result<Option<(Uuid, Timestamp)>> {
    tx.first(
        "SELECT id, ends_at FROM support_grants WHERE user_id = $1 AND organization_id = $2 AND ends_at > $3",
        params![user, organization, tx.now],
    )
}

/// Who may see the organisation now, and until when.
pub fn open(tx: &Tx, organization: Uuid) -> Result<Vec<(Email, Timestamp)>> {
    let select = "SELECT u.email, g.ends_at FROM support_grants g JOIN users u ON u.id = g.user_id
         WHERE g.organization_id = $1 AND g.ends_at > $2 AND u.email IS NOT NULL ORDER BY g.ends_at";
    tx.all(select, params![organization, tx.now])
}
