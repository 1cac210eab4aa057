//! The one queue of edits and requests, in the order that they were made.
//!
//! It is read whole into memory and checked against a sealed tally, so that damage which hides a row is
//! noticed. Every change goes through [`Tx::save`] or [`Tx::remove_item`], to the file and to memory.

use std::collections::BTreeMap;

use rusqlite::Row;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Tx;
use super::database::Mode;
use super::error::{StoreError, StoreResult};
use super::item::{Item, Stage};
use super::queue::{Category, Entry, Queue};
use super::singletons::Singleton;

/// The columns that [`Tx::read_item`] takes, and then the position.
pub(super) const COLUMNS: &str =
    "sealed, COALESCE(former_position, position), id, is_request, stage, position";

#[derive(Serialize, Deserialize)]
pub(super) struct Tally {
    rows: usize,
    pub(super) unsent: u32,
}

impl Singleton for Tally {
    const NAME: &str = "outbox_tally";
}

fn context(position: i64, id: Uuid, is_request: bool, stage: u8) -> Vec<u8> {
    let context = if is_request {
        format!("request {position} {id} {stage}")
    } else {
        format!("outbox {position} {id} {}", stage != Stage::Pending as u8)
    };
    context.into_bytes()
}

impl Tx<'_> {
    pub(super) fn load_outbox(&mut self) -> StoreResult<()> {
        let select = format!("SELECT {COLUMNS}, sealed_for_server FROM outbox");
        let mut queue = Queue::default();
        self.all(&select, [], |row| {
            let for_server = row.get_ref(6)?.as_blob_or_null()?;
            let is_sealed_for_server = for_server.is_some_and(|it| self.is_for_this_session(it));
            queue.insert(row.get(5)?, Entry { item: self.read_item(row)?, is_sealed_for_server });
            Ok(())
        })?;
        let (tally, rows) = (self.get::<Tally>()?, queue.rows());
        if tally.as_ref().is_some_and(|tally| tally.rows != rows) {
            return Err(StoreError::Damaged);
        }
        queue.is_unsettled = (tally.is_none() && rows > 0) || queue.first_to_seal().is_some();
        self.memo.outbox = queue;
        Ok(())
    }

    pub(super) fn read_item(&self, row: &Row) -> rusqlite::Result<Item> {
        let is_request = row.get(3)?;
        let context = context(row.get(1)?, row.get(2)?, is_request, row.get(4)?);
        if is_request {
            self.open(&context, row).map(Item::Request)
        } else {
            self.open(&context, row).map(Item::Edit)
        }
    }

    /// Oldest first.
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.memo.outbox.items()
    }

    pub fn item(&self, id: Uuid) -> Option<&Item> {
        self.memo.outbox.get(id).map(|entry| &entry.item)
    }

    /// Whether the locked phone can send it.
    pub fn is_sealed_for_server(&self, id: Uuid) -> bool {
        self.memo.outbox.get(id).is_some_and(|entry| entry.is_sealed_for_server)
    }

    pub fn count(&self, stage: Stage) -> u32 {
        self.memo.outbox.count(|it| it.stage == stage)
    }

    /// For each organisation that has any, how many items and drafts are not delivered.
    pub fn unsent_work(&self) -> StoreResult<BTreeMap<Uuid, u32>> {
        self.unsent_work_of(|_| true)
    }

    pub(super) fn unsent_work_of(
        &self,
        is_counted: fn(&Category) -> bool,
    ) -> StoreResult<BTreeMap<Uuid, u32>> {
        let mut counts = self.count_drafts()?;
        for (category, count) in self.memo.outbox.counts() {
            if let Some(organization) = category.organization
                && category.stage.is_unsent()
                && is_counted(category)
            {
                *counts.entry(organization).or_default() += count;
            }
        }
        Ok(counts)
    }

    /// Stores an item where it already is, or else last.
    pub(super) fn save(&mut self, item: Item) -> StoreResult<()> {
        let (id, is_request, stage) = (item.id(), item.as_request().is_some(), item.stage() as u8);
        let position = self.memo.outbox.position_for(id);
        let sealed = self.seal(&context(position, id, is_request, stage), &item)?;
        self.execute(
            "REPLACE INTO outbox (position, id, is_request, stage, sealed) VALUES (?1, ?2, ?3, ?4, ?5)",
            (position, id, is_request, stage, sealed),
        )?;
        self.memo.outbox.insert(position, Entry { item, is_sealed_for_server: false });
        Ok(())
    }

    pub(super) fn set_sealed_for_server(&mut self, id: Uuid, sealed: &[u8]) -> StoreResult<()> {
        let update =
            "UPDATE outbox SET sealed_for_server = ?2, handed_over = NULL WHERE position = ?1";
        self.change_one(update, (self.memo.outbox.position_for(id), sealed))?;
        if let Some((position, item)) = self.memo.outbox.remove(id) {
            self.memo.outbox.insert(position, Entry { item, is_sealed_for_server: true });
        }
        Ok(())
    }

    pub(super) fn remove_item(&mut self, id: Uuid) -> StoreResult<Option<Item>> {
        if self.item(id).is_some() {
            self.change_one(
                "DELETE FROM outbox WHERE position = ?1",
                [self.memo.outbox.position_for(id)],
            )?;
        }
        Ok(self.memo.outbox.remove(id).map(|(_, item)| item))
    }

    /// Removes an item that will never be delivered, with all that belongs to it.
    pub fn dismiss(&mut self, id: Uuid) -> StoreResult<()> {
        if self.request(id).is_some() {
            return self.remove_request(id);
        }
        self.remove_edit(id)?;
        self.prune_parts()
    }

    /// Whether the next write has something to bring up to date, as after an upgrade or a new sign-in.
    pub fn is_unsettled(&self) -> bool {
        self.memo.outbox.is_unsettled
    }

    /// Ends each transaction.
    pub(super) fn settle_outbox(&mut self) -> StoreResult<()> {
        if self.mode == Mode::Read || !self.is_unsettled() {
            return Ok(());
        }
        // Format 2 queued push tokens, which are none of the person's work, and now go with any sync.
        while let Some(id) = self.memo.outbox.first_push_token() {
            self.remove_edit(id)?;
        }
        self.seal_for_server()?;
        let queue = &self.memo.outbox;
        self.put(&Tally { rows: queue.rows(), unsent: queue.count(|it| it.stage.is_unsent()) })?;
        self.memo.outbox.is_unsettled = false;
        Ok(())
    }
}
