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
pub use value::{Rows, Value};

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
    /// For `used_proofs`, which every request writes. It waits for no writer and for no disk, as
    /// that table only has to outlive a process, not a power cut.
    Scratch,
}

trait Connection: Send {
    fn begin(&self, mode: Mode) -> &'static str;
    fn batch(&self, sql: &str) -> Result<()>;
    fn execute(&self, sql: &str, params: &[Value]) -> Result<u64>;
    fn query(&self, sql: &str, params: &[Value]) -> Result<Rows>;
    /// The part of the first migration that each database words in its own way.
    fn own_schema(&self) -> &'static str;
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

    /// Runs one statement by itself, which spares a transaction's round trips.
    pub async fn statement(&self, mode: Mode, sql: &str, params: &[Value]) -> Result<Rows> {
        match self {
            Self::Sqlite(pools) => {
                let (connection, sql, params) =
                    (pools.connect(mode).await?, sql.to_owned(), params.to_vec());
                blocking(move || connection.query(&sql, &params)).await
            }
            Self::Postgres(pools) => pools.connect(mode).await?.fetch(sql, params).await,
        }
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
    blocking(move || {
        let tx = Tx::begin(app, connection, mode)?;
        let outcome = work(&tx)?;
        tx.commit().map(|()| outcome)
    })
    .await
}

async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|_| MeanderError::internal("a panic"))?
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
            tx.connection().batch(tx.connection().own_schema())?;
        }
        Ok(())
    })
    .await
}
