//! Whether the database can do its work.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use meander_domain::crypto;
use uuid::Uuid;

use super::{Reach, Store, Tx};
use crate::db::params;
use crate::error::Result;

/// Whether the server's role passes row-level security by, as a superuser and Supabase's `postgres` do.
pub fn bypasses_row_security(tx: &Tx) -> Result<bool> {
    let select = "SELECT rolsuper OR rolbypassrls FROM pg_roles WHERE rolname = current_user";
    Ok(tx.transaction.is_postgres() && tx.value(select, &[])?)
}

impl Store {
    /// Writes a row that takes new room, and rolls it back.
    pub async fn probe_writing(self: &Arc<Self>) -> Result<()> {
        let probed = self.write(Reach::NOBODY, |tx| {
            let filler = crypto::encode(crypto::random::<{ 64 << 10 }>()?);
            let insert = "INSERT INTO ceremonies VALUES ($1, $2, 1, $3)";
            tx.changes_a_row(insert, params![Uuid::new_v4(), filler, tx.now]).map(|_| tx.discard())
        });
        probed.await.inspect(|()| self.has_failed_write.store(false, Ordering::Relaxed))
    }

    pub fn has_failed_write(&self) -> bool {
        self.has_failed_write.load(Ordering::Relaxed)
    }
}
