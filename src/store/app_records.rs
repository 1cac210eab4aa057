//! The app's own records. Each is a sealed row whose id is a keyed hash of its name, so reading one takes
//! one lookup however many there are. A [`Tree`] of the names lists them, and shows when a row is missing.

use std::collections::BTreeMap;
use std::fmt;

use meander_domain::crypto::Bytes;
use meander_domain::{Limit, MeanderError, Result};
use ring::hmac;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Tx;
use super::blocks::Blocks;
use super::error::{StoreError, StoreResult};
use super::singletons::Singleton;
use super::tree::Tree;

const MOST_IN_A_PAGE: usize = 1000;
const MOST_PAGE_BYTES: usize = 8 << 20;

/// A value that the app keeps for the person, in one organisation.
#[derive(Clone, PartialEq, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct AppRecord {
    /// What kind of record it is, such as `visits`. Up to 255 bytes.
    pub collection: String,
    /// Its name in that collection. Up to 255 bytes.
    pub key: String,
    /// Up to 1 MB, in a format that the app chooses.
    pub value: Vec<u8>,
    /// Whether it is unfinished work, which signing out and leaving ask about.
    #[uniffi(default)]
    pub is_draft: bool,
}

impl AppRecord {
    /// A record that is no draft.
    pub fn new(
        collection: impl Into<String>,
        key: impl Into<String>,
        value: impl Into<Vec<u8>>,
    ) -> Self {
        Self {
            collection: collection.into(),
            key: key.into(),
            value: value.into(),
            is_draft: false,
        }
    }

    /// The same record as a draft.
    pub fn draft(self) -> Self {
        Self { is_draft: true, ..self }
    }
}

impl fmt::Debug for AppRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AppRecord").field("is_draft", &self.is_draft).finish_non_exhaustive()
    }
}

/// Records of one collection, in the order of their keys' bytes.
#[derive(Clone, Default, PartialEq, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct RecordPage {
    /// The records.
    pub records: Vec<AppRecord>,
    /// The key to ask for the next page `after`, if there is one.
    pub next: Option<String>,
}

impl fmt::Debug for RecordPage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordPage").field("records", &self.records).finish_non_exhaustive()
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct RecordIndex {
    /// From each name to its [`Slot`].
    tree: Tree,
    pub(super) count: u32,
    bytes: usize,
    /// By organisation.
    drafts: BTreeMap<Uuid, u32>,
}

impl Singleton for RecordIndex {
    const NAME: &str = "record_index";
}

/// A record's organisation, its collection with its length first, and its key.
type RecordName = Vec<u8>;

fn name_of(organization: Uuid, collection: &str, key: &str) -> Result<RecordName> {
    Limit::RecordName.check(collection.len().max(key.len()))?;
    Ok([
        &organization.as_bytes()[..],
        &[collection.len() as u8],
        collection.as_bytes(),
        key.as_bytes(),
    ]
    .concat())
}

/// The bound after every name that begins with `prefix`. No text has the byte 255.
fn end_of(prefix: &[u8]) -> Vec<u8> {
    [prefix, &[u8::MAX; 2]].concat()
}

pub(super) struct Content {
    value: Bytes,
    is_draft: bool,
}

/// What a record counts towards: its size, and whether it is a draft.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Slot(usize, bool);

fn context(row: i64, is_draft: bool) -> Vec<u8> {
    format!("app record {row} {is_draft}").into_bytes()
}

