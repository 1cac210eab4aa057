//! The attempts that count towards a limit, and the network addresses that a person is known at.

use meander_domain::{DAY, HOUR, Timestamp, crypto};
use ring::hmac;
use serde_json::json;
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::{Tx, installation};

/// The times of a source's attempts after `since`, oldest first.
pub fn from_source(tx: &Tx, source: &str, since: Timestamp) -> Result<Vec<Timestamp>> {
    let select = "SELECT at FROM attempts WHERE source = $1 AND at > $2 ORDER BY at";
    tx.column(select, params![source, since])
}

/// The same for those on one account, from any source.
pub fn on_account(tx: &Tx, account: &str, since: Timestamp) -> Result<Vec<Timestamp>> {
    let select = "SELECT at FROM attempts WHERE account = $1 AND at > $2 ORDER BY at";
    tx.column(select, params![account, since])
}

pub fn add(tx: &Tx, source: &str, account: Option<&str>) -> Result<()> {
    tx.execute("INSERT INTO attempts VALUES ($1, $2, $3)", params![source, tx.now, account])
}

pub fn forgive(tx: &Tx, source: &str) -> Result<()> {
    tx.execute("DELETE FROM attempts WHERE source = $1", params![source])
}

pub fn forgive_account(tx: &Tx, account: &str) -> Result<()> {
    tx.execute("DELETE FROM attempts WHERE account = $1", params![account])
}

pub fn remember_address(tx: &Tx, user: Uuid, network: &str) -> Result<()> {
    let id = address_digest(tx, user, network)?;
    tx.save("known_addresses", &json!({ "id": id, "user_id": user, "seen_at": tx.now }))
}

pub fn is_known_address(tx: &Tx, user: Uuid, network: &str) -> Result<bool> {
    let select = "SELECT EXISTS (SELECT 1 FROM known_addresses WHERE id = $1)";
    tx.value(select, params![address_digest(tx, user, network)?])
}

/// Keyed, since there are few enough addresses to try them all against a plain hash.
fn address_digest(tx: &Tx, user: Uuid, network: &str) -> Result<String> {
    let key = installation::signing_key(tx)?;
    Ok(crypto::encode(hmac::sign(key, format!("address {user} {network}").as_bytes())))
}

pub(in crate::store) fn delete_expired(tx: &Tx) -> Result<()> {
    tx.execute("DELETE FROM attempts WHERE at < $1", params![tx.now - HOUR])
}

pub(in crate::store) fn prune_addresses(tx: &Tx) -> Result<()> {
    tx.execute("DELETE FROM known_addresses WHERE seen_at < $1", params![tx.now - 365 * DAY])
}
