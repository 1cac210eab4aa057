//! The values that the server's keys seal.

use meander_domain::Result;
use meander_domain::crypto::Bytes;
use uuid::Uuid;

use super::installation;
use crate::db::params;
use crate::store::Tx;
use crate::store::authentication::{ceremonies, devices, identities, locked_access};
use crate::store::notifying::notifications;

type SealingContext = fn(Uuid) -> String;

/// Every column that the server's keys seal, with the context of a row's value.
const SEALED: &[(&str, &str, SealingContext)] = &[
    ("locked_access", "sealed_page_key", locked_access::sealing_context),
    ("installation", "sealed_secret", installation::sealing_context),
    ("import_batches", "sealed_batch", crate::store::rosters::imports::sealing_context),
    (
        "second_factors",
        "sealed_secret",
        crate::store::authentication::second_factors::sealing_context,
    ),
    ("uploads", "sealed_piece", crate::store::rosters::uploads::sealing_context),
    ("ceremonies", "sealed_state", ceremonies::sealing_context),
    ("national_ids", "sealed_number", identities::sealing_context),
    ("devices", "sealed_recovery_half", devices::sealing_context),
    ("notifications", "sealed_delivery", notifications::sealing_context),
];

/// Seals every one anew, with the active keys.
pub fn reseal(tx: &Tx) -> Result<()> {
    for (table, column, context) in SEALED {
        let select = format!("SELECT id, {column} FROM {table}");
        let update = format!("UPDATE {table} SET {column} = $2 WHERE id = $1");
        for (id, sealed) in tx.all::<(Uuid, Bytes)>(&select, &[])? {
            let plain = tx.keys.unseal(&context(id), &sealed)?;
            tx.execute(&update, params![id, tx.keys.seal(tx.now, &context(id), &plain)?])?;
        }
    }
    Ok(())
}
