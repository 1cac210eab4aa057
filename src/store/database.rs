//! One SQLite file: its connection and its migrations.
//!
//! It uses a rollback journal. A connection in WAL mode holds a file lock even when idle, and iOS
//! kills an app that it suspends while it holds one in a shared container.
//!
//! SQLite's own locks are of no use in a damaged file. So each transaction also shares a lock file,
//! which a rebuild takes alone, and which tells the other processes that the file has been replaced.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use meander_domain::MeanderError;
use rusqlite::{Connection, OpenFlags, TransactionBehavior};

use super::error::{StoreError, StoreResult};
use super::lock_file::{Claim, HeldLock, LockFile};
use crate::platform::create_private_folder;

/// `fullfsync` is what makes a commit durable on Apple's systems.
const PRAGMAS: &str =
    "PRAGMA journal_mode = TRUNCATE; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
    PRAGMA secure_delete = ON; PRAGMA temp_store = 2";

/// Free pages are given back to the system once they are a megabyte.
const MOST_FREE_PAGES: u32 = 256;
/// A file from before format 3 must be rewritten, in memory, before it can shrink.
const MOST_REWRITTEN_PAGES: u32 = 8192;

/// What the path of a database in memory begins with.
pub const IN_MEMORY: &str = "file:/meander-in-memory-";

/// Such a database lasts as long as any connection to it.
pub fn keep_in_memory(path: &Path) -> meander_domain::Result<Connection> {
    Connection::open(location(path)).map_err(MeanderError::storage)
}

fn is_in_memory(path: &Path) -> bool {
    path.to_string_lossy().starts_with(IN_MEMORY)
}

fn location(path: &Path) -> PathBuf {
    if is_in_memory(path) {
        format!("{}?vfs=memdb", path.display()).into()
    } else {
        path.to_owned()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Read,
    Write,
}

pub struct Database {
    path: PathBuf,
    /// Each runs once, in order. A released one never changes.
    migrations: &'static [&'static str],
    connection: Option<Connection>,
    /// Whether the connection has had [`PRAGMAS`]. They matter only to writes, so launch skips them.
    is_tuned: bool,
    lock: Option<LockFile>,
    /// How often the file had been replaced when it was last used.
    generation: u64,
}

