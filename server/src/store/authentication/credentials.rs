//! An account's passkeys and outside identities together, by the device that they came from.

use meander_domain::Result;
use meander_domain::effects::CredentialId;
use uuid::Uuid;

use crate::db::params;
use crate::store::Tx;

/// How many ways the person has to sign in. A password needs an address to go with it.
pub fn count(tx: &Tx, user: Uuid) -> Result<u64> {
    tx.value(
        "SELECT (SELECT COUNT(*) FROM passwords p JOIN users u ON u.id = p.id
                 WHERE p.id = $1 AND u.email IS NOT NULL)
              + (SELECT COUNT(*) FROM identities WHERE user_id = $1)
              + (SELECT COUNT(*) FROM passkeys WHERE user_id = $1)",
        params![user],
    )
}

/// Notes that `way` has signed in on `device`, or with `is_new` that it was added there.
pub fn mark_used(
    tx: &Tx,
    user: Uuid,
    way: &CredentialId,
    device: Uuid,
    is_new: bool,
) -> Result<()> {
    let (table, key, value) = row_of(way);
    let update = format!(
        "UPDATE {table} SET used_from = $3, added_from = COALESCE($4, added_from) WHERE user_id = $1 AND {key} = $2"
    );
    tx.execute(&update, params![user, value, device, is_new.then_some(device)])
}

/// Those that were added from `device`, newest first, but for those last used on `spared`.
///
/// Format 1 did not record the device, so any of its that is no older than the device counts.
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
    let passkeys = tx.column(&select("passkeys", "id", "created_at"), values)?;
    let identities = tx.column(&select("identities", "authority", "linked_at"), values)?;
    Ok(passkeys
        .into_iter()
        .map(CredentialId::Passkey)
        .chain(identities.into_iter().map(CredentialId::Identity))
        .collect())
}

/// Returns whether the person had it.
pub fn delete(tx: &Tx, user: Uuid, way: &CredentialId) -> Result<bool> {
    let (table, key, value) = row_of(way);
    tx.changes_a_row(
        &format!("DELETE FROM {table} WHERE user_id = $1 AND {key} = $2"),
        params![user, value],
    )
}

/// A credential's table, and the column and value that pick it among the person's.
fn row_of(way: &CredentialId) -> (&'static str, &'static str, String) {
    match way {
        CredentialId::Passkey(id) => ("passkeys", "id", id.to_string()),
        CredentialId::Identity(authority) => ("identities", "authority", authority.clone()),
    }
}
