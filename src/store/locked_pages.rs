//! Pages that were fetched while locked. They are kept as the server sealed them, until the unlock.

use meander_domain::Result;
use meander_domain::crypto::Bytes;
use meander_domain::wire::{Ciphertext, HandedOver, LockedReply};
use rusqlite::{Connection, OptionalExtension};
use uuid::Uuid;

use super::database::Mode;
use super::error::{StoreError, StoreResult};
use super::{SealedStore, Tx};

/// The most bytes of sealed pages kept while locked, as the unlock must apply them all.
/// Past this limit, further pages are fetched only after the unlock.
const MOST_BYTES: i64 = 64 << 20;

fn last_cursor(sql: &Connection) -> StoreResult<Bytes> {
    let select =
        "SELECT sealed_cursor FROM locked_pages WHERE NOT is_empty ORDER BY position DESC LIMIT 1";
    Ok(sql
        .query_row(select, [], |row| row.get::<_, Vec<u8>>(0))
        .optional()?
        .unwrap_or_default()
        .into())
}

impl SealedStore {
    /// Where the next page begins.
    pub fn sealed_cursor(&mut self) -> Result<Bytes> {
        self.0.transaction(Mode::Read, last_cursor).map_err(StoreError::into_public)
    }

    /// Keeps the page that follows `cursor`, with the outcomes in it. Returns false if there is no room, or if another
    /// process came first.
    pub fn keep_locked_page(&mut self, cursor: &Bytes, reply: &LockedReply) -> Result<bool> {
        let ended = reply.ciphertexts.iter().filter(|it| it.parts == 0);
        if ended.clone().next().is_some() {
            self.0.delete_damaged_copy().map_err(StoreError::into_public)?;
        }
        self.0
            .transaction(Mode::Write, |sql| {
                for Ciphertext { id, .. } in ended {
                    sql.execute("DELETE FROM parts WHERE assignment = ?1", [id])?;
                    sql.execute("DELETE FROM titles WHERE assignment = ?1", [id])?;
                }
                let held: i64 = sql.query_row(
                    "SELECT COALESCE(SUM(length(sealed_page)), 0) FROM locked_pages",
                    [],
                    |row| row.get(0),
                )?;
                if held > MOST_BYTES || last_cursor(sql)? != *cursor {
                    return Ok(false);
                }
                // An empty page says only when the server last answered, so one is enough.
                sql.execute("DELETE FROM locked_pages WHERE is_empty", [])?;
                let row = (reply.is_empty, &*reply.sealed_cursor, &*reply.sealed_page);
                sql.execute("INSERT INTO locked_pages VALUES (NULL, ?1, ?2, ?3)", row)?;
                for HandedOver { id, is_refused } in &reply.handed_over {
                    sql.execute(
                        "UPDATE outbox SET handed_over = ?2 WHERE id = ?1",
                        (id, is_refused),
                    )?;
                }
                Ok(true)
            })
            .map_err(StoreError::into_public)
    }

    pub fn count_parts(&mut self, assignment: Uuid) -> Result<u32> {
        let select = "SELECT COUNT(*) FROM parts WHERE assignment = ?1";
        self.0
            .transaction(Mode::Read, |sql| {
                Ok(sql.query_row(select, [assignment], |row| row.get(0))?)
            })
            .map_err(StoreError::into_public)
    }

    /// Stores a part, unless the account has been unlocked or wiped since its page was kept.
    pub fn keep_part(&mut self, assignment: Uuid, number: u32, bytes: &[u8]) -> Result<bool> {
        let insert = "REPLACE INTO parts SELECT ?1, ?2, ?3 WHERE EXISTS (SELECT 1 FROM locked_pages
            WHERE sealed_page IS NOT NULL)";
        self.0
            .transaction(Mode::Write, |sql| {
                Ok(sql.execute(insert, (assignment, number, bytes))? > 0)
            })
            .map_err(StoreError::into_public)
    }
}

impl Tx<'_> {
    pub fn has_locked_pages(&self) -> StoreResult<bool> {
        Ok(self
            .one(
                "SELECT 1 FROM locked_pages WHERE sealed_page IS NOT NULL LIMIT 1",
                [],
                |_| Ok(()),
            )?
            .is_some())
    }

    /// The first page after `position`, with its own.
    pub fn locked_page_after(&self, position: i64) -> StoreResult<Option<(i64, Vec<u8>)>> {
        let select = "SELECT position, sealed_page FROM locked_pages WHERE position > ?1
            AND sealed_page IS NOT NULL ORDER BY position LIMIT 1";
        self.one(select, [position], |row| row.try_into())
    }

    /// Drops the pages, and has the next one begin at the store's own cursor.
    pub fn restart_fetching(&self, sealed_cursor: &[u8]) -> StoreResult<()> {
        let had_pages = self.has_locked_pages()?;
        self.unobserved(|| {
            self.execute("DELETE FROM locked_pages", [])?;
            self.execute("INSERT INTO locked_pages VALUES (1, 0, ?1, NULL)", [sealed_cursor])
        })?;
        if had_pages {
            // What the pages have not confirmed is sent again.
            self.execute("UPDATE outbox SET handed_over = NULL WHERE handed_over IS NOT NULL", [])?;
            self.prune_parts()?;
        }
        Ok(())
    }
}
