//! The database as files in the data folder.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, ensure};
use deadpool::unmanaged::{Object, Pool};
use rusqlite::types::{Assign, ValueRef};
use rusqlite::{CachedStatement, OpenFlags, ToSql};

use super::connection::{Connection, Mode};
use super::{Rows, Value};
use crate::error::{Error, Result};

pub const FILE: &str = "meander.db";

/// Deletes the database in `folder`, with its log.
pub fn delete(folder: &Path) -> std::io::Result<()> {
    for suffix in ["-wal", "-shm", ""] {
        let file = folder.join(format!("{FILE}{suffix}"));
        if file.exists() {
            std::fs::remove_file(file)?;
        }
    }
    Ok(())
}

pub struct Pools {
    read: Pool<rusqlite::Connection>,
    write: Pool<rusqlite::Connection>,
    proofs: Pool<rusqlite::Connection>,
}

impl Pools {
    pub fn open(folder: &Path) -> anyhow::Result<Self> {
        let pool = |file, size, pragmas| {
            let path = folder.join(file);
            create_private_file(&path)
                .with_context(|| format!("cannot create {}", path.display()))?;
            let connections: rusqlite::Result<Vec<_>> =
                (0..size).map(|_| open(&path, pragmas)).collect();
            connections.map(Pool::from).with_context(|| format!("cannot open {}", path.display()))
        };
        let durable =
            "PRAGMA synchronous = FULL; PRAGMA cache_size = -4096; PRAGMA secure_delete = ON";
        Ok(Self {
            write: pool(FILE, 1, durable)?,
            read: pool(FILE, 4, "PRAGMA query_only = ON; PRAGMA cache_size = -4096")?,
            proofs: pool("proofs.db", 1, "PRAGMA synchronous = NORMAL")?,
        })
    }

    /// Opens an existing database for reading, and leaves its files as they are.
    pub fn inspect(folder: &Path) -> anyhow::Result<Self> {
        let path = folder.join(FILE);
        ensure!(path.exists(), "there is no {}", path.display());
        // Closing a writable connection folds a log into the file. Opening a read-only one makes a log.
        let has_log = folder.join(format!("{FILE}-wal")).exists();
        let flags = if has_log {
            OpenFlags::SQLITE_OPEN_READ_ONLY
        } else {
            OpenFlags::SQLITE_OPEN_READ_WRITE
        };
        let connection = rusqlite::Connection::open_with_flags(&path, flags)?;
        connection.execute_batch("PRAGMA query_only = ON")?;
        let pool = Pool::from(vec![connection]);
        Ok(Self { read: pool.clone(), write: pool.clone(), proofs: pool })
    }

    pub fn waiting(&self) -> usize {
        [&self.read, &self.write, &self.proofs].iter().map(|it| it.status().waiting).sum()
    }

    pub async fn connect(&self, mode: Mode) -> Result<Object<rusqlite::Connection>> {
        let pool = match mode {
            Mode::Read => &self.read,
            Mode::Write | Mode::Exclusive => &self.write,
            Mode::NonDurable => &self.proofs,
        };
        pool.get().await.map_err(Error::storage)
    }
}

/// Makes an empty file that only its owner can read, unless it exists. Its folder may be open to all.
fn create_private_file(path: &Path) -> std::io::Result<()> {
    let mut options = std::fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    match options.write(true).create_new(true).open(path) {
        Err(error) if error.kind() != std::io::ErrorKind::AlreadyExists => Err(error),
        _ => Ok(()),
    }
}

fn open(path: &Path, pragmas: &str) -> rusqlite::Result<rusqlite::Connection> {
    let connection = rusqlite::Connection::open(path)?;
    connection.busy_timeout(Duration::from_secs(30))?;
    connection.set_prepared_statement_cache_capacity(128);
    connection.execute_batch("PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON")?;
    connection.execute_batch(pragmas)?;
    Ok(connection)
}

/// Translates from PostgreSQL's dialect, and binds the parameters. `$2` becomes `?2`. `= ANY($2)` becomes
/// `IN (?2, …)`, with the list's items as further parameters.
fn prepare<'a>(
    connection: &'a rusqlite::Connection,
    sql: &str,
    params: &[Value],
) -> rusqlite::Result<CachedStatement<'a>> {
    let (mut sql, mut items) = (sql.replace('$', "?"), Vec::new());
    for (number, value) in (1..).zip(params) {
        if let Value::List(list) = value {
            let slots =
                (1..=list.len()).map(|it| format!(", ?{}", params.len() + items.len() + it));
            let within = format!("IN (?{number}{})", String::from_iter(slots));
            sql = sql.replace(&format!("= ANY(?{number})"), &within);
            items.extend(list.iter().cloned().map(Value::Text));
        }
    }
    let mut statement = connection.prepare_cached(&sql)?;
    for (number, value) in (1_usize..).zip(params.iter().chain(&items)) {
        statement.raw_bind_parameter(number, value)?;
    }
    Ok(statement)
}

fn query(connection: &rusqlite::Connection, sql: &str, params: &[Value]) -> rusqlite::Result<Rows> {
    let mut statement = prepare(connection, sql, params)?;
    let columns: Vec<String> = statement.column_names().map(String::from).collect();
    let mut rows = statement.raw_query();
    let mut values = Vec::new();
    while let Some(row) = rows.next()? {
        for index in 0..columns.len() {
            values.push(match row.get_ref(index)? {
                ValueRef::Null => Value::Null,
                ValueRef::Blob(bytes) => Value::Blob(bytes.to_vec()),
                ValueRef::Integer(number) => Value::Integer(number),
                text => Value::Text(text.as_str()?.to_owned()),
            });
        }
    }
    Ok(Rows { columns, values })
}

impl Connection for Object<rusqlite::Connection> {
    fn begin(&self, mode: Mode) -> Result<()> {
        self.batch(if mode == Mode::Read { "BEGIN" } else { "BEGIN IMMEDIATE" })
    }

    fn batch(&self, sql: &str) -> Result<()> {
        self.execute_batch(sql).map_err(Error::storage)
    }

    fn execute(&self, sql: &str, params: &[Value]) -> Result<()> {
        let changed = prepare(self, sql, params).and_then(|mut it| it.raw_execute());
        changed.map(drop).map_err(Error::storage)
    }

    fn query(&self, sql: &str, params: &[Value]) -> Result<Rows> {
        query(self, sql, params).map_err(Error::storage)
    }

    fn roll_back(&self) -> Result<()> {
        self.batch("ROLLBACK")
    }
}

impl ToSql for Value {
    fn to_sql(&self, parameter: Assign) -> rusqlite::Result<()> {
        let value = match self {
            Self::Null => ValueRef::Null,
            Self::Integer(number) => ValueRef::Integer(*number),
            Self::Text(text) => ValueRef::Text(text.as_bytes()),
            Self::Blob(bytes) => ValueRef::Blob(bytes),
            // It equals no id or address. Its items are bound beside it.
            Self::List(_) => ValueRef::Text(b""),
        };
        value.to_sql(parameter)
    }
}
