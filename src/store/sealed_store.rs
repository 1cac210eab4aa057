//! An account's file without its key: all that can be done while it is locked.

use std::path::PathBuf;

use meander_domain::wire::AssignmentEntry;
use meander_domain::{EndReason, Result};
use rusqlite::Connection;

use super::cache::{self, Cached};
use super::database::{Database, Mode};
use super::error::{StoreError, StoreResult};

const MIGRATIONS: &[&str] = &[
    include_str!("migrations/account/0001_store.sql"),
    include_str!("migrations/account/0002_journal.sql"),
    include_str!("migrations/account/0003_app_work.sql"),
    include_str!("migrations/account/0004_one_outbox.sql"),
];

pub struct SealedStore(pub(super) Database);

/// How much of the person's work has not been delivered.
#[derive(Clone, Copy, Default)]
pub struct WorkCounts {
    pub pending: u32,
    pub failed: u32,
    pub drafts: u32,
}

impl WorkCounts {
    pub fn total(self) -> u32 {
        self.pending + self.failed + self.drafts
    }

    fn read(sql: &Connection) -> StoreResult<Self> {
        let select = "SELECT COUNT(*) FILTER (WHERE stage = 0 AND handed_over IS NULL),
                             COUNT(*) FILTER (WHERE stage = 1 OR (stage = 0 AND handed_over = 1)),
                             (SELECT COUNT(*) FROM app_records WHERE is_draft = 1)
                      FROM outbox";
        let (pending, failed, drafts) = sql.query_row(select, [], |row| row.try_into())?;
        Ok(Self { pending, failed, drafts })
    }
}

impl SealedStore {
    pub fn new(path: PathBuf) -> Self {
        Self(Database::new(path, MIGRATIONS))
    }

    pub fn count_work(&mut self) -> Result<WorkCounts> {
        if self.0.exists() {
            self.0.transaction(Mode::Read, WorkCounts::read).map_err(StoreError::into_public)
        } else {
            Ok(WorkCounts::default())
        }
    }

    pub fn count_records(&mut self) -> Result<u32> {
        if !self.0.exists() {
            return Ok(0);
        }
        let select = "SELECT COUNT(*) FROM app_records";
        self.0
            .transaction(Mode::Read, |sql| Ok(sql.query_row(select, [], |row| row.get(0))?))
            .map_err(StoreError::into_public)
    }

    /// Runs `leave` with the count of unsent work, if it can be read, while none can be added.
    pub fn with_unsent<T>(&mut self, leave: impl Fn(Option<u32>) -> Result<T>) -> Result<T> {
        if !self.0.exists() {
            return leave(Some(0));
        }
        let count = |sql: &Connection| WorkCounts::read(sql).map(WorkCounts::total);
        match self.0.transaction(Mode::Write, |sql| Ok(leave(Some(count(sql)?))?)) {
            Err(StoreError::Damaged) => {
                leave(self.0.open_damaged().and_then(|sql| count(&sql).ok()))
            }
            outcome => outcome.map_err(StoreError::into_public),
        }
    }

    /// Deletes all that any server sent, when a session has ended for `reason`.
    ///
    /// The outbox stays with its ciphertexts, and so does the journal if a restore may be what ended the
    /// session. The app's records stay unless the last membership has ended.
    pub fn wipe(&mut self, reason: EndReason) -> Result<()> {
        self.0.delete_damaged_copy().map_err(StoreError::into_public)?;
        self.0.transaction(Mode::Write, |sql| {
            if matches!(reason, EndReason::Deactivated | EndReason::Suspended | EndReason::RoleChanged) {
                // The journal has the content keys of what they sent, and they may no longer be a reader.
                let delete = "DELETE FROM journal WHERE id IN (SELECT id FROM cache WHERE kind = ?1)";
                sql.execute(delete, [AssignmentEntry::KIND])?;
            }
            sql.execute_batch(
                "DELETE FROM cache; DELETE FROM blocks; DELETE FROM locked_pages; DELETE FROM avatars;
                 DELETE FROM fetched_answers; DELETE FROM request_parts WHERE number < 0;
                 DELETE FROM singletons WHERE name IN ('account', 'listings', 'token');
                 UPDATE outbox SET handed_over = NULL WHERE handed_over IS NOT NULL",
            )?;
            if reason == EndReason::Deactivated {
                sql.execute_batch(
                    "DELETE FROM app_records; DELETE FROM record_blocks;
                     DELETE FROM singletons WHERE name = 'record_index'",
                )?;
            }
            sql.execute("UPDATE journal SET is_due = ?1", [reason == EndReason::Unknown])?;
            cache::prune_parts(sql)
        }).map_err(StoreError::into_public)
    }

    pub fn delete(mut self) -> Result<()> {
        self.0.delete().map_err(StoreError::into_public)
    }
}
