//! An account's database: the server's confirmed rows, and the outbox that is replayed on top.
//!
//! Every value is sealed under the vault key. The replayed account is costly to open, and is
//! remembered in memory until this or another process changes what it came from.

mod avatars;
mod cache;
mod database;
mod error;
mod fetched;
mod journal;
mod listings;
mod member_query;
mod outbox;
mod parts;
mod records;
mod registry;
mod requests;
mod roster;
mod salvage;
mod titles;
mod tree;

use std::cell::Cell;
use std::path::PathBuf;

use meander_domain::crypto::{Bytes, Cipher};
use meander_domain::{MeanderError, Result, Surface};
use parking_lot::Mutex;
use rusqlite::{Connection, Params, Row};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use avatars::avatar_path;
use database::{Database, Mode};
pub use database::{IN_MEMORY, keep_in_memory};
use error::{StoreError, StoreResult};
pub use journal::LIFE as JOURNAL_LIFE;
pub use member_query::{MemberPage, MemberQuery};
pub use outbox::{Edit, EditCounts, Upload};
pub use records::{Record, StoreRecovery, SyncState};
pub use registry::{LocalAccount, PendingVisit, Registry, VisitStage};
pub use requests::{AnswerHead, QueuedRequest, Stage, Target};
use rusqlite::types::FromSqlError;

const MIGRATIONS: &[&str] = &[
    include_str!("migrations/account/0001_store.sql"),
    include_str!("migrations/account/0002_journal.sql"),
    include_str!("migrations/account/0003_app_work.sql"),
];

/// An account's file without its key: all that can be done while it is locked.
pub struct SealedStore(Database);

impl SealedStore {
    pub fn new(path: PathBuf) -> Self {
        Self(Database::new(path, MIGRATIONS))
    }

    pub fn count_edits(&mut self) -> Result<EditCounts> {
        if self.0.exists() {
            Ok(self.0.transaction(Mode::Read, outbox::count)?)
        } else {
            Ok(EditCounts::default())
        }
    }

    /// Runs `leave` with the count of unsent edits, if it can be read, while no edit can be added.
    pub fn with_unsent<T>(&mut self, leave: impl Fn(Option<u32>) -> Result<T>) -> Result<T> {
        if !self.0.exists() {
            return leave(Some(0));
        }
        match self.0.transaction(Mode::Write, |sql| Ok(leave(Some(outbox::count(sql)?.pending))?)) {
            Err(StoreError::Damaged) => {
                leave(self.0.open_damaged().and_then(|sql| Some(outbox::count(&sql).ok()?.pending)))
            }
            outcome => Ok(outcome?),
        }
    }

    /// Deletes all that the server sent. The outbox stays with its ciphertexts, and so does the
    /// journal if a restore may be what ended the session.
    pub fn wipe(&mut self, may_be_restored: bool) -> Result<()> {
        self.0.delete_damaged_copy()?;
        Ok(self.0.transaction(Mode::Write, |sql| {
            sql.execute_batch(
                "DELETE FROM cache; DELETE FROM blocks; DELETE FROM fetched; DELETE FROM avatars;
                 DELETE FROM records WHERE name IN ('account', 'listings', 'token')",
            )?;
            sql.execute("UPDATE journal SET is_due = ?1", [may_be_restored])?;
            cache::prune_parts(sql)
        })?)
    }

    pub fn delete(mut self) -> Result<()> {
        Ok(self.0.delete()?)
    }
}

pub struct Store(Mutex<Result<Unsealed>>);

type Work<'a> = dyn FnMut(&mut Tx) -> Result<()> + 'a;

struct Unsealed {
    file: SealedStore,
    cipher: Cipher,
    surface: Surface,
    memo: Memo,
}

#[derive(Default)]
struct Memo {
    /// SQLite's count of other connections' commits.
    data_version: i64,
    /// Goes up whenever something that a query returns may have changed.
    revision: u64,
    replayed: Option<outbox::Replayed>,
    last_page: roster::LastPage,
}

impl Memo {
    fn forget(&mut self) {
        *self = Self {
            revision: self.revision + 1,
            data_version: self.data_version,
            ..Self::default()
        };
    }
}

impl Store {
    pub fn open(path: PathBuf, cipher: Cipher, surface: Surface) -> Result<Self> {
        let mut file = SealedStore::new(path);
        file.0.create()?;
        Ok(Self(Mutex::new(Ok(Unsealed { file, cipher, surface, memo: Memo::default() }))))
    }

    pub fn read<T>(&self, work: impl FnMut(&mut Tx) -> Result<T>) -> Result<T> {
        self.run(Mode::Read, work)
    }

    pub fn write<T>(&self, work: impl FnMut(&mut Tx) -> Result<T>) -> Result<T> {
        self.run(Mode::Write, work)
    }

