//! Every SQL statement. Only the files of this folder can run one.

pub mod accounts;
pub mod assignments;
pub mod attempts;
pub mod audit;
pub mod avatars;
pub mod ceremonies;
pub mod changes;
pub mod commands;
pub mod cursor;
pub mod devices;
pub mod directory;
pub mod edit_times;
pub mod endings;
mod endings_file;
pub mod erasure;
pub mod expired;
pub mod export;
pub mod grants;
pub mod identities;
pub mod imports;
pub mod installation;
pub mod links;
pub mod locked_access;
pub mod memberships;
pub mod moving;
pub mod notifications;
pub mod organizations;
pub mod passkeys;
pub mod passwords;
pub mod proofs;
pub mod push_tokens;
pub mod reports;
pub mod roster;
mod schema;
pub mod sealed;
pub mod second_factors;
pub mod sessions;
pub mod ways_in;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashSet};
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::{Context, ensure};
use changes::{Change, Feed};
use meander_domain::{MeanderError, Result, Timestamp};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::sync::Notify;
use uuid::Uuid;

use self::endings::Entry;
use self::endings_file::EndingsFile;
use crate::config::Config;
use crate::db::{Database, Mode, Rows, SQLITE_FILE, Transaction, Value};
use crate::keys::Keys;

pub use audit::Attribution;

pub struct Store {
    pub feed: Feed,
    /// Wakes the background jobs early, as when a mail is queued.
    pub work: Notify,
    database: Database,
    config: Arc<Config>,
    pub keys: Arc<Keys>,
    /// Set once the database has said which installation it is.
    endings_file: OnceLock<EndingsFile>,
    /// How many signs of a restore this process has met.
    restore_signs: AtomicI64,
}

impl Store {
    /// Opens the database and its keys, and migrates it.
    pub async fn open(config: Arc<Config>) -> anyhow::Result<Arc<Self>> {
        let database = Self::connect(&config).await?;
        if schema::is_blank(&database).await? {
            let file = config.data.join(SQLITE_FILE);
            ensure!(
                config.database_url.is_none() || !file.exists(),
                "the PostgreSQL database is empty, and {} exists: copy it with `meander server move`",
                file.display()
            );
            Keys::create(&config.keys_file())?;
        }
        let keys = Arc::new(Keys::open(config.keys_file())?);
        let store = Self::new(database, config, keys);
        schema::migrate(&store).await.context("cannot open the database")?;

        let wrong_keys =
            || format!("{} is not this database's keys file", store.config.keys_file().display());
        let installation = store.write(installation::establish).await.with_context(wrong_keys)?;
        let path = store.config.endings_file();
        let unwritable = format!("cannot write {}", path.display());
        let file = EndingsFile::open(path, installation).context(unwritable)?;
        store.endings_file.get_or_init(|| file);
        Ok(store)
    }

    async fn connect(config: &Config) -> anyhow::Result<Database> {
        let opened = Database::open(
            &config.data,
            config.database_url.as_ref(),
            config.database_ca.as_deref(),
        );
        opened.await.context("cannot open the database")
    }

    fn new(database: Database, config: Arc<Config>, keys: Arc<Keys>) -> Arc<Self> {
        Arc::new(Self {
            feed: Feed::new(),
            work: Notify::new(),
            database,
            config,
            keys,
            endings_file: OnceLock::new(),
            restore_signs: AtomicI64::default(),
        })
    }

    pub fn waiting_for_connections(&self) -> usize {
        self.database.waiting()
    }

    /// The endings that the file has and the database lacks, oldest first. The file is given those
    /// that it lacks itself, as it does other instances'.
    pub async fn lost_endings(self: &Arc<Self>) -> Result<Vec<Entry>> {
        let store = self.clone();
        // The file is read first: each of its lines was committed before it was written.
        let filed = self
            .read(move |tx| store.endings_file()?.read(tx.now).map_err(MeanderError::storage))
            .await?;
        let store = self.clone();
        let compared = self.read(move |tx| {
            let stored = endings::all(tx)?;
            let lacking = |entries: &[Entry], others: &[Entry]| -> Vec<Entry> {
                let held: HashSet<Uuid> = others.iter().map(|it| it.id).collect();
                let is_alive = |it: &Entry| it.at >= tx.now - endings::LIFE;
                entries
                    .iter()
                    .filter(|it| is_alive(it) && !held.contains(&it.id))
                    .cloned()
                    .collect()
            };
            store
                .endings_file()?
                .append(lacking(&stored, &filed))
                .map_err(MeanderError::storage)?;
            Ok(lacking(&filed, &stored))
        });
        compared.await
    }

    fn endings_file(&self) -> Result<&EndingsFile> {
        self.endings_file.get().ok_or_else(|| MeanderError::internal("the store is not open"))
    }

    pub fn restore_signs(&self) -> i64 {
        self.restore_signs.load(Ordering::Relaxed)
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
                endings: RefCell::default(),
                is_replaying: Cell::default(),
                restore_signs: &store.restore_signs,
            };
            let outcome = work(&tx)?;
            let has_ended_content = tx.endings.borrow().iter().any(|it| it.assignment().is_some());
            store.commit(&tx)?;
            Ok((outcome, has_ended_content))
        };
        let (outcome, has_ended_content) = self.database.transaction(mode, in_transaction).await?;
        if has_ended_content && let Err(error) = self.flush_deletions().await {
            tracing::warn!(%error, "deleted content stays in the database's log for now");
        }
        Ok(outcome)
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
        if let Some(file) = self.endings_file.get()
            && let Err(error) = file.append(tx.endings.take())
        {
            tracing::error!(%error, "the endings file lags behind the database");
        }
        if change.is_some() {
            self.feed.hurry();
        }
        if tx.wakes_jobs.get() {
            self.work.notify_waiters();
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
    /// What it has ended, for the endings file.
    endings: RefCell<Vec<Entry>>,
    is_replaying: Cell<bool>,
    restore_signs: &'a AtomicI64,
}

impl Tx<'_> {
    /// Undoes everything, though the work goes on to succeed. Nothing may be run after it.
    pub fn discard(&self) {
        self.transaction.roll_back();
        self.audited.take();
        self.endings.take();
    }

    /// Whether it applies endings from the file, which no rule may refuse a second time.
    pub fn is_replaying(&self) -> bool {
        self.is_replaying.get()
    }

    /// Tells the operator that the database has been restored. Every device may show it, so the
    /// log says so ever more seldom.
    pub fn note_restore(&self, sign: &str) {
        let signs = self.restore_signs.fetch_add(1, Ordering::Relaxed) + 1;
        if signs.count_ones() == 1 {
            tracing::error!(sign, signs, "the database has been restored from a backup");
        }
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
