//! The values that a store has one of.

use meander_domain::{Account, Timestamp};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::error::StoreResult;
use super::{StoreError, Tx};

pub trait Singleton: Serialize + DeserializeOwned {
    const NAME: &str;
    /// Whether an observed query may show it.
    const IS_OBSERVED: bool = true;
}

/// The account as the server last confirmed it.
impl Singleton for Account {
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

impl Singleton for SyncState {
    const NAME: &str = "bookmark";
    const IS_OBSERVED: bool = false;
}

impl SyncState {
    pub const LIBRARY: &str = concat!(env!("CARGO_PKG_VERSION"), " format 3");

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
    /// How many unsent edits and requests could not be saved. None if not even their number could be read.
    pub lost_edits: Option<u32>,
    /// The same for the app's records.
    #[serde(default = "none_lost")]
    #[uniffi(default = Some(0))]
    pub lost_records: Option<u32>,
}

fn none_lost() -> Option<u32> {
    Some(0)
}

impl StoreRecovery {
    pub(crate) fn new(lost_edits: Option<u32>, lost_records: Option<u32>) -> Self {
        Self { lost_edits, lost_records }
    }

    /// This with an `earlier` one that the person has not been told of.
    pub(crate) fn after(self, earlier: Option<Self>) -> Self {
        let Some(earlier) = earlier else { return self };
        let sum = |one: Option<u32>, other: Option<u32>| Some(one? + other?);
        Self::new(
            sum(self.lost_edits, earlier.lost_edits),
            sum(self.lost_records, earlier.lost_records),
        )
    }
}

pub(super) fn context(name: &str) -> Vec<u8> {
    format!("records {name}").into_bytes()
}

impl Tx<'_> {
    pub fn get<S: Singleton>(&self) -> StoreResult<Option<S>> {
        self.one("SELECT sealed FROM singletons WHERE name = ?1", [S::NAME], |row| {
            self.open(&context(S::NAME), row)
        })
    }

    pub fn put<S: Singleton>(&self, value: &S) -> StoreResult<()> {
        let row = (S::NAME, self.seal(&context(S::NAME), value)?);
        let write = || self.execute("REPLACE INTO singletons VALUES (?1, ?2)", row).map(drop);
        if S::IS_OBSERVED { write() } else { self.unobserved(write) }
    }

    pub fn delete<S: Singleton>(&self) -> StoreResult<()> {
        self.execute("DELETE FROM singletons WHERE name = ?1", [S::NAME]).map(drop)
    }

    pub fn sync_state(&self) -> StoreResult<SyncState> {
        self.get()?.ok_or(StoreError::Damaged)
    }
}
