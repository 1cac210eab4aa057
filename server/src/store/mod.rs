//! Every SQL statement. Only the files of this folder can run one. They lie in folders by subject, and are
//! named from outside by their own names alone, as `store::sessions`.

mod authentication;
mod commit;
mod dispatching;
pub mod health;
mod membership;
mod notifying;
mod opening;
mod operations;
mod people;
mod reach;
mod rosters;
mod statements;
mod syncing;

use std::cell::RefCell;
use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Arc, OnceLock};

use meander_domain::Timestamp;
use meander_domain::effects::AuditRecord;
use ring::hmac;
use tokio::sync::Notify;
use uuid::Uuid;

use self::commit::Committed;
use self::syncing::changes::Numbered;
use crate::config::Config;
use crate::db::{Database, Mode, Transaction};
use crate::endings::{EndingsCopies, Entry, Filed, LastChange};
use crate::error::{Error, Result};
use crate::feed::Feed;
use crate::feed::topics::Topic;
use crate::keys::Keys;

pub use authentication::{
    attempts, ceremonies, credentials, devices, form_results, identities, links, locked_access,
    passkeys, passwords, proofs, second_factors, sessions,
};
pub use dispatching::{agreements, assignment_news, assignments, kept_steps, reminders};
pub use membership::{
    audit, directory, grants, memberships, organizations, overview, periods, reports, roster, units,
};
pub use notifying::{notifications, push_tokens};
pub use operations::{dump, endings, expired, installation, moving, rollbacks, schema, sealed};
pub use people::{accounts, address_changes, avatars, erasure, export};
pub use reach::Reach;
pub use rosters::{plans, roster_hashes, uploads};
pub use syncing::{changes, commands, edit_times};

/// The result of a query that is sent with the others that are queued, when the first is needed.
pub type Pending<'a, T> = crate::db::Pending<'a, T>;

