//! The values that a store has one of.

use meander_domain::{Account, Result, Timestamp};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{StoreError, Tx};

pub trait Record: Serialize + DeserializeOwned {
    const NAME: &str;
}

/// The account as the server last confirmed it.
impl Record for Account {
    const NAME: &str = "account";
}

/// How far the sync has come. A whole store always has one.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct SyncState {
    pub cursor: Option<String>,
    /// The library that read the pages. A newer one may understand more of them, so it reloads.
    pub library: String,
    /// The generation of the cache that readers see.
    pub shown: i64,
    /// The generation that pages go into, which differs during a reload.
    pub filling: i64,
    /// How many members a reload has brought, and how many it may bring.
    pub loaded: u32,
    pub expected: u32,
    pub last_synced_at: Option<Timestamp>,

    pub recovery: Option<StoreRecovery>,
    /// The assignments that have expired by this device's clock, until the server has its say.
    #[serde(default)]
    pub expired_here: Vec<Uuid>,
}

impl Record for SyncState {
    const NAME: &str = "bookmark";
}

impl SyncState {
    pub const LIBRARY: &str = concat!(env!("CARGO_PKG_VERSION"), " format 2");

    /// Whether the cache is loaded, and no reload is due or under way.
    pub fn is_whole(&self) -> bool {
        self.cursor().is_some() && self.shown == self.filling
    }

    /// The cursor to ask with.
    pub fn cursor(&self) -> Option<String> {
        self.cursor.clone().filter(|_| self.library == Self::LIBRARY)
    }
}

/// Says that the store was damaged, and has been set aside and begun anew.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, uniffi::Record)]
#[non_exhaustive]
pub struct StoreRecovery {
    /// How many unsent edits could not be saved. None if not even their number could be read.
    pub lost_edits: Option<u32>,
}

impl StoreRecovery {
    pub(crate) fn new(lost_edits: Option<u32>) -> Self {
        Self { lost_edits }
    }
}

pub(super) fn context(name: &str) -> Vec<u8> {
    format!("records {name}").into_bytes()
}

impl Tx<'_> {
    pub fn get<R: Record>(&self) -> Result<Option<R>> {
        self.one("SELECT sealed FROM records WHERE name = ?1", [R::NAME], |row| {
            self.open(&context(R::NAME), row)
        })
    }

    pub fn put<R: Record>(&self, record: &R) -> Result<()> {
        self.execute(
            "REPLACE INTO records VALUES (?1, ?2)",
            (R::NAME, self.seal(&context(R::NAME), record)?),
        )
        .map(drop)
    }

    pub fn delete<R: Record>(&self) -> Result<()> {
        self.execute("DELETE FROM records WHERE name = ?1", [R::NAME]).map(drop)
    }

    pub fn sync_state(&self) -> Result<SyncState> {
        self.get()?.ok_or_else(|| self.fail(StoreError::Damaged))
    }

    pub fn put_account(&mut self, account: &Account) -> Result<()> {
        self.forget_replay();
        self.put(account)
    }
}
