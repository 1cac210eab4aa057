//! An account's database: the server's confirmed rows, and the outbox that is replayed on top.
//!
//! Every value is sealed under the vault key. The outbox and the replayed account are costly to open,
//! and are remembered in memory until another process changes the file.

mod app_records;
mod assignments;
mod avatars;
mod blocks;
mod cache;
mod database;
mod edits;
mod error;
mod fetched_answers;
mod hand_over;
mod item;
mod journal;
mod listings;
mod lock_file;
mod locked_pages;
mod member_entries;
mod member_query;
mod memberships;
mod outbox;
mod parts;
mod queue;
mod registry;
mod requests;
mod roster;
mod salvage;
mod sealed_store;
mod singletons;
mod titles;
mod tree;

use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU32, Ordering};

use meander_domain::crypto::{Bytes, Cipher};
use meander_domain::{Account, MeanderError, Result, Surface};
use parking_lot::Mutex;
use ring::hmac;
use rusqlite::types::FromSqlError;
use rusqlite::{Connection, Params, Row};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use app_records::{AppRecord, RecordPage};
pub use avatars::avatar_path;
use database::Mode;
pub use database::{IN_MEMORY, keep_in_memory};
pub use error::{StoreError, StoreResult};
pub use fetched_answers::FetchedHead;
pub use item::{AnswerHead, Edit, Item, QueuedRequest, Stage, Target, Upload};
pub use journal::LIFE as JOURNAL_LIFE;
pub use lock_file::HeldLock;
pub use member_query::{MemberPage, MemberQuery};
pub use registry::{Directory, FlowStage, LocalAccount, PendingFlow, ProviderPurpose, Registry};
pub use requests::AnswerContent;
pub use sealed_store::{SealedStore, WorkCounts};
pub use singletons::{Singleton, StoreRecovery, SyncState};

/// What an open store seals with.
pub struct StoreKeys {
    pub vault: Cipher,
    /// For what the locked phone hands to our server.
    pub server: Cipher,
    /// Turns the name of one of the app's records into its row's id.
    pub record_ids: hmac::Key,
}

pub struct Store {
    /// The open store, or the error that every call returns once the store has been closed.
    open: Mutex<Result<Unsealed>>,
    rebuilds: AtomicU32,
}

type Work<'a> = dyn FnMut(&mut Tx) -> StoreResult<()> + 'a;

struct Unsealed {
    file: SealedStore,
    keys: StoreKeys,
    surface: Surface,
    memo: Memo,
}

#[derive(Default)]
struct Memo {
    /// SQLite's count of other connections' commits. None until the outbox has been read.
    data_version: Option<i64>,
    /// Goes up whenever something that a query returns may have changed.
    revision: u64,
    /// The same, but for transactions that have said that they leave assignments as they are.
    assignments_revision: u64,
    outbox: queue::Queue,
    /// The confirmed account with the outbox on top, once it has been worked out.
    replayed: Option<Option<Account>>,
    recent_blocks: RefCell<blocks::RecentBlocks>,
}

impl Memo {
    fn forget(&mut self) {
        *self = Self {
            revision: self.revision + 1,
            assignments_revision: self.assignments_revision + 1,
            ..Self::default()
        };
    }
}

impl Store {
    pub fn open(path: PathBuf, keys: StoreKeys, surface: Surface) -> Result<Self> {
        let mut file = SealedStore::new(path);
        file.0.create().map_err(StoreError::into_public)?;
        let open = Mutex::new(Ok(Unsealed { file, keys, surface, memo: Memo::default() }));
        Ok(Self { open, rebuilds: AtomicU32::default() })
    }

    pub fn read<T>(&self, work: impl FnMut(&mut Tx) -> StoreResult<T>) -> Result<T> {
        self.run(Mode::Read, work)
    }

    pub fn write<T>(&self, work: impl FnMut(&mut Tx) -> StoreResult<T>) -> Result<T> {
        self.run(Mode::Write, work)
    }

