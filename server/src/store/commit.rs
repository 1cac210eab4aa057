//! Stores what must be numbered in the order of commits, and commits.
//!
//! A device or an admin who pages by those numbers would otherwise miss a write that took a lower number
//! and committed later. So one write at a time does this, under the commit lock. The statements travel
//! with the `COMMIT`, and the lock is never held across a round trip.

use std::collections::{BTreeMap, BTreeSet};

use super::membership::audit;
use super::operations::endings;
use super::reach::EVERY_ROW;
use super::syncing::changes;
use super::{AtCommit, Tx};
use crate::endings::Entry;
use crate::error::Result;

/// What a write leaves to be done outside the database.
#[derive(Default)]
pub(super) struct Committed {
    /// The stamp of its change, if devices must hear of it.
    pub stamp: Option<String>,
    pub endings: Vec<Entry>,
    pub has_work_for_jobs: bool,
}

pub(super) fn commit(tx: &Tx) -> Result<Committed> {
    let mut committed = Committed::default();
    let (mut entries, mut topics, mut rows) = (Vec::new(), BTreeSet::new(), BTreeMap::new());
    for item in tx.until_commit.take() {
        match item {
            AtCommit::Audit(entry) => entries.push(entry),
            AtCommit::Announce(topic) => _ = topics.insert(topic),
            AtCommit::Number(column, id) => {
                _ = rows.entry(column).or_insert_with(BTreeSet::new).insert(id)
            }
            AtCommit::Ending(entry) => committed.endings.push(entry),
            AtCommit::WakeJobs => committed.has_work_for_jobs = true,
        }
    }
    endings::insert_all(tx, &committed.endings)?;
    if !entries.is_empty() || !topics.is_empty() {
        tx.lock(vec!["commit".to_owned()], true)?;
    }
    if !entries.is_empty() {
        // Audit ids are one sequence across all organisations, so row-level security must show every log.
        tx.allow_rows_of([EVERY_ROW])?;
        audit::insert_all(tx, entries)?;
    }
    if !topics.is_empty() {
        committed.stamp = Some(changes::insert(tx, &topics, rows)?);
    }
    tx.transaction.commit().map(|()| committed)
}
