//! One-time codes' secrets.
//!
//! A row with no secret says that the person's second factor is gone, and not by their own choice.
//! The account still counts as having one, so a password alone is not enough until a global admin
//! resets the person's second factors.

use meander_domain::crypto::Bytes;
use serde_json::json;
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

/// Whether user `u` counts as having a second factor.
pub(in crate::store) const HAS_SECOND_FACTOR: &str =
    "(EXISTS (SELECT 1 FROM second_factors WHERE id = u.id)
    OR EXISTS (SELECT 1 FROM passkeys WHERE user_id = u.id)
    OR EXISTS (SELECT 1 FROM identities WHERE user_id = u.id AND method = 'bankid'))";

#[derive(Default)]
pub struct Codes {
    pub secret: Bytes,
    /// The half minute of the last code that was taken.
    pub last_step: i64,
    pub recovery_digests: Vec<String>,
}

pub fn of(tx: &Tx, user: Uuid) -> Result<Option<Codes>> {
    let select =
        "SELECT sealed_secret, last_step, recovery_digests FROM second_factors WHERE id = $1";
    let Some((sealed, last_step, recovery_digests)) =
        tx.first::<(Bytes, _, _)>(select, params![user])?
    else {
        return Ok(None);
    };
    Ok(Some(Codes {
        secret: tx.keys.unseal(("second_factors", user), &sealed)?,
        last_step,
        recovery_digests,
    }))
}

pub fn save(tx: &Tx, user: Uuid, codes: &Codes) -> Result<()> {
    let sealed = tx.keys.seal(tx.now, ("second_factors", user), &codes.secret)?;
    let row = json!({
        "id": user, "sealed_secret": sealed,
        "last_step": codes.last_step, "recovery_digests": codes.recovery_digests,
    });
    tx.save("second_factors", &row)
}

pub fn delete(tx: &Tx, user: Uuid) -> Result<()> {
    tx.execute("DELETE FROM second_factors WHERE id = $1", params![user])
}

pub fn has_codes(tx: &Tx, user: Uuid) -> Result<bool> {
    Ok(of(tx, user)?.is_some_and(|it| !it.secret.is_empty()))
}
