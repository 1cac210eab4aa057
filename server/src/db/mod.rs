//! Hides the differences between SQLite and PostgreSQL. The SQL in `store` runs on both.
//!
//! SQLite has one writer. On PostgreSQL writes go side by side, and [`Transaction::lock`] keeps apart
//! those that must not.

mod address;
mod pipeline;
mod postgres;
mod sqlite;
mod tls;
mod transaction;
mod value;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use meander_domain::{MeanderError, Result, Secret};
pub use sqlite::{FILE as SQLITE_FILE, delete as delete_sqlite};
pub use transaction::{Pending, Transaction};
pub use value::{Row, Rows, Value};

/// The parameters `$1`, `$2` and so on of a statement.
macro_rules! params {
    ($($value:expr),* $(,)?) => { &[$($crate::db::Value::of(&$value)),*] };
}
pub(crate) use params;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Read,
    Write,
    /// A write with no other beside it, on any instance.
    Alone,
    /// For `used_proofs`, which every request writes. It waits for no other write, and is not synced to disk.
    Scratch,
}

type Answer = Arc<OnceLock<Rows>>;

trait Connection: Send {
    fn begin(&self, mode: Mode) -> Result<()>;
    fn batch(&self, sql: &str) -> Result<()>;
    /// It may be held back to go with the next query or batch, which then reports its failure.
    fn execute(&self, sql: &str, params: &[Value]) -> Result<()>;
    fn query(&self, sql: &str, params: &[Value]) -> Result<Rows>;
    fn roll_back(&self) -> Result<()>;

    /// A query that may be held back too. Its rows are there after the next `flush`.
    fn ask(&self, sql: &str, params: &[Value]) -> Result<Answer> {
        Ok(Arc::new(self.query(sql, params)?.into()))
    }

    fn flush(&self) -> Result<()> {
        Ok(())
    }

    /// Ends a transaction that has only read, so that nothing needs to wait for the outcome.
    fn end_read(&self) -> Result<()> {
        self.batch("COMMIT")
    }

    fn is_postgres(&self) -> bool {
        false
    }
}

pub enum Database {
    Sqlite(sqlite::Pools),
    Postgres(postgres::Pools),
}

impl Database {
    /// In PostgreSQL if there is a `url`, and else as files in `folder`.
    pub async fn open(
        folder: &Path,
        url: Option<&Secret>,
        further_roots: Option<&Path>,
    ) -> anyhow::Result<Self> {
        Ok(match url {
            Some(url) => Self::Postgres(postgres::Pools::open(url, further_roots).await?),
            None => Self::Sqlite(sqlite::Pools::open(folder)?),
        })
    }

    /// As [`Database::open`], but it makes no file and changes none.
    pub async fn inspect(
        folder: &Path,
        url: Option<&Secret>,
        further_roots: Option<&Path>,
    ) -> anyhow::Result<Self> {
        match url {
            Some(_) => Self::open(folder, url, further_roots).await,
            None => Ok(Self::Sqlite(sqlite::Pools::inspect(folder)?)),
        }
    }

    /// Hands `work` a transaction to commit. Once begun it finishes, even if the caller has gone.
    pub async fn transaction<T: Send + 'static>(
        &self,
        mode: Mode,
        work: impl FnOnce(Transaction) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let connection = self.connect(mode).await?;
        blocking(move || work(Transaction::begin(connection, mode)?)).await
    }

    /// Runs one statement by itself, which spares a transaction's round trips.
    pub async fn statement(&self, mode: Mode, sql: &str, params: &[Value]) -> Result<Rows> {
        match self {
            Self::Sqlite(pools) => {
                let connection = pools.connect(mode).await?;
                let sql = sql.to_owned();
                let params = params.to_vec();
                blocking(move || connection.query(&sql, &params)).await
            }
            Self::Postgres(pools) => pools.connect(mode).await?.fetch(sql, params).await,
        }
    }

    pub fn is_postgres(&self) -> bool {
        matches!(self, Self::Postgres(_))
    }

    /// How many are waiting for a connection.
    pub fn waiting(&self) -> usize {
        match self {
            Self::Sqlite(pools) => pools.waiting(),
            Self::Postgres(pools) => pools.waiting(),
        }
    }

    async fn connect(&self, mode: Mode) -> Result<Box<dyn Connection>> {
        Ok(match self {
            Self::Sqlite(pools) => Box::new(pools.connect(mode).await?),
            Self::Postgres(pools) => Box::new(pools.connect(mode).await?),
        })
    }
}

async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let span = tracing::Span::current();
    tokio::task::spawn_blocking(move || span.in_scope(work))
        .await
        .map_err(|_| MeanderError::internal("a panic"))?
}