    fn run<T>(&self, mode: Mode, mut work: impl FnMut(&mut Tx) -> StoreResult<T>) -> Result<T> {
        // `run_mending` is not generic, which keeps the binary small. So the result leaves through `outcome`.
        let mut outcome = None;
        self.run_mending(mode, &mut |tx| {
            outcome = Some(work(tx)?);
            Ok(())
        })?;
        outcome.ok_or_else(|| MeanderError::internal("a transaction had no outcome"))
    }

    /// Damage can show at any read. The store is then rebuilt, and `work` runs once more.
    fn run_mending(&self, mut mode: Mode, work: &mut Work) -> Result<()> {
        let mut store = self.open.lock();
        let store = store.as_mut().map_err(|closed| closed.clone())?;
        let mut retries = 0..2;
        loop {
            match store.transaction(mode, work) {
                Err(StoreError::Damaged) if retries.next().is_some() => {
                    store.rebuild()?;
                    self.rebuilds.fetch_add(1, Ordering::Relaxed);
                }
                Err(StoreError::MustWrite) => mode = Mode::Write,
                outcome => return outcome.map_err(StoreError::into_public),
            }
        }
    }

    /// How often this process has met damage.
    pub fn rebuilds(&self) -> u32 {
        self.rebuilds.load(Ordering::Relaxed)
    }

    /// A lock between processes, called `name`, unless another has it.
    pub fn try_lock(&self, name: &str) -> Result<Option<HeldLock>> {
        let store = self.open.lock();
        store.as_ref().map_err(Clone::clone)?.file.0.try_lock(name).map_err(StoreError::into_public)
    }

    /// Deletes the file that a recovery has set aside, if there is one.
    pub fn delete_damaged_copy(&self) -> Result<()> {
        let store = self.open.lock();
        store
            .as_ref()
            .map_err(Clone::clone)?
            .file
            .0
            .delete_damaged_copy()
            .map_err(StoreError::into_public)
    }

    /// Waits for the transaction under way, and lets go of the file until the next one.
    pub fn disconnect(&self) {
        if let Ok(store) = &mut *self.open.lock() {
            store.file.0.disconnect();
        }
    }

    /// Drops the key and all that was read with it. Later calls fail with `reason`.
    pub fn close(&self, reason: MeanderError) {
        *self.open.lock() = Err(reason);
    }

    /// As [`SealedStore::with_unsent`], and closes the store if `leave` succeeds.
    pub fn close_with_unsent(&self, leave: impl Fn(Option<u32>) -> Result<()>) -> Result<()> {
        let mut store = self.open.lock();
        let Unsealed { file, memo, .. } = store.as_mut().map_err(|closed| closed.clone())?;
        // This may open a new connection, which cannot tell what others wrote before it.
        memo.forget();
        file.with_unsent(leave)?;
        *store = Err(MeanderError::SignedOut);
        Ok(())
    }
}

impl Unsealed {
    fn transaction(&mut self, mode: Mode, work: &mut Work) -> StoreResult<()> {
        let Self { file: SealedStore(database), keys, surface, memo } = self;
        let mut has_written = false;
        let outcome = database.transaction_on_connection(mode, |sql, is_new_connection| {
            if is_new_connection {
                memo.forget();
            }
            let changes_before = sql.total_changes();
            let mut tx = Tx { mode, ..Tx::new(sql, keys, *surface, memo) };
            let outcome =
                tx.catch_up().and_then(|()| work(&mut tx)).and_then(|()| tx.settle_outbox());
            has_written = sql.total_changes() != changes_before;
            tx.memo.assignments_revision += u64::from(has_written && tx.may_touch_assignments);
            tx.memo.revision = tx.revision();
            outcome
        });
        if outcome.is_err() && has_written {
            memo.forget();
        }
        outcome
    }
}

/// A transaction. Its queries are in the files beside this one.
pub struct Tx<'a> {
    sql: &'a Connection,
    cipher: &'a Cipher,
    server_cipher: &'a Cipher,
    record_key: &'a hmac::Key,
    surface: Surface,
    memo: &'a mut Memo,
    mode: Mode,
    /// How many of the connection's changed rows are not this transaction's, or show on no screen.
    ignored_changes: Cell<u64>,
    may_touch_assignments: bool,
}

