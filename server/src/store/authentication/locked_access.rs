//! What a locked device fetches with.

use meander_domain::crypto::Bytes;
use serde_json::json;
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

pub struct LockedAccess {
    pub key_thumbprint: String,
    pub page_key: Bytes,
}

pub fn set(tx: &Tx, session: Uuid, access: &LockedAccess) -> Result<()> {
    let sealed = tx.keys.seal(tx.now, ("locked_access", session), &access.page_key)?;
    let row = json!({ "id": session, "key_thumbprint": access.key_thumbprint, "sealed_page_key": sealed });
    tx.save("locked_access", &row)
}

pub fn of(tx: &Tx, session: Uuid) -> Result<Option<LockedAccess>> {
    let select = "SELECT key_thumbprint, sealed_page_key FROM locked_access WHERE id = $1";
    let Some((key_thumbprint, sealed)) = tx.first::<(String, Bytes)>(select, params![session])?
    else {
        return Ok(None);
    };
    Ok(Some(LockedAccess {
        key_thumbprint,
        page_key: tx.keys.unseal(("locked_access", session), &sealed)?,
    }))
}
