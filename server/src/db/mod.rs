//! Hides the differences between SQLite and PostgreSQL. The SQL in `store` runs on both.
//!
//! SQLite has one writer. On PostgreSQL writes go side by side, and [`Transaction::lock`] keeps apart
//! those that must not.

mod address;
mod connection;
mod pipeline;
mod postgres;
mod sqlite;
mod tls;
mod transaction;
mod value;

use std::path::Path;

use meander_domain::Secret;

use crate::error::{Error, Result};
use connection::Connection;
pub use connection::Mode;
pub use sqlite::{FILE as SQLITE_FILE, delete as delete_sqlite};
pub use transaction::{Pending, Transaction};
pub use value::{Row, Rows, Value};

/// The parameters `$1`, `$2` and so on of a statement.
macro_rules! params {
    ($($value:expr),* $(,)?) => { &[$($crate::db::Value::of(&$value)),*] };
}
pub(crate) use params;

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
        .map_err(|_| Error::internal("a panic"))?
}
