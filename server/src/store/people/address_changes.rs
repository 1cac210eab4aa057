//! How each change of address stands, for whoever began it and for support.

use meander_domain::{Email, Timestamp};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum State {
    Mailed,
    Bounced,
    /// Its link was used, but the address is another account's.
    Taken,
    /// The person has belonged to several organisations, so only a global admin can move them.
    NeedsSupport,
    /// It is done, and the former address has objected.
    Objected,
}

#[derive(Serialize, Deserialize)]
pub struct Change {
    /// The user's id.
    pub id: Uuid,
    pub organization_id: Uuid,
    /// The new address, or for an objection the former.
    pub email: Email,
    pub state: State,
    pub at: Timestamp,
}

pub fn set(tx: &Tx, user: Uuid, organization_id: Uuid, email: &Email, state: State) -> Result<()> {
    tx.save(
        "address_changes",
        &Change { id: user, organization_id, email: email.clone(), state, at: tx.now },
    )
}

/// Notes what has become of the mail to `email`, if that is what the person's change is to.
pub fn note(tx: &Tx, user: Uuid, email: &Email, state: State) -> Result<()> {
    let update = "UPDATE address_changes SET state = $3 WHERE id = $1 AND email = $2 AND state <> 'objected'";
    tx.execute(update, params![user, email, state])
}

pub fn delete(tx: &Tx, user: Uuid) -> Result<()> {
    tx.execute("DELETE FROM address_changes WHERE id = $1", params![user])
}

pub fn delete_objection(tx: &Tx, user: Uuid) -> Result<()> {
    tx.execute("DELETE FROM address_changes WHERE id = $1 AND state = 'objected'", params![user])
}

pub fn of(tx: &Tx, user: Uuid) -> Result<Option<Change>> {
    tx.first("SELECT * FROM address_changes WHERE id = $1", params![user])
}

/// The oldest of those that wait for support.
pub fn needing_support(tx: &Tx, limit: usize) -> Result<Vec<Change>> {
    tx.all(
        "SELECT * FROM address_changes WHERE state = 'needs_support' ORDER BY at LIMIT $1",
        params![limit],
    )
}
