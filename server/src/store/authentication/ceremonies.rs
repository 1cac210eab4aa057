//! What the server remembers between the two requests of a provider's or a passkey's sign-in.

use meander_domain::crypto::Bytes;
use meander_domain::{MINUTE, SignInFault, Timestamp};
use serde::Serialize;
use serde::de::DeserializeOwned;
use uuid::Uuid;

use crate::db::params;
use crate::error::{Error, Result};
use crate::store::Tx;

/// Sealed, as a flow's state holds its PKCE verifier and perhaps an invitation.
pub fn begin(tx: &Tx, id: Uuid, state: &impl Serialize) -> Result<()> {
    let json = Bytes::from(serde_json::to_vec(state).map_err(Error::internal)?);
    let sealed = tx.keys.seal(tx.now, ("ceremonies", id), &json)?;
    let insert = "INSERT INTO ceremonies VALUES ($1, $2, 0, $3)";
    tx.execute(insert, params![id, sealed, tx.now + 20 * MINUTE])
}

/// The state of a ceremony, whether or not it can still be finished.
pub fn state<T: DeserializeOwned>(tx: &Tx, id: Uuid) -> Result<T> {
    let found: Option<(Bytes,)> =
        tx.first("SELECT sealed_state FROM ceremonies WHERE id = $1", params![id])?;
    let json = tx.keys.unseal(("ceremonies", id), &found.ok_or(SignInFault::UnknownState)?.0)?;
    Ok(serde_json::from_slice(&json).map_err(|_| SignInFault::UnknownState)?)
}

pub fn check_open(tx: &Tx, id: Uuid) -> Result<()> {
    match tx.one::<(bool, Timestamp)>(
        "SELECT is_used, expires_at FROM ceremonies WHERE id = $1",
        params![id],
    )? {
        (true, _) => Err(SignInFault::AlreadyUsed.into()),
        (_, expiry) if expiry <= tx.now => Err(SignInFault::Expired.into()),
        _ => Ok(()),
    }
}

pub fn finish(tx: &Tx, id: Uuid) -> Result<()> {
    check_open(tx, id)?;
    let update = "UPDATE ceremonies SET is_used = 1 WHERE id = $1 AND is_used = 0";
    if tx.changes_a_row(update, params![id])? {
        Ok(())
    } else {
        Err(SignInFault::AlreadyUsed.into())
    }
}