impl<'a> Tx<'a> {
    fn new(sql: &'a Connection, keys: &'a StoreKeys, surface: Surface, memo: &'a mut Memo) -> Self {
        Self {
            sql,
            cipher: &keys.vault,
            server_cipher: &keys.server,
            record_key: &keys.record_ids,
            surface,
            memo,
            mode: Mode::Write,
            ignored_changes: Cell::new(sql.total_changes()),
            may_touch_assignments: true,
        }
    }

    /// Starts the memo anew if another process has written.
    fn catch_up(&mut self) -> StoreResult<()> {
        let data_version = self.one("PRAGMA data_version", [], |row| row.get(0))?;
        if data_version != self.memo.data_version {
            self.memo.forget();
            self.load_outbox()?;
            self.memo.data_version = data_version;
        }
        Ok(())
    }

    /// In a read it fails, and the work is run again as a write.
    fn require_write(&self) -> StoreResult<()> {
        if self.mode == Mode::Read { Err(StoreError::MustWrite) } else { Ok(()) }
    }

    /// Differs whenever a query may have a new answer. SQLite counts the rows that were written.
    pub fn revision(&self) -> u64 {
        self.memo.revision + (self.sql.total_changes() - self.ignored_changes.get())
    }

    /// Differs whenever an assignment may have something new to report, to fetch or to pass on.
    pub fn assignments_revision(&self) -> u64 {
        self.memo.assignments_revision
    }

    /// Says that this transaction cannot cause that, which spares the next sync from reading every assignment.
    pub fn leave_assignments_alone(&mut self) {
        self.may_touch_assignments = false;
    }

    /// Runs a write that every sync makes and no query shows, so that it wakes no observer.
    fn unobserved<T>(&self, write: impl FnOnce() -> T) -> T {
        let (before, ignored) = (self.sql.total_changes(), self.ignored_changes.get());
        let outcome = write();
        self.ignored_changes.set(ignored + self.sql.total_changes() - before);
        outcome
    }

    /// Changes a row that must be there.
    fn change_one(&self, sql: &str, params: impl Params) -> StoreResult<()> {
        if self.execute(sql, params)? == 1 { Ok(()) } else { Err(StoreError::Damaged) }
    }

    fn execute(&self, sql: &str, params: impl Params) -> StoreResult<usize> {
        Ok(self.sql.prepare_cached(sql)?.execute(params)?)
    }

    fn all<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnMut(&Row) -> rusqlite::Result<T>,
    ) -> StoreResult<Vec<T>> {
        Ok(self.sql.prepare_cached(sql)?.query_map(params, read).and_then(Iterator::collect)?)
    }

    fn one<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnMut(&Row) -> rusqlite::Result<T>,
    ) -> StoreResult<Option<T>> {
        Ok(self.all(sql, params, read)?.pop())
    }

    fn seal(&self, context: &[u8], value: &impl Serialize) -> StoreResult<Vec<u8>> {
        Ok(seal_json(self.cipher, context, value)?)
    }

    /// Opens the sealed value in a row's first column.
    fn open<T: DeserializeOwned>(&self, context: &[u8], row: &Row) -> rusqlite::Result<T> {
        Ok(serde_json::from_slice(&self.open_bytes(context, row)?)
            .map_err(|_| FromSqlError::InvalidType)?)
    }

    fn open_bytes(&self, context: &[u8], row: &Row) -> rusqlite::Result<Bytes> {
        Ok(self
            .cipher
            .open(context, row.get_ref(0)?.as_blob()?)
            .ok_or(FromSqlError::InvalidType)?)
    }
}

pub fn seal_json(cipher: &Cipher, context: &[u8], value: &impl Serialize) -> Result<Vec<u8>> {
    cipher.seal(context, &Bytes::from(serde_json::to_vec(value).map_err(MeanderError::internal)?))
}

pub fn open_json<T: DeserializeOwned>(cipher: &Cipher, context: &[u8], sealed: &[u8]) -> Option<T> {
    serde_json::from_slice(&cipher.open(context, sealed)?).ok()
}
