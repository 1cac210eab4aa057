//! The server's rows, and how a page changes them.

use meander_domain::OrgUnit;
use meander_domain::wire::{AgreementText, AssignmentEntry, Colleague, Page, SentAssignment};
use rusqlite::Connection;
use serde::Serialize;
use serde::de::DeserializeOwned;
use uuid::Uuid;

use super::{StoreResult, SyncState, Tx};

pub trait Cached: Serialize + DeserializeOwned {
    /// Kind 3 is the members of earlier formats.
    const KIND: u8;
    fn id(&self) -> Uuid;
}

impl Cached for OrgUnit {
    const KIND: u8 = 1;
    fn id(&self) -> Uuid {
        self.id
    }
}

impl Cached for AssignmentEntry {
    const KIND: u8 = 2;
    fn id(&self) -> Uuid {
        self.id
    }
}

impl Cached for SentAssignment {
    const KIND: u8 = 4;
    fn id(&self) -> Uuid {
        self.id
    }
}

impl Cached for Colleague {
    const KIND: u8 = 5;
    fn id(&self) -> Uuid {
        self.entry.id
    }
}

impl Cached for AgreementText {
    const KIND: u8 = 6;
    fn id(&self) -> Uuid {
        self.organization_id
    }
}

fn context(kind: u8, generation: i64, id: Uuid) -> Vec<u8> {
    [b"cache", &generation.to_be_bytes()[..], &[kind], id.as_bytes()].concat()
}

impl Tx<'_> {
    /// Every row of a kind, in the order of their ids.
    pub fn cached<T: Cached>(&self) -> StoreResult<Vec<T>> {
        self.cached_in(self.sync_state()?.shown)
    }

    pub(super) fn cached_in<T: Cached>(&self, generation: i64) -> StoreResult<Vec<T>> {
        let select = "SELECT sealed, id FROM cache WHERE generation = ?1 AND kind = ?2";
        self.all(select, (generation, T::KIND), |row| {
            self.open(&context(T::KIND, generation, row.get(1)?), row)
        })
    }

    /// At most `limit` rows whose ids are below `before`, from the highest down. Ids rise with time.
    pub fn newest<T: Cached>(&self, before: Uuid, limit: u32) -> StoreResult<Vec<T>> {
        let shown = self.sync_state()?.shown;
        let select = "SELECT sealed, id FROM cache WHERE generation = ?1 AND kind = ?2 AND id < ?3
            ORDER BY id DESC LIMIT ?4";
        self.all(select, (shown, T::KIND, before, limit), |row| {
            self.open(&context(T::KIND, shown, row.get(1)?), row)
        })
    }

    pub fn find<T: Cached>(&self, id: Uuid) -> StoreResult<Option<T>> {
        self.find_in(self.sync_state()?.shown, id)
    }

    pub(super) fn find_in<T: Cached>(&self, generation: i64, id: Uuid) -> StoreResult<Option<T>> {
        let select = "SELECT sealed FROM cache WHERE generation = ?1 AND kind = ?2 AND id = ?3";
        self.one(select, (generation, T::KIND, id), |row| {
            self.open(&context(T::KIND, generation, id), row)
        })
    }

    pub(super) fn store<T: Cached>(&self, generation: i64, rows: &[T]) -> StoreResult<()> {
        for row in rows {
            let sealed = self.seal(&context(T::KIND, generation, row.id()), row)?;
            let values = (generation, T::KIND, row.id(), &sealed);
            self.execute("REPLACE INTO cache VALUES (?1, ?2, ?3, ?4)", values)?;
        }
        Ok(())
    }

    /// Replaces all rows of a kind, if a page has brought new `rows`.
    fn store_all<T: Cached>(&self, generation: i64, rows: Option<&[T]>) -> StoreResult<()> {
        let Some(rows) = rows else { return Ok(()) };
        let delete = "DELETE FROM cache WHERE generation = ?1 AND kind = ?2";
        self.execute(delete, (generation, T::KIND))?;
        self.store(generation, rows)
    }

    /// Replaces a row until the server sends it again.
    pub fn overwrite<T: Cached>(&mut self, row: T) -> StoreResult<()> {
        self.store(self.sync_state()?.shown, &[row])
    }

    pub fn remove<T: Cached>(&mut self, row: &T) -> StoreResult<()> {
        self.remove_in(self.sync_state()?.shown, T::KIND, row.id()).map(drop)
    }

    /// Returns whether there was such a row.
    pub(super) fn remove_in(&self, generation: i64, kind: u8, id: Uuid) -> StoreResult<bool> {
        let delete = "DELETE FROM cache WHERE generation = ?1 AND kind = ?2 AND id = ?3";
        Ok(self.execute(delete, (generation, kind, id))? > 0)
    }

    /// Applies a page, and moves `sync_state` past it. The caller stores that, in this transaction.
    pub fn apply(&mut self, page: &Page, sync_state: &mut SyncState) -> StoreResult<()> {
        if let Some(reload) = &page.reload {
            self.keep_only(sync_state.shown)?;
            sync_state.filling = sync_state.shown + 1;
            sync_state.loaded = 0;
            sync_state.expected = reload.members;
        }
        if let Some(account) = &page.account {
            self.put_account(account)?;
        }
        let generation = sync_state.filling;
        self.store(generation, &page.units)?;
        self.store_all(generation, page.colleagues.as_deref())?;
        self.store_all(generation, page.agreements.as_deref())?;
        let is_reload = generation != sync_state.shown;
        let out_of_view = self.store_members(page, is_reload)?;
        self.store_assignments(page, generation, &out_of_view)?;
        self.follow_avatars(page)?;

        if is_reload && page.has_more {
            sync_state.loaded += page.members.len() as u32;
        } else if is_reload {
            self.keep_only(generation)?;
            self.forget_what_was_opened_meanwhile(generation)?;
            self.prune_parts()?;
            self.prune_avatars()?;
            sync_state.shown = generation;
        }
        sync_state.cursor = Some(page.cursor.clone());
        sync_state.library = SyncState::LIBRARY.to_owned();
        Ok(())
    }

    /// Not while locked pages wait, as their assignments' parts are already here.
    pub(super) fn prune_parts(&self) -> StoreResult<()> {
        if self.has_locked_pages()? {
            return Ok(());
        }
        prune_parts(self.sql)
    }

    fn keep_only(&self, generation: i64) -> StoreResult<()> {
        self.execute("DELETE FROM cache WHERE generation < ?1 OR generation > ?1", [generation])
            .map(drop)
    }
}

/// Deletes the parts and titles of assignments that are neither in the cache nor still to be sent.
pub(super) fn prune_parts(sql: &Connection) -> StoreResult<()> {
    let kept = "SELECT id FROM outbox UNION SELECT id FROM journal WHERE is_due = 1
                UNION SELECT id FROM cache WHERE generation IN (SELECT MIN(generation) FROM cache
                UNION SELECT MAX(generation) FROM cache) AND kind = ?1";
    for table in ["parts", "titles"] {
        sql.execute(
            &format!("DELETE FROM {table} WHERE assignment NOT IN ({kept})"),
            [AssignmentEntry::KIND],
        )?;
    }
    Ok(())
}
