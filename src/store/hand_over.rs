//! What a locked phone can hand to our server: edits, and its report, sealed when they were made.
//!
//! Each edit names the one before it, so whoever holds the phone can neither skip one nor reorder them.

use std::collections::BTreeMap;

use meander_domain::crypto::Bytes;
use meander_domain::wire::{ChainedCommand, DeviceReport, LockedFetch, Submission, SyncRequest};
use meander_domain::{Limit, Result};
use rusqlite::OptionalExtension;
use uuid::Uuid;

use super::database::Mode;
use super::error::{StoreError, StoreResult};
use super::sealed_store::SealedStore;
use super::{Tx, seal_json};

/// Base64 adds a third, and the rest of the request needs room.
const BATCH_BYTES: usize = Limit::Request.most() / 2;

impl Tx<'_> {
    /// Each sign-in seals with a key of its own.
    pub(super) fn is_for_this_session(&self, sealed: &[u8]) -> bool {
        self.server_cipher.open(LockedFetch::COMMAND, sealed).is_some()
    }

    /// Seals the first edit that lacks it and all that follow, and then the report.
    pub(super) fn seal_for_server(&mut self) -> StoreResult<()> {
        if let Some(first) = self.memo.outbox.first_to_seal() {
            self.seal_edits_from(first)?;
        }
        let report = report(self.unsent_work_of(|it| !it.is_sealed_for_server)?);
        let sealed = seal_json(self.server_cipher, LockedFetch::REPORT, &report)?;
        self.execute("REPLACE INTO singletons VALUES ('report_for_server', ?1)", [sealed]).map(drop)
    }

    fn seal_edits_from(&mut self, first: i64) -> StoreResult<()> {
        let queue = &self.memo.outbox;
        let before = queue.sendable(..first).rfind(|edit| edit.may_be_sealed_for_server());
        let mut previous = before.map(|edit| edit.submission.id);
        let rest = queue.sendable(first..).filter(|edit| edit.may_be_sealed_for_server());
        for submission in Vec::from_iter(rest.map(|edit| edit.submission.clone())) {
            // The first edit names the last confirmed edit as its predecessor. If a restore made the server
            // lose that edit, the server holds this chain back until the journal has been sent again.
            let chained =
                ChainedCommand { previous: previous.or(self.last_confirmed()?), submission };
            let sealed = seal_json(self.server_cipher, LockedFetch::COMMAND, &chained)?;
            self.set_sealed_for_server(chained.submission.id, &sealed)?;
            previous = Some(chained.submission.id);
        }
        Ok(())
    }

    /// What the device says of itself. The edits that are `leaving` with it do not count as unsent.
    pub fn report(&self, leaving: &[Submission]) -> StoreResult<DeviceReport> {
        let mut unsent = self.unsent_work()?;
        for organization in leaving.iter().filter_map(|it| self.item(it.id)?.organization()) {
            unsent.entry(organization).and_modify(|count| *count -= 1);
        }
        unsent.retain(|_, count| *count > 0);
        Ok(report(unsent))
    }
}

fn report(unsent: BTreeMap<Uuid, u32>) -> DeviceReport {
    DeviceReport { version: env!("CARGO_PKG_VERSION").to_owned(), unsent }
}

impl SealedStore {
    /// The next edits to hand over, in order.
    pub fn sealed_commands(&mut self) -> Result<Vec<Bytes>> {
        let select = "SELECT sealed_for_server FROM outbox
                      WHERE sealed_for_server IS NOT NULL AND handed_over IS NULL ORDER BY position";
        self.0
            .transaction(Mode::Read, |sql| {
                let (mut batch, mut bytes) = (Vec::new(), 0);
                let mut select = sql.prepare(select)?;
                for sealed in select.query_map([], |row| row.get::<_, Vec<u8>>(0))? {
                    let sealed = sealed?;
                    bytes += sealed.len();
                    if bytes > BATCH_BYTES || batch.len() == SyncRequest::MOST_COMMANDS {
                        break;
                    }
                    batch.push(sealed.into());
                }
                Ok(batch)
            })
            .map_err(StoreError::into_public)
    }

    pub fn sealed_report(&mut self) -> Result<Option<Bytes>> {
        let select = "SELECT sealed FROM singletons WHERE name = 'report_for_server'";
        let sealed: Option<Vec<u8>> = self
            .0
            .transaction(Mode::Read, |sql| {
                Ok(sql.query_row(select, [], |row| row.get(0)).optional()?)
            })
            .map_err(StoreError::into_public)?;
        Ok(sealed.map(Bytes::from))
    }
}
