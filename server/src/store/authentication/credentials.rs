//! An account's passkeys and outside identities together, by the device that they came from.

use meander_domain::effects::CredentialId;
use uuid::Uuid;

use super::sessions::Session;
use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

/// How many credentials the person has. A password needs an address to go with it.
pub fn count(tx: &Tx, user: Uuid) -> Result<u64> {
    let select = "SELECT (SELECT COUNT(*) FROM passwords p JOIN users u ON u.id = p.id
                 WHERE p.id = $1 AND u.email IS NOT NULL)
              + (SELECT COUNT(*) FROM identities WHERE user_id = $1)
              + (SELECT COUNT(*) FROM passkeys WHERE user_id = $1)";
    tx.value(select, params![user])
}

/// Notes that a credential has signed in on the session's device, or with `is_new` that it was added there.
pub fn mark_used(tx: &Tx, session: &Session, id: &CredentialId, is_new: bool) -> Result<()> {
    let Session { user_id: user, device_id: device, .. } = session;
    let (table, key, value) = row_of(id);
    let update = format!(
        "UPDATE {table} SET used_from = $3, added_from = COALESCE($4, added_from) WHERE user_id = $1 AND {key} = $2"
    );
    tx.execute(&update, params![user, value, device, is_new.then_some(device)])
}

/// Those that were added from `device`, newest first, but for those last used on `spared`.
///
/// Schema format 1 did not record the device, so a credential with no `added_from` counts
/// if it was added at or after the time when `device` was created.
pub fn added_from(
    tx: &Tx,
    user: Uuid,
    device: Uuid,
    spared: Option<Uuid>,
) -> Result<Vec<CredentialId>> {
    let select = |table: &str, key: &str, added_at: &str| {
        format!(
            "SELECT w.{key} FROM {table} w JOIN devices d ON d.id = $2 AND d.user_id = w.user_id
             WHERE w.user_id = $1 AND COALESCE(w.used_from, '') <> $3
               AND (w.added_from = d.id OR (w.added_from IS NULL AND w.{added_at} >= d.created_at))
             ORDER BY w.{added_at} DESC"
        )
    };
    let values = params![user, device, spared.unwrap_or_default()];
    let passkeys = tx.column(&select("passkeys", "id", "created_at"), values)?.into_iter();
    let identities =
        tx.column(&select("identities", "authority", "linked_at"), values)?.into_iter();
    Ok(passkeys.map(CredentialId::Passkey).chain(identities.map(CredentialId::Identity)).collect())
}

/// Returns whether the person had it.
pub fn delete(tx: &Tx, user: Uuid, credential: &CredentialId) -> Result<bool> {
    let (table, key, value) = row_of(credential);
    let delete = format!("DELETE FROM {table} WHERE user_id = $1 AND {key} = $2");
    tx.changes_a_row(&delete, params![user, value])
}

/// A credential's table, and the column and value that pick it among the person's.
fn row_of(credential: &CredentialId) -> (&'static str, &'static str, String) {
    match credential {
        CredentialId::Passkey(id) => ("passkeys", "id", id.to_string()),
        CredentialId::Identity(authority) => ("identities", "authority", authority.clone()),
    }
}