    fn run<T>(&self, mode: Mode, mut work: impl FnMut(&mut Tx) -> Result<T>) -> Result<T> {
        // The outcome goes round the transaction, whose code is then compiled only once.
        let mut outcome = None;
        self.run_mending(mode, &mut |tx| {
            outcome = Some(work(tx)?);
            Ok(())
        })?;
        outcome.ok_or_else(|| MeanderError::internal("a transaction had no outcome"))
    }

    /// Damage can show at any read. The store is then rebuilt, and `work` runs once more.
    fn run_mending(&self, mode: Mode, work: &mut Work) -> Result<()> {
        let mut store = self.0.lock();
        let store = store.as_mut().map_err(|closed| closed.clone())?;
        match store.transaction(mode, work) {
            Err(StoreError::Damaged) => {
                store.rebuild()?;
                Ok(store.transaction(mode, work)?)
            }
            Err(StoreError::MustWrite) => Ok(store.transaction(Mode::Write, work)?),
            outcome => Ok(outcome?),
        }
    }

    /// Deletes the file that a recovery has set aside, if there is one.
    pub fn delete_damaged_copy(&self) -> Result<()> {
        let store = self.0.lock();
        Ok(store.as_ref().map_err(Clone::clone)?.file.0.delete_damaged_copy()?)
    }

    /// Waits for the transaction under way, and lets go of the file until the next one.
    pub fn disconnect(&self) {
        if let Ok(store) = &mut *self.0.lock() {
            store.file.0.disconnect();
        }
    }

    /// Drops the key and all that was read with it. Later calls fail with `reason`.
    pub fn close(&self, reason: MeanderError) {
        *self.0.lock() = Err(reason);
    }

    /// As [`SealedStore::with_unsent`], and closes the store if `leave` succeeds.
    pub fn close_with_unsent(&self, leave: impl Fn(Option<u32>) -> Result<()>) -> Result<()> {
        let mut store = self.0.lock();
        store.as_mut().map_err(|closed| closed.clone())?.file.with_unsent(leave)?;
        *store = Err(MeanderError::SignedOut);
        Ok(())
    }
}

impl Unsealed {
    fn transaction(&mut self, mode: Mode, work: &mut Work) -> StoreResult<()> {
        let Self { file: SealedStore(database), cipher, surface, memo } = self;
        let was_connected = database.is_connected();
        let mut revision = memo.revision;
        let outcome = database.transaction(mode, |sql| {
            let data_version =
                sql.prepare_cached("PRAGMA data_version")?.query_row([], |row| row.get(0))?;
            let mut tx = Tx::new(sql, cipher, *surface, memo);
            if std::mem::replace(&mut tx.memo.data_version, data_version) != data_version
                || !was_connected
            {
                tx.memo.forget();
            }
            revision = tx.memo.revision;
            tx.mode = mode;
            work(&mut tx).map_err(|error| tx.remedy.take().unwrap_or(error.into()))
        });
        if outcome.is_err() && memo.revision != revision {
            memo.forget();
        }
        outcome
    }
}

/// A transaction. Its queries are in the files beside this one.
pub struct Tx<'a> {
    sql: &'a Connection,
    cipher: &'a Cipher,
    surface: Surface,
    memo: &'a mut Memo,
    mode: Mode,
    /// Set by a query whose failure the store can mend, as its caller sees only the public error.
    remedy: Cell<Option<StoreError>>,
}

impl<'a> Tx<'a> {
    fn new(sql: &'a Connection, cipher: &'a Cipher, surface: Surface, memo: &'a mut Memo) -> Self {
        Self { sql, cipher, surface, memo, mode: Mode::Write, remedy: Cell::new(None) }
    }

    fn fail(&self, error: impl Into<StoreError>) -> MeanderError {
        let error = error.into();
        if matches!(error, StoreError::Damaged) {
            self.remedy.set(Some(StoreError::Damaged));
        }
        error.into()
    }

    /// In a read it fails, and the work is run again as a write.
    fn require_write(&self) -> Result<()> {
        if self.mode == Mode::Read {
            self.remedy.set(Some(StoreError::MustWrite));
            return Err(StoreError::MustWrite.into());
        }
        Ok(())
    }

    pub fn revision(&self) -> u64 {
        self.memo.revision
    }

    /// Notes that what a query returns may have changed.
    pub fn touch(&mut self) {
        self.memo.revision += 1;
    }

    fn execute(&self, sql: &str, params: impl Params) -> Result<usize> {
        self.sql
            .prepare_cached(sql)
            .and_then(|mut statement| statement.execute(params))
            .map_err(|error| self.fail(error))
    }

    fn all<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnMut(&Row) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        let mut statement = self.sql.prepare_cached(sql).map_err(|error| self.fail(error))?;
        statement
            .query_map(params, read)
            .and_then(Iterator::collect)
            .map_err(|error| self.fail(error))
    }

    fn one<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnMut(&Row) -> rusqlite::Result<T>,
    ) -> Result<Option<T>> {
        Ok(self.all(sql, params, read)?.pop())
    }

    fn seal(&self, context: &[u8], value: &impl Serialize) -> Result<Vec<u8>> {
        seal_json(self.cipher, context, value)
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
