//! The server's rows, and how a page changes them.

use meander_domain::wire::{AssignmentEntry, Page, RosterEntry};
use meander_domain::{OrgUnit, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use uuid::Uuid;

use super::{Bookmark, Tx, parts};

pub trait Cached: Serialize + DeserializeOwned {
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

impl Cached for RosterEntry {
    const KIND: u8 = 3;
    fn id(&self) -> Uuid {
        self.id
    }
}

fn context<T: Cached>(generation: i64, id: Uuid) -> Vec<u8> {
    [b"cache", &generation.to_be_bytes()[..], &[T::KIND], id.as_bytes()].concat()
}

impl Tx<'_> {
    /// Every row of a kind, in the order of their ids.
    pub fn cached<T: Cached>(&self) -> Result<Vec<T>> {
        let shown = self.bookmark()?.shown;
        let select = "SELECT sealed, id FROM cache WHERE generation = ?1 AND kind = ?2";
        self.all(select, (shown, T::KIND), |row| self.open(&context::<T>(shown, row.get(1)?), row))
    }

    pub fn find<T: Cached>(&self, id: Uuid) -> Result<Option<T>> {
        let shown = self.bookmark()?.shown;
        let select = "SELECT sealed FROM cache WHERE generation = ?1 AND kind = ?2 AND id = ?3";
        self.one(select, (shown, T::KIND, id), |row| self.open(&context::<T>(shown, id), row))
    }

    fn store<T: Cached>(&self, generation: i64, rows: &[T]) -> Result<()> {
        rows.iter().try_for_each(|row| {
            let sealed = self.seal(&context::<T>(generation, row.id()), row)?;
            self.execute(
                "REPLACE INTO cache VALUES (?1, ?2, ?3, ?4)",
                (generation, T::KIND, row.id(), sealed),
            )
            .map(drop)
        })
    }

    /// Applies a page, and moves `bookmark` past it. The caller stores that, in this transaction.
    pub fn apply(&mut self, page: &Page, bookmark: &mut Bookmark) -> Result<()> {
        if !page.is_empty() {
            self.touch();
        }
        if let Some(reload) = &page.reload {
            self.keep_only(bookmark.shown)?;
            (bookmark.filling, bookmark.loaded, bookmark.expected) =
                (bookmark.shown + 1, 0, reload.members);
        }
        if let Some(account) = &page.account {
            self.put_account(account)?;
        }
        let generation = bookmark.filling;
        self.store(generation, &page.units)?;
        self.store(generation, &page.assignments)?;
        self.store(generation, &page.members)?;
        for id in &page.removed {
            let delete = "DELETE FROM cache WHERE generation = ?1 AND kind = ?2 AND id = ?3";
            self.execute(delete, (generation, RosterEntry::KIND, id))?;
        }

        if generation == bookmark.shown {
            self.memo
                .roster
                .iter_mut()
                .for_each(|roster| roster.update(&page.members, &page.removed));
        } else if page.has_more {
            bookmark.loaded += page.members.len() as u32;
        } else {
            self.keep_only(generation)?;
            parts::prune(self.sql)?;
            (bookmark.shown, self.memo.roster) = (generation, None);
            self.touch();
        }
        (bookmark.cursor, bookmark.library) =
            (Some(page.cursor.clone()), Bookmark::LIBRARY.to_owned());
        Ok(())
    }

    fn keep_only(&self, generation: i64) -> Result<()> {
        self.execute("DELETE FROM cache WHERE generation < ?1 OR generation > ?1", [generation])
            .map(drop)
    }
}
