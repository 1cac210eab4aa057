//! The one queue of edits and requests, in the order that they were made.
//!
//! It is read whole into memory and checked against a sealed tally, so that damage which hides a row is
//! noticed. Every change goes through [`Tx::save`] or [`Tx::remove_item`], to the file and to memory.

use std::collections::{BTreeMap, HashMap};

use meander_domain::Command;
use rusqlite::Row;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Tx;
use super::database::Mode;
use super::error::{StoreError, StoreResult};
use super::item::{Item, Stage};
use super::singletons::Singleton;

/// The columns that [`Tx::read_item`] takes, and then the position.
pub(super) const COLUMNS: &str =
    "sealed, COALESCE(former_position, position), id, is_request, stage, position";

#[derive(Default)]
pub(super) struct Outbox {
    entries: BTreeMap<i64, Entry>,
    positions: HashMap<Uuid, i64>,
    /// Whether the tally, or what is sealed for the server, has yet to follow a change.
    pub(super) is_unsettled: bool,
}

struct Entry {
    item: Item,
    is_sealed_for_server: bool,
}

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
        let entries = self.all(&select, [], |row| {
            let for_server = row.get_ref(6)?.as_blob_or_null()?;
            let is_sealed_for_server = for_server.is_some_and(|it| self.is_for_this_session(it));
            Ok((row.get(5)?, Entry { item: self.read_item(row)?, is_sealed_for_server }))
        })?;
        let entries = BTreeMap::from_iter(entries);
        let tally = self.get::<Tally>()?;
        if tally.as_ref().is_some_and(|tally| tally.rows != entries.len()) {
            return Err(StoreError::Damaged);
        }
        let lacks_tally = tally.is_none() && !entries.is_empty();
        let positions = entries.iter().map(|(position, it)| (it.item.id(), *position)).collect();
        self.memo.outbox = Outbox { entries, positions, is_unsettled: false };
        self.memo.outbox.is_unsettled = lacks_tally || self.has_edits_to_seal();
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
        self.memo.outbox.entries.values().map(|entry| &entry.item)
    }

    pub fn item(&self, id: Uuid) -> Option<&Item> {
        self.entry(id).map(|entry| &entry.item)
    }

    /// Whether the locked phone can send it.
    pub fn is_sealed_for_server(&self, id: Uuid) -> bool {
        self.entry(id).is_some_and(|entry| entry.is_sealed_for_server)
    }

    fn entry(&self, id: Uuid) -> Option<&Entry> {
        let Outbox { entries, positions, .. } = &self.memo.outbox;
        entries.get(positions.get(&id)?)
    }

    pub fn count(&self, stage: Stage) -> u32 {
        self.items().filter(|item| item.stage() == stage).count() as u32
    }

    /// For each organisation that has any, how many items and drafts are not delivered. The items that
    /// are `on_their_way` are left out.
    pub fn unsent_work(
        &self,
        on_their_way: impl Fn(Uuid) -> bool,
    ) -> StoreResult<BTreeMap<Uuid, u32>> {
        let mut counts = self.count_drafts()?;
        for item in self.items().filter(|item| item.is_unsent()) {
            if let Some(organization) = item.organization().filter(|_| !on_their_way(item.id())) {
                *counts.entry(organization).or_default() += 1;
            }
        }
        Ok(counts)
    }

    /// Stores an item where it already is, or else last.
    pub(super) fn save(&mut self, item: Item) -> StoreResult<()> {
        let Outbox { entries, positions, .. } = &self.memo.outbox;
        let (id, is_request, stage) = (item.id(), item.as_request().is_some(), item.stage() as u8);
        let next = entries.last_key_value().map_or(1, |(last, _)| last + 1);
        let position = positions.get(&id).copied().unwrap_or(next);
        let sealed = self.seal(&context(position, id, is_request, stage), &item)?;
        self.execute(
            "REPLACE INTO outbox (position, id, is_request, stage, sealed) VALUES (?1, ?2, ?3, ?4, ?5)",
            (position, id, is_request, stage, sealed),
        )?;
        let outbox = &mut self.memo.outbox;
        outbox.entries.insert(position, Entry { item, is_sealed_for_server: false });
        outbox.positions.insert(id, position);
        outbox.is_unsettled = true;
        Ok(())
    }

    pub(super) fn set_sealed_for_server(&mut self, id: Uuid, sealed: &[u8]) -> StoreResult<()> {
        let Some(&position) = self.memo.outbox.positions.get(&id) else { return Ok(()) };
        let update =
            "UPDATE outbox SET sealed_for_server = ?2, handed_over = NULL WHERE position = ?1";
        self.change_one(update, (position, sealed))?;
        self.memo.outbox.entries.entry(position).and_modify(|it| it.is_sealed_for_server = true);
        Ok(())
    }

    pub(super) fn remove_item(&mut self, id: Uuid) -> StoreResult<Option<Item>> {
        let Some(&position) = self.memo.outbox.positions.get(&id) else { return Ok(None) };
        self.change_one("DELETE FROM outbox WHERE position = ?1", [position])?;
        let outbox = &mut self.memo.outbox;
        outbox.positions.remove(&id);
        outbox.is_unsettled = true;
        Ok(outbox.entries.remove(&position).map(|entry| entry.item))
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
        let pushes =
            self.edits().filter(|it| matches!(it.submission.command, Command::RegisterPush(_)));
        for id in Vec::from_iter(pushes.map(|it| it.submission.id)) {
            self.remove_edit(id)?;
        }
        self.seal_for_server()?;
        let unsent = self.items().filter(|item| item.is_unsent()).count() as u32;
        self.put(&Tally { rows: self.memo.outbox.entries.len(), unsent })?;
        self.memo.outbox.is_unsettled = false;
        Ok(())
    }
}