pub struct Store {
    pub feed: Feed,
    /// Wakes the background jobs early, as when a mail is queued.
    pub work: Notify,
    database: Database,
    config: Arc<Config>,
    pub keys: Arc<Keys>,
    /// Set once the database has said which installation it is.
    endings_copies: OnceLock<EndingsCopies>,
    /// The latest endings, as of when the copies and the database last agreed.
    agreed_endings: tokio::sync::Mutex<Option<Filed>>,
    /// The installation's own key, which outlasts a rotation of the others.
    signing_key: OnceLock<hmac::Key>,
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
            agreed_endings: Default::default(),
            signing_key: OnceLock::new(),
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
        self.compare_endings(None).await
    }

    /// The same, but it reads them all only if the latest ones give a reason to.
    pub async fn newly_lost_endings(self: &Arc<Self>) -> Result<Vec<Entry>> {
        let agreed = self.agreed_endings.lock().await.take();
        if agreed.is_some() && self.compare_endings(agreed).await?.is_empty() {
            return Ok(Vec::new());
        }
        self.lost_endings().await
    }

    async fn compare_endings(self: &Arc<Self>, agreed: Option<Filed>) -> Result<Vec<Entry>> {
        // The copies are read first: each of their lines was committed before it was written.
        let filed = self.read(Reach::NOBODY, |tx| {
            let copies = tx.store.endings_copies()?;
            agreed
                .and_then(|it| copies.read_on(it))
                .map_or_else(|| copies.read(tx.now), Ok)
                .map_err(Error::storage)
        });
        let mut filed = filed.await?;
        let compared = self.read(Reach::NOBODY, move |tx| {
            let stored = endings::within(tx, filed.window)?;
            let lost = tx
                .store
                .endings_copies()?
                .reconcile(&filed.entries, &stored, tx.now)
                .map_err(Error::storage)?;
            filed.narrow(&stored, tx.now);
            Ok((lost, filed))
        });
        let (lost, filed) = compared.await?;
        *self.agreed_endings.lock().await = lost.is_empty().then_some(filed);
        Ok(lost)
    }

    pub fn lacks_second_copy_of_endings(&self) -> bool {
        self.endings_copies.get().is_some_and(EndingsCopies::is_outside_failing)
    }

    fn endings_copies(&self) -> Result<&EndingsCopies> {
        self.endings_copies.get().ok_or_else(|| Error::internal("the store is not open"))
    }

    pub fn restore_signs(&self) -> i64 {
        self.restore_signs.load(Ordering::Relaxed)
    }

    /// Runs `work` on one snapshot of the database.
    pub async fn read<T: Send + 'static>(
        self: &Arc<Self>,
        reach: Reach,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(Mode::Read, reach, work).await.map(|(outcome, _)| outcome)
    }

    /// Runs `work` with the locks of its `reach`, and commits if it succeeds.
    pub async fn write<T: Send + 'static>(
        self: &Arc<Self>,
        reach: Reach,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let mode = if reach.is_everything() { Mode::Exclusive } else { Mode::Write };
        let outcome = self.run(mode, reach, work).await;
        if matches!(outcome, Err(Error::Storage(_))) {
            self.has_failed_write.store(true, Ordering::Relaxed);
        }
        let (outcome, committed) = outcome?;
        let has_deleted_content = committed.endings.iter().any(|it| it.assignment().is_some());
        if has_deleted_content && let Err(error) = self.flush_deletions().await {
            tracing::warn!(%error, "deleted content stays in the database's log for now");
        }
        Ok(outcome)
    }

    /// Overwrites the older copies of deleted values, which SQLite keeps in its write-ahead log.
    /// PostgreSQL does so in its own time.
    pub async fn flush_deletions(&self) -> Result<()> {
        if !self.database.is_postgres() {
            self.database.statement(Mode::Write, "PRAGMA wal_checkpoint(TRUNCATE)", &[]).await?;
        }
        Ok(())
    }

    async fn run<T: Send + 'static>(
        self: &Arc<Self>,
        mode: Mode,
        reach: Reach,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<(T, Committed)> {
        let store = self.clone();
        let in_transaction = move |transaction| {
            let tx = Tx {
                now: store.config.now(),
                config: &store.config,
                keys: &store.keys,
                store: &store,
                transaction,
                reach,
                people: RefCell::default(),
                until_commit: RefCell::default(),
            };
            tx.lock_reach()?;
            let outcome = work(&tx)?;
            let committed =
                if tx.transaction.is_open() { commit::commit(&tx)? } else { Committed::default() };
            store.follow_up(&committed, tx.now);
            Ok((outcome, committed))
        };
        self.database.transaction(mode, in_transaction).await
    }

    fn follow_up(&self, committed: &Committed, at: Timestamp) {
        let copies = self.endings_copies.get();
        if let Some(copies) = copies.filter(|_| !committed.endings.is_empty())
            && let Err(error) = copies.append(&committed.endings)
        {
            tracing::error!(%error, "the endings file lags behind the database");
        }
        if let Some(stamp) = committed.stamp.clone() {
            copies.and_then(|it| it.set_last_change(LastChange { stamp, at }).ok());
            self.feed.note_commit();
        }
        if committed.has_work_for_jobs {
            self.work.notify_waiters();
        }
    }
}

/// A transaction, with the settings and keys that its work goes by.
pub struct Tx<'a> {
    pub now: Timestamp,
    pub config: &'a Config,
    pub keys: &'a Keys,
    store: &'a Store,
    transaction: Transaction,
    reach: Reach,
    /// The people whom it has locked.
    people: RefCell<HashSet<Uuid>>,
    until_commit: RefCell<Vec<AtCommit>>,
}

/// A part of a write that waits for its commit: see `commit.rs`.
enum AtCommit {
    Audit(AuditRecord),
    Ending(Entry),
    /// Gives a row the write's change number, by which devices fetch it.
    Number(Numbered, Uuid),
    /// Wakes the devices that listen for a topic.
    Announce(Topic),
    WakeJobs,
}

impl Tx<'_> {
    fn at_commit(&self, item: AtCommit) {
        self.until_commit.borrow_mut().push(item);
    }

    /// Undoes everything, though the work goes on to succeed. Nothing may be run after it.
    pub fn discard(&self) {
        self.transaction.roll_back();
        self.until_commit.take();
    }

    /// Whether it applies endings again after a restore, which no rule may refuse a second time.
    pub fn is_restoring(&self) -> bool {
        self.reach == Reach::Restore
    }

    /// Tells the operator that the database has been restored. Every device may show it, so only the
    /// first, second, fourth and so on are logged.
    pub fn note_restore(&self, sign: &str) {
        let signs = self.store.restore_signs.fetch_add(1, Ordering::Relaxed) + 1;
        if signs.count_ones() == 1 {
            tracing::error!(sign, signs, "the database has been restored from a backup");
        }
    }
}