impl Database {
    pub fn new(path: PathBuf, migrations: &'static [&'static str]) -> Self {
        Self { path, migrations, connection: None, is_tuned: false, lock: None, generation: 0 }
    }

    pub fn exists(&self) -> bool {
        self.connection.is_some() || is_in_memory(&self.path) || self.path.exists()
    }

    /// Connects, and makes the file if there is none. Nothing else ever does, so a store that
    /// another process has signed out of is not brought back.
    pub fn create(&mut self) -> StoreResult<()> {
        if !self.exists() {
            create_private_folder(self.path.parent().unwrap_or(&self.path))?;
            self.connection = Some(self.connect(OpenFlags::SQLITE_OPEN_CREATE)?);
        }
        Ok(())
    }

    fn connect(&mut self, flags: OpenFlags) -> StoreResult<Connection> {
        self.is_tuned = false;
        let flags = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let mut connection =
            Connection::open_with_flags(location(&self.path), flags | OpenFlags::SQLITE_OPEN_URI)?;
        connection.busy_timeout(Duration::from_secs(20))?;
        // Asked first, so that a newer library's file is not touched at all.
        if !self.due(&connection)?.is_empty() {
            connection.pragma_update(None, "auto_vacuum", "INCREMENTAL")?;
            self.tune(&connection)?;
            let tx = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            for migration in self.due(&tx)? {
                tx.execute_batch(migration)?;
            }
            tx.pragma_update(None, "user_version", self.migrations.len() as u32)?;
            tx.commit()?;
        }
        Ok(connection)
    }

    fn tune(&mut self, connection: &Connection) -> StoreResult<()> {
        if !self.is_tuned {
            connection.execute_batch(PRAGMAS)?;
            self.is_tuned = true;
        }
        Ok(())
    }

    fn due(&self, connection: &Connection) -> StoreResult<&'static [&'static str]> {
        let version: u32 = connection.query_row("PRAGMA user_version", [], |row| row.get(0))?;
        Ok(self.migrations.get(version as usize..).ok_or(MeanderError::StoreTooNew)?)
    }

    /// Takes the lock, and lets go of a connection to a file that has been replaced.
    fn hold(&mut self, claim: Claim) -> StoreResult<HeldLock> {
        if is_in_memory(&self.path) {
            return Ok(HeldLock::default());
        }
        let lock = match self.lock.take() {
            Some(lock) => lock,
            None => self.lock_file("")?,
        };
        let (held, generation) = (lock.hold(claim)?, lock.generation()?);
        if generation != self.generation {
            (self.connection, self.generation) = (None, generation);
        }
        self.lock = Some(lock);
        Ok(held)
    }

    /// A lock of the caller's own, called `name`, unless someone else has it.
    pub fn try_lock(&self, name: &str) -> StoreResult<Option<HeldLock>> {
        if is_in_memory(&self.path) {
            return Ok(Some(HeldLock::default()));
        }
        match self.lock_file(&format!("-{name}"))?.hold(Claim::ExclusiveIfFree) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(None),
            held => Ok(Some(held?)),
        }
    }

    /// Opens a lock file. Fails if the database has been deleted, so that no stray lock file is created.
    fn lock_file(&self, suffix: &str) -> io::Result<LockFile> {
        self.path.metadata()?;
        LockFile::open(&self.sibling(&format!(".lock{suffix}")))
    }

    /// Runs `work` in a transaction, which commits if it succeeds.
    pub fn transaction<T>(
        &mut self,
        mode: Mode,
        work: impl FnOnce(&Connection) -> StoreResult<T>,
    ) -> StoreResult<T> {
        self.transaction_on_connection(mode, |sql, _| work(sql))
    }

    /// As [`Database::transaction`], and tells `work` whether its connection is a new one.
    pub fn transaction_on_connection<T>(
        &mut self,
        mode: Mode,
        work: impl FnOnce(&Connection, bool) -> StoreResult<T>,
    ) -> StoreResult<T> {
        let _held = self.hold(Claim::Shared)?;
        let (mut connection, is_new) = match self.connection.take() {
            Some(connection) => (connection, false),
            None => (self.connect(OpenFlags::empty())?, true),
        };
        let behavior = if mode == Mode::Write {
            self.tune(&connection)?;
            TransactionBehavior::Immediate
        } else {
            TransactionBehavior::Deferred
        };
        let mut free_pages = 0;
        let outcome = connection
            .transaction_with_behavior(behavior)
            .map_err(StoreError::from)
            .and_then(|tx| {
                let outcome = work(&tx, is_new)?;
                if mode == Mode::Write {
                    free_pages = pragma(&tx, "freelist_count")?;
                }
                tx.commit()?;
                Ok(outcome)
            });
        if outcome.is_ok() && free_pages > MOST_FREE_PAGES {
            // The work is committed, and the next write tries again.
            shrink(&connection, free_pages).ok();
        }
        // After a fault the next call starts afresh.
        if !outcome.as_ref().is_err_and(StoreError::is_of_the_file) {
            self.connection = Some(connection);
        }
        outcome
    }

    pub fn disconnect(&mut self) {
        (self.connection, self.lock) = (None, None);
    }

    /// A connection that reads what it can of a damaged file.
    pub fn open_damaged(&self) -> Option<Connection> {
        let connection =
            Connection::open_with_flags(&self.path, OpenFlags::SQLITE_OPEN_READ_ONLY).ok()?;
        // This also makes SQLite read a file that is shorter than its header says.
        connection.execute_batch("PRAGMA writable_schema = ON").ok()?;
        Some(connection)
    }

    /// Sets the file aside as `*.damaged`, and puts a new one in its place, unless another process has
    /// just done so. `salvage` is given the old one, if that opens, and the new one.
    pub fn rebuild(
        &mut self,
        salvage: impl FnOnce(Option<&Connection>, &Connection) -> StoreResult<()>,
    ) -> StoreResult<()> {
        let damaged_generation = self.generation;
        let _held = self.hold(Claim::Exclusive)?;
        if self.generation != damaged_generation {
            return Ok(());
        }
        self.connection = None;
        let mut draft = Self::new(self.sibling(".draft"), self.migrations);
        draft.delete()?;
        draft.create()?;
        draft.transaction(Mode::Write, |new| salvage(self.open_damaged().as_ref(), new))?;
        draft.disconnect();

        if let Some(lock) = &self.lock {
            lock.advance_generation()?;
        }
        // Copied, not moved, so that a kill at any point leaves a file to recover from.
        unless_absent(std::fs::copy(&self.path, self.sibling(".damaged")).map(drop))?;
        unless_absent(std::fs::remove_file(self.sibling("-journal")))?;
        std::fs::rename(&draft.path, &self.path)?;
        draft.delete()
    }

    /// Deletes the file, and all that lies beside it under its name.
    pub fn delete(&mut self) -> StoreResult<()> {
        self.disconnect();
        unless_absent(std::fs::remove_file(&self.path))?;
        let name = self.path.file_name().unwrap_or_default().as_encoded_bytes();
        let files = std::fs::read_dir(self.path.parent().unwrap_or(&self.path));
        for file in files.into_iter().flatten().flatten() {
            if file.file_name().as_encoded_bytes().starts_with(name) {
                unless_absent(std::fs::remove_file(file.path()))?;
            }
        }
        Ok(())
    }

    /// Deletes a file that was set aside.
    pub fn delete_damaged_copy(&self) -> StoreResult<()> {
        unless_absent(std::fs::remove_file(self.sibling(".damaged")))
    }

    fn sibling(&self, suffix: &str) -> PathBuf {
        let mut name = self.path.clone().into_os_string();
        name.push(suffix);
        name.into()
    }
}

fn pragma(sql: &Connection, name: &str) -> rusqlite::Result<u32> {
    sql.prepare_cached(&format!("PRAGMA {name}"))?.query_row([], |row| row.get(0))
}

fn shrink(sql: &Connection, free_pages: u32) -> rusqlite::Result<()> {
    if pragma(sql, "auto_vacuum")? != 0 {
        return sql.pragma_query(None, "incremental_vacuum", |_| Ok(()));
    }
    if pragma(sql, "page_count")?.saturating_sub(free_pages) > MOST_REWRITTEN_PAGES {
        return Ok(());
    }
    sql.execute_batch("PRAGMA auto_vacuum = INCREMENTAL; VACUUM")
}

fn unless_absent(outcome: io::Result<()>) -> StoreResult<()> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error.into()),
        _ => Ok(()),
    }
}
