//! The seam under which SQLite and PostgreSQL differ. All SQL above it runs on both.
//!
//! Writers take turns, across instances. Identity changes are rare, so that costs little, and it
//! settles every race at once: a rule checked in a write holds at its commit, and changes are
//! numbered in the order that they commit.

mod postgres;
mod sqlite;
mod tx;
mod value;

use meander_domain::{MeanderError, Result};

pub use tx::Tx;
pub use value::Value;

use crate::Config;
use crate::app::App;

/// Each runs once, in order. A released one never changes.
const MIGRATIONS: &[&str] = &[include_str!("migrations/0001_identity.sql")];

/// The parameters `$1`, `$2` and so on of a statement.
macro_rules! params {
    ($($value:expr),* $(,)?) => { &[$($crate::db::Value::of(&$value)),*] };
}
pub(crate) use params;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Read,
    Write,
    /// Single statements on `used_proofs`, which every request writes. They wait for no writer
    /// and for no disk, as that table only has to outlive a process, not a power cut.
    Scratch,
}

trait Connection: Send {
    fn begin(&self, mode: Mode) -> &'static str;
    fn batch(&self, sql: &str) -> Result<()>;
    fn execute(&self, sql: &str, params: &[Value]) -> Result<u64>;
    fn query(&self, sql: &str, params: &[Value]) -> Result<value::Rows>;
    /// Makes the database itself refuse any change to `audit_log` but an insert.
    fn audit_guard(&self) -> &'static str;
    /// The words that create a table for [`Mode::Scratch`].
    fn scratch_table(&self) -> &'static str;
}

pub enum Database {
    Sqlite(sqlite::Pools),
    Postgres(postgres::Pools),
}

impl Database {
    pub fn open(config: &Config) -> anyhow::Result<Self> {
        Ok(match &config.database_url {
            Some(url) => Self::Postgres(postgres::Pools::open(url, config.database_ca.as_deref())?),
            None => Self::Sqlite(sqlite::Pools::open(&config.data)?),
        })
    }

    async fn connect(&self, mode: Mode) -> Result<Box<dyn Connection>> {
        Ok(match self {
            Self::Sqlite(pools) => Box::new(pools.connect(mode).await?),
            Self::Postgres(pools) => Box::new(pools.connect(mode).await?),
        })
    }
}

/// Runs `work` in a transaction. Once begun it finishes, even if the caller has gone.
pub async fn run<T: Send + 'static>(
    app: &App,
    mode: Mode,
    work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
) -> Result<T> {
    let connection = app.database.connect(mode).await?;
    let app = app.clone();
    let transaction = move || {
        let tx = Tx::begin(app, connection, mode)?;
        let outcome = work(&tx)?;
        tx.commit().map(|()| outcome)
    };
    tokio::task::spawn_blocking(transaction).await.map_err(|_| MeanderError::internal("a panic"))?
}

pub async fn migrate(app: &App) -> Result<()> {
    app.write(|tx| {
        tx.connection()
            .batch("CREATE TABLE IF NOT EXISTS migrations (version BIGINT PRIMARY KEY)")?;
        let (applied,): (usize,) = tx.one("SELECT COUNT(*) FROM migrations", &[])?;
        let due = MIGRATIONS.get(applied..).ok_or(MeanderError::StoreTooNew)?;
        for (version, sql) in (applied + 1..).zip(due) {
            tx.connection().batch(sql)?;
            tx.execute("INSERT INTO migrations VALUES ($1)", params![version])?;
        }
        if applied == 0 {
            tx.connection().batch(tx.connection().audit_guard())?;
        }
        Ok(())
    })
    .await?;

    // PostgreSQL keeps the table with the rest, where instances that start together take turns.
    let mode =
        if matches!(app.database, Database::Postgres(_)) { Mode::Write } else { Mode::Scratch };
    run(app, mode, |tx| {
        let create = tx.connection().scratch_table();
        let columns = "(id TEXT PRIMARY KEY, expires_at TEXT NOT NULL)";
        tx.connection().batch(&format!("{create} IF NOT EXISTS used_proofs {columns}"))
    })
    .await
}
