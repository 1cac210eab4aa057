//! What the portal keeps between a preview and its confirmation: a roster's file, and the preview itself.

use meander_domain::HOUR;
use meander_domain::crypto::Bytes;
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

/// Storing a value takes several copies of it, so a file is stored in pieces.
const PIECE: usize = 256 << 10;

/// Keeps a file for an hour, for one user. Returns its id.
pub fn keep(tx: &Tx, user: Uuid, file: &[u8]) -> Result<Uuid> {
    let upload = Uuid::new_v4();
    for piece in file.chunks(PIECE) {
        let id = Uuid::now_v7();
        let sealed = tx.keys.seal(tx.now, ("uploads", id), piece)?;
        let insert = "INSERT INTO uploads VALUES ($1, $2, $3, $4, $5)";
        tx.changes_a_row(insert, params![id, upload, user, sealed, tx.now + HOUR])?;
    }
    Ok(upload)
}

pub fn find(tx: &Tx, user: Uuid, upload: Uuid) -> Result<Option<Vec<u8>>> {
    let select = "SELECT id FROM uploads WHERE upload_id = $1 AND user_id = $2 AND expires_at > $3 ORDER BY id";
    let mut file = Vec::new();
    for id in tx.column(select, params![upload, user, tx.now])? {
        let sealed: Bytes =
            tx.value("SELECT sealed_piece FROM uploads WHERE id = $1", params![id])?;
        file.extend_from_slice(&tx.keys.unseal(("uploads", id), &sealed)?);
    }
    Ok(Some(file).filter(|it| !it.is_empty()))
}
