//! One SQLite file: its connection and its migrations.
//!
//! It uses a rollback journal. A connection in WAL mode holds a file lock even when idle, and iOS
//! kills an app that it suspends while it holds one in a shared container.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use meander_domain::MeanderError;
use rusqlite::{Connection, OpenFlags, TransactionBehavior};

use super::error::{StoreError, StoreResult};
use crate::platform::create_private_folder;

/// `fullfsync` is what makes a commit durable on Apple's systems.
const PRAGMAS: &str =
    "PRAGMA journal_mode = TRUNCATE; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
    PRAGMA secure_delete = ON; PRAGMA temp_store = 2";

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
}

impl Database {
    pub fn new(path: PathBuf, migrations: &'static [&'static str]) -> Self {
        Self { path, migrations, connection: None, is_tuned: false }
    }

    pub fn exists(&self) -> bool {
        self.connection.is_some() || is_in_memory(&self.path) || self.path.exists()
    }

    pub fn is_connected(&self) -> bool {
        self.connection.is_some()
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

    /// Runs `work` in a transaction, which commits if it succeeds.
    pub fn transaction<T>(
        &mut self,
        mode: Mode,
        work: impl FnOnce(&Connection) -> StoreResult<T>,
    ) -> StoreResult<T> {
        let mut connection = match self.connection.take() {
            Some(connection) => connection,
            None => self.connect(OpenFlags::empty())?,
        };
        let behavior = if mode == Mode::Write {
            self.tune(&connection)?;
            TransactionBehavior::Immediate
        } else {
            TransactionBehavior::Deferred
        };
        let outcome = connection
            .transaction_with_behavior(behavior)
            .map_err(StoreError::from)
            .and_then(|tx| {
                let outcome = work(&tx)?;
                tx.commit()?;
                Ok(outcome)
            });
        // After a fault the next call starts afresh, as the file may have been replaced.
        if !outcome.as_ref().is_err_and(StoreError::is_of_the_file) {
            self.connection = Some(connection);
        }
        outcome
    }

    pub fn disconnect(&mut self) {
        self.connection = None;
    }

    /// A new, empty database beside this one, to take its place by [`Database::replace_with`].
    pub fn draft(&self) -> StoreResult<Self> {
        let mut draft = Self::new(self.sibling(".draft"), self.migrations);
        draft.delete()?;
        draft.create()?;
        Ok(draft)
    }

    /// A connection that reads what it can of a damaged file.
    pub fn open_damaged(&self) -> Option<Connection> {
        let connection =
            Connection::open_with_flags(&self.path, OpenFlags::SQLITE_OPEN_READ_ONLY).ok()?;
        // This also makes SQLite read a file that is shorter than its header says.
        connection.execute_batch("PRAGMA writable_schema = ON").ok()?;
        Some(connection)
    }

    /// Sets this file aside as `*.damaged`, and puts `draft` in its place.
    pub fn replace_with(&mut self, mut draft: Self) -> StoreResult<()> {
        self.disconnect();
        draft.disconnect();
        // Copied, not moved, so that a kill at any point leaves a file to recover from.
        unless_absent(std::fs::copy(&self.path, self.sibling(".damaged")).map(drop))?;
        unless_absent(std::fs::remove_file(self.sibling("-journal")))?;
        std::fs::rename(&draft.path, &self.path)?;
        draft.delete()
    }

    pub fn delete(&mut self) -> StoreResult<()> {
        self.disconnect();
        for suffix in ["", "-journal", ".damaged"] {
            unless_absent(std::fs::remove_file(self.sibling(suffix)))?;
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

fn unless_absent(outcome: io::Result<()>) -> StoreResult<()> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error.into()),
        _ => Ok(()),
    }
}
