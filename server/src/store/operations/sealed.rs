//! The values that the server's keys seal.

use meander_domain::crypto::Bytes;
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

/// Every column that the server's keys seal, by its table.
const SEALED: &[(&str, &str)] = &[
    ("locked_access", "sealed_page_key"),
    ("installation", "sealed_secret"),
    ("import_batches", "sealed_batch"),
    ("second_factors", "sealed_secret"),
    ("form_results", "sealed_result"),
    ("uploads", "sealed_piece"),
    ("ceremonies", "sealed_state"),
    ("national_ids", "sealed_number"),
    ("devices", "sealed_recovery_half"),
    ("notifications", "sealed_delivery"),
];

/// Seals every one anew, with the active keys.
pub fn reseal(tx: &Tx) -> Result<()> {
    for (table, column) in SEALED {
        let select = format!("SELECT id, {column} FROM {table}");
        let update = format!("UPDATE {table} SET {column} = $2 WHERE id = $1");
        for (id, sealed) in tx.all::<(Uuid, Bytes)>(&select, &[])? {
            let plain = tx.keys.unseal((table, id), &sealed)?;
            tx.execute(&update, params![id, tx.keys.seal(tx.now, (table, id), &plain)?])?;
        }
    }
    Ok(())
}
