//! Every SQL statement. Only the files of this folder can run one.

pub mod accounts;
pub mod assignments;
pub mod attempts;
pub mod audit;
pub mod ceremonies;
pub mod changes;
pub mod commands;
pub mod cursor;
pub mod devices;
pub mod erasure;
pub mod expired;
pub mod export;
pub mod grants;
pub mod identities;
pub mod links;
pub mod memberships;
pub mod notifications;
pub mod organizations;
pub mod passkeys;
pub mod passwords;
pub mod proofs;
pub mod reports;
pub mod roster;
mod schema;
pub mod sealed;
pub mod sessions;
pub mod ways_in;

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::sync::Arc;

use changes::{Change, Feed};
use meander_domain::{MeanderError, Result, Timestamp};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::sync::Notify;
use uuid::Uuid;

use crate::config::Config;
use crate::db::{Database, Mode, Rows, Transaction, Value};
use crate::keys::Keys;

pub use audit::Attribution;

pub struct Store {
    pub feed: Feed,
    /// Wakes the background jobs early, as when a mail is queued.
    pub work: Notify,
    database: Database,
    config: Arc<Config>,
    keys: Arc<Keys>,
}

impl Store {
    /// Opens the database, and migrates it.
    pub async fn open(config: Arc<Config>, keys: Arc<Keys>) -> anyhow::Result<Arc<Self>> {
        let database = Database::open(
            &config.data,
            config.database_url.as_ref(),
            config.database_ca.as_deref(),
        )?;
        let store =
            Arc::new(Self { feed: Feed::new(), work: Notify::new(), database, config, keys });
        anyhow::Context::context(schema::migrate(&store).await, "cannot open the database")?;
        Ok(store)
    }

    /// Runs `work` on one snapshot of the database.
    pub async fn read<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(Mode::Read, work).await
    }

    /// Runs `work` as the only writer on any instance, and commits if it succeeds.
    pub async fn write<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(Mode::Write, work).await
    }

    /// Overwrites the older copies of deleted values, which SQLite keeps in its write-ahead log.
    /// PostgreSQL does so in its own time.
    pub async fn flush_deletions(&self) -> Result<()> {
        if matches!(self.database, Database::Sqlite(_)) {
            self.database.statement(Mode::Write, "PRAGMA wal_checkpoint(TRUNCATE)", &[]).await?;
        }
        Ok(())
    }

    async fn run<T: Send + 'static>(
        self: &Arc<Self>,
        mode: Mode,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let store = self.clone();
        let in_transaction = move |transaction| {
            let tx = Tx {
                now: store.config.now(),
                config: &store.config,
                keys: &store.keys,
                transaction,
                change: RefCell::default(),
                wakes_jobs: Cell::default(),
                audited: RefCell::default(),
            };
            let outcome = work(&tx)?;
            store.commit(&tx)?;
            Ok(outcome)
        };
        self.database.transaction(mode, in_transaction).await
    }

    fn commit(&self, tx: &Tx) -> Result<()> {
        if !tx.transaction.is_open() {
            return Ok(());
        }
        let change = tx.change.take();
        if let Some(change) = &change {
            change.record(tx)?;
        }
        tx.transaction.commit()?;
        if change.is_some() {
            self.feed.hurry();
        }
        if tx.wakes_jobs.get() {
            self.work.notify_one();
        }
        Ok(())
    }
}

/// A transaction, with the settings and keys that its work goes by.
pub struct Tx<'a> {
    /// Read once the transaction has its turn.
    pub now: Timestamp,
    pub config: &'a Config,
    pub keys: &'a Keys,
    transaction: Transaction,
    /// What devices must be told of this transaction.
    change: RefCell<Option<Change>>,
    /// Whether it has queued work for the background jobs.
    wakes_jobs: Cell<bool>,
    /// The organisations in whose logs it has recorded a change.
    audited: RefCell<BTreeSet<Uuid>>,
}

impl Tx<'_> {
    /// Undoes everything, though the work goes on to succeed. Nothing may be run after it.
    pub fn discard(&self) {
        self.transaction.roll_back();
        self.audited.take();
    }

    /// Runs a statement, and counts the rows that it changed.
    fn execute(&self, sql: &str, params: &[Value]) -> Result<u64> {
        self.transaction.execute(sql, params)
    }

    fn rows(&self, sql: &str, params: &[Value]) -> Result<Rows> {
        self.transaction.query(sql, params)
    }

    fn all<T: DeserializeOwned>(&self, sql: &str, params: &[Value]) -> Result<Vec<T>> {
        self.rows(sql, params)?.read()
    }

    fn first<T: DeserializeOwned>(&self, sql: &str, params: &[Value]) -> Result<Option<T>> {
        self.rows(sql, params)?.iter().next().map(|row| row.read()).transpose()
    }

    fn one<T: DeserializeOwned>(&self, sql: &str, params: &[Value]) -> Result<T> {
        self.first(sql, params)?.ok_or(MeanderError::NotFound)
    }

    /// The values of a query with one column.
    fn column<T: DeserializeOwned>(&self, sql: &str, params: &[Value]) -> Result<Vec<T>> {
        Ok(self.all::<(T,)>(sql, params)?.into_iter().map(|(value,)| value).collect())
    }

    /// The value of a query with one row and one column.
    fn value<T: DeserializeOwned>(&self, sql: &str, params: &[Value]) -> Result<T> {
        Ok(self.one::<(T,)>(sql, params)?.0)
    }

    /// Inserts a struct whose fields are named as the table's columns.
    fn insert(&self, table: &'static str, record: &impl Serialize) -> Result<()> {
        self.insert_or(table, record, |_| String::new())
    }

    /// As `insert`, but updates the row with the same `id` if there is one.
    fn save(&self, table: &'static str, record: &impl Serialize) -> Result<()> {
        self.insert_or(table, record, |columns| {
            let changing = columns.iter().filter(|column| *column != "id");
            let updates: Vec<_> = changing.map(|it| format!("{it} = excluded.{it}")).collect();
            format!("ON CONFLICT (id) DO UPDATE SET {}", updates.join(", "))
        })
    }

    fn insert_or(
        &self,
        table: &'static str,
        record: &impl Serialize,
        on_conflict: impl FnOnce(&[String]) -> String,
    ) -> Result<()> {
        let Ok(serde_json::Value::Object(fields)) = serde_json::to_value(record) else {
            return Err(MeanderError::internal("a row must be a struct"));
        };
        let (columns, values): (Vec<_>, Vec<_>) =
            fields.into_iter().map(|(column, json)| (column, Value::from(json))).unzip();
        let slots: Vec<_> = (1..=columns.len()).map(|index| format!("${index}")).collect();
        let names = columns.join(", ");
        let slots = slots.join(", ");
        let on_conflict = on_conflict(&columns);
        let sql = format!("INSERT INTO {table} ({names}) VALUES ({slots}) {on_conflict}");
        self.execute(&sql, &values).map(drop)
    }
}