impl Tx<'_> {
    pub fn record(
        &self,
        organization: Uuid,
        collection: &str,
        key: &str,
    ) -> StoreResult<Option<AppRecord>> {
        let name = name_of(organization, collection, key)?;
        match self.find_record(&name, collection, key)? {
            None if self.slot(self.record_index()?.tree, &name)?.is_some() => {
                Err(StoreError::Damaged)
            }
            found => Ok(found),
        }
    }

    pub fn records(
        &self,
        organization: Uuid,
        collection: &str,
        limit: u32,
        after: Option<&str>,
    ) -> StoreResult<RecordPage> {
        let prefix = name_of(organization, collection, "")?;
        let (start, end) =
            (name_of(organization, collection, after.unwrap_or_default())?, end_of(&prefix));
        let mut cursor = self.record_index()?.tree.cursor(self.record_blocks())?;
        cursor.skip(&[&start[..], &[0]].concat(), u32::MAX)?;

        let (mut page, mut bytes) = (RecordPage::default(), 0);
        while let Some((name, _)) = cursor.next(&end)? {
            if page.records.len() == (limit as usize).clamp(1, MOST_IN_A_PAGE)
                || bytes >= MOST_PAGE_BYTES
            {
                page.next = page.records.last().map(|last| last.key.clone());
                break;
            }
            let key = String::from_utf8_lossy(&name[prefix.len()..]);
            let record = self.find_record(name, collection, &key)?.ok_or(StoreError::Damaged)?;
            bytes += record.value.len();
            page.records.push(record);
        }
        Ok(page)
    }

    pub fn put_record(&mut self, organization: Uuid, record: &AppRecord) -> StoreResult<()> {
        let AppRecord { collection, key, value, is_draft } = record;
        if collection.is_empty() || key.is_empty() {
            return Err(MeanderError::invalid("a record needs a collection and a key").into());
        }
        Limit::Record.check(value.len())?;
        let content = Content { value: value.as_slice().into(), is_draft: *is_draft };
        self.change_records([(name_of(organization, collection, key)?, Some(content))])?;
        let bytes = self.record_bytes()?;
        Limit::Records.check(bytes)?;
        self.evict_fetched(bytes)
    }

    pub fn delete_record(
        &mut self,
        organization: Uuid,
        collection: &str,
        key: &str,
    ) -> StoreResult<()> {
        self.change_records([(name_of(organization, collection, key)?, None)])
    }

    pub(super) fn delete_records_of(&mut self, organization: Uuid) -> StoreResult<()> {
        let mut cursor = self.record_index()?.tree.cursor(self.record_blocks())?;
        cursor.skip(organization.as_bytes(), u32::MAX)?;
        let mut removals = Vec::new();
        while let Some((name, _)) = cursor.next(&end_of(organization.as_bytes()))? {
            removals.push((name.to_vec(), None));
        }
        if removals.is_empty() { Ok(()) } else { self.change_records(removals) }
    }

    pub(super) fn count_drafts(&self) -> StoreResult<BTreeMap<Uuid, u32>> {
        Ok(self.record_index()?.drafts)
    }

    pub fn record_bytes(&self) -> StoreResult<usize> {
        Ok(self.record_index()?.bytes)
    }

    /// Stores each record that has content, and deletes the others.
    pub(super) fn change_records(
        &mut self,
        changes: impl IntoIterator<Item = (RecordName, Option<Content>)>,
    ) -> StoreResult<()> {
        let mut index = self.record_index()?;
        let drafts_before = index.drafts.clone();
        let mut slots = BTreeMap::new();
        for (name, content) in changes {
            let organization =
                name.first_chunk().copied().map(Uuid::from_bytes).unwrap_or_default();
            let drafts = index.drafts.entry(organization).or_default();
            let row = self.row_of(&name);
            if let Some(Slot(bytes, is_draft)) = self.slot(index.tree, &name)? {
                self.change_one("DELETE FROM app_records WHERE id = ?1", [row])?;
                (index.count, index.bytes) = (index.count - 1, index.bytes - bytes);
                *drafts -= u32::from(is_draft);
            }
            let mut slot = Vec::new();
            if let Some(content) = content {
                let bytes = name.len() + content.value.len();
                (index.count, index.bytes) = (index.count + 1, index.bytes + bytes);
                *drafts += u32::from(content.is_draft);
                self.insert_row(row, &name, &content)?;
                slot = serde_json::to_vec(&Slot(bytes, content.is_draft))
                    .map_err(MeanderError::internal)?;
            }
            slots.insert(name, slot);
        }
        index.drafts.retain(|_, count| *count > 0);
        index.tree = index.tree.change(self.record_blocks(), &mut slots.into_iter())?;
        // The report for the server counts drafts.
        self.memo.outbox.is_unsettled |= index.drafts != drafts_before;
        self.put(&index)
    }

    /// The row has the name too, so that the tree can be made anew after damage.
    fn insert_row(
        &self,
        row: i64,
        name: &[u8],
        Content { value, is_draft }: &Content,
    ) -> StoreResult<()> {
        let plain = Bytes::from([&(name.len() as u16).to_be_bytes(), name, value].concat());
        let sealed = self.cipher.seal(&context(row, *is_draft), &plain)?;
        self.execute("INSERT INTO app_records VALUES (?1, ?2, ?3)", (row, is_draft, sealed))
            .map(drop)
    }

    pub(super) fn record_row(&self, row: i64) -> StoreResult<Option<(RecordName, Content)>> {
        let found =
            self.one("SELECT sealed, is_draft FROM app_records WHERE id = ?1", [row], |it| {
                let is_draft = it.get(1)?;
                Ok((self.open_bytes(&context(row, is_draft), it)?, is_draft))
            })?;
        let split = |(plain, is_draft): (Bytes, bool)| {
            let (length, rest) = plain.split_first_chunk()?;
            let (name, value) = rest.split_at_checked(u16::from_be_bytes(*length).into())?;
            Some((name.to_vec(), Content { value: value.into(), is_draft }))
        };
        found.map(|row| split(row).ok_or(StoreError::Damaged)).transpose()
    }

    /// Should two names ever share these 64 bits, storing the second fails and the first stays.
    fn row_of(&self, name: &[u8]) -> i64 {
        let hash = hmac::sign(self.record_key, name);
        hash.as_ref().first_chunk().copied().map_or(0, i64::from_be_bytes)
    }

    fn find_record(
        &self,
        name: &[u8],
        collection: &str,
        key: &str,
    ) -> StoreResult<Option<AppRecord>> {
        let found = self.record_row(self.row_of(name))?.filter(|(stored, _)| stored == name);
        Ok(found.map(|(_, Content { value, is_draft })| AppRecord {
            is_draft,
            ..AppRecord::new(collection, key, &*value)
        }))
    }

    fn slot(&self, tree: Tree, name: &[u8]) -> StoreResult<Option<Slot>> {
        let mut cursor = tree.cursor(self.record_blocks())?;
        cursor.skip(name, u32::MAX)?;
        Ok(cursor.next(&[name, &[0]].concat())?.map(|(_, slot)| read_slot(slot)).transpose()?)
    }

    /// Rows with no index are damage, and not an empty collection.
    fn record_index(&self) -> StoreResult<RecordIndex> {
        match self.get()? {
            Some(index) => Ok(index),
            None => match self.one("SELECT 1 FROM app_records LIMIT 1", [], |_| Ok(()))? {
                Some(()) => Err(StoreError::Damaged),
                None => Ok(RecordIndex::default()),
            },
        }
    }

    fn record_blocks(&self) -> Blocks<'_> {
        Blocks { tx: self, table: "record_blocks", label: b"record block" }
    }
}

fn read_slot(json: &[u8]) -> Result<Slot> {
    serde_json::from_slice(json).map_err(MeanderError::internal)
}
