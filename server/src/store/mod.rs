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
pub mod dump;
pub mod edit_times;
pub mod endings;
mod endings_copies;
mod endings_file;
pub mod erasure;
pub mod expired;
pub mod export;
pub mod feed;
pub mod grants;
pub mod health;
pub mod identities;
pub mod imports;
pub mod installation;
pub mod links;
pub mod locked_access;
pub mod memberships;
pub mod moving;
pub mod notifications;
mod opening;
pub mod organizations;
pub mod passkeys;
pub mod passwords;
pub mod proofs;
pub mod push_tokens;
pub mod reports;
pub mod rollbacks;
pub mod roster;
pub mod schema;
pub mod sealed;
pub mod second_factors;
pub mod sessions;
mod statements;
pub mod topics;
mod turns;
pub mod wall;
pub mod ways_in;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashSet};
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Arc, OnceLock};

use meander_domain::{MeanderError, Result, Timestamp};
use tokio::sync::Notify;
use uuid::Uuid;

use self::endings::Entry;
use self::endings_copies::{EndingsCopies, Witness};
use self::feed::Feed;
use self::topics::Topic;
use crate::config::Config;
use crate::db::{Database, Mode, Transaction, Value};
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
    endings_copies: OnceLock<EndingsCopies>,
    /// Whether the database has failed a write, and no probe has gone well since.
    has_failed_write: AtomicBool,
    /// How many signs of a restore this process has met.
    restore_signs: AtomicI64,
}

impl Store {
    fn new(database: Database, config: Arc<Config>, keys: Arc<Keys>) -> Arc<Self> {
        Arc::new(Self {
            feed: Feed::default(),
            work: Notify::new(),
            database,
            config,
            keys,
            endings_copies: OnceLock::new(),
            has_failed_write: AtomicBool::default(),
            restore_signs: AtomicI64::default(),
        })
    }

    pub fn waiting_for_connections(&self) -> usize {
        self.database.waiting()
    }

    /// The endings that a copy has and the database lacks, oldest first. Each copy is given those that it
    /// lacks itself, as it does other instances'.
    pub async fn lost_endings(self: &Arc<Self>) -> Result<Vec<Entry>> {
        let store = self.clone();
        // The copies are read first: each of their lines was committed before it was written.
        let filed = self
            .read(move |tx| store.endings_copies()?.read(tx.now).map_err(MeanderError::storage));
        let (filed, store) = (filed.await?, self.clone());
        let compared = self.read(move |tx| {
            let stored = endings::all(tx)?;
            store
                .endings_copies()?
                .reconcile(&filed, &stored, tx.now)
                .map_err(MeanderError::storage)
        });
        compared.await
    }

    pub fn lacks_second_copy_of_endings(&self) -> bool {
        self.endings_copies.get().is_some_and(EndingsCopies::is_outside_failing)
    }

    fn endings_copies(&self) -> Result<&EndingsCopies> {
        self.endings_copies.get().ok_or_else(|| MeanderError::internal("the store is not open"))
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

    /// Runs `work` beside other writes, and commits if it succeeds. See [`Tx::take_turn`].
    pub async fn write<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(Mode::Write, work).await
    }

    /// The same as the only writer on any instance, for what is rare and reaches far.
    pub async fn write_alone<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(Mode::Alone, work).await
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
            let tx = Tx::new(transaction, mode, &store.config, &store.keys, &store.restore_signs);
            let outcome = work(&tx)?;
            let has_ended_content = tx.endings.borrow().iter().any(|it| it.assignment().is_some());
            store.commit(&tx)?;
            Ok((outcome, has_ended_content))
        };
        let outcome = self.database.transaction(mode, in_transaction).await;
        if mode != Mode::Read && matches!(outcome, Err(MeanderError::Storage { .. })) {
            self.has_failed_write.store(true, Ordering::Relaxed);
        }
        let (outcome, has_ended_content) = outcome?;
        if has_ended_content && let Err(error) = self.flush_deletions().await {
            tracing::warn!(%error, "deleted content stays in the database's log for now");
        }
        Ok(outcome)
    }

    fn commit(&self, tx: &Tx) -> Result<()> {
        if !tx.transaction.is_open() {
            return Ok(());
        }
        let stamp = changes::record(tx)?;
        tx.commit()?;
        let (endings, copies) = (tx.endings.take(), self.endings_copies.get());
        if let Some(copies) = copies.filter(|_| !endings.is_empty())
            && let Err(error) = copies.append(&endings)
        {
            tracing::error!(%error, "the endings file lags behind the database");
        }
        if let Some(stamp) = stamp {
            copies.and_then(|it| it.set_witness(Witness { stamp, at: tx.now }).ok());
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
    pub now: Timestamp,
    pub config: &'a Config,
    pub keys: &'a Keys,
    transaction: Transaction,
    mode: Mode,
    /// The turns that it holds.
    turns: RefCell<HashSet<i64>>,
    /// The statements that must run in the order of commits.
    in_order: RefCell<Vec<(String, Vec<Value>)>>,
    /// The organisations that it is confined to, if it is.
    wall: RefCell<String>,
    /// Whose devices must be told of it.
    topics: RefCell<BTreeSet<Topic>>,
    /// Whether it has queued work for the background jobs.
    wakes_jobs: Cell<bool>,
    /// The organisations in whose logs it has recorded a change.
    audited: RefCell<BTreeSet<Uuid>>,
    /// What it has ended, for the endings file.
    endings: RefCell<Vec<Entry>>,
    is_replaying: Cell<bool>,
    restore_signs: &'a AtomicI64,
}

impl<'a> Tx<'a> {
    fn new(
        transaction: Transaction,
        mode: Mode,
        config: &'a Config,
        keys: &'a Keys,
        restore_signs: &'a AtomicI64,
    ) -> Self {
        Self {
            now: config.now(),
            config,
            keys,
            transaction,
            mode,
            turns: RefCell::default(),
            in_order: RefCell::default(),
            wall: RefCell::default(),
            topics: RefCell::default(),
            wakes_jobs: Cell::default(),
            audited: RefCell::default(),
            endings: RefCell::default(),
            is_replaying: Cell::default(),
            restore_signs,
        }
    }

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
}
