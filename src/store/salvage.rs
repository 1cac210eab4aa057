//! Rebuilds a damaged store. The cache can be fetched again, so only the rest is saved.

use std::collections::BTreeMap;

use meander_domain::Result;

use super::listings::Listings;
use super::requests::{self, QueuedRequest, Stage};
use super::{Edit, Memo, Mode, Record, StoreRecovery, SyncState, Tx, Unsealed, outbox, records};

impl Unsealed {
    pub(super) fn rebuild(&mut self) -> Result<()> {
        let Self { file, cipher, surface, memo } = self;
        let damaged = file.0.open_damaged();
        let mut draft = file.0.draft()?;
        draft.transaction(Mode::Write, |sql| {
            let mut new = Tx::new(sql, cipher, *surface, memo);
            let lost_edits = match &damaged {
                Some(sql) => save(&Tx::new(sql, cipher, *surface, &mut Memo::default()), &mut new)?,
                None => None,
            };
            let recovery = Some(StoreRecovery::new(lost_edits));
            Ok(new.put(&SyncState { recovery, ..SyncState::default() })?)
        })?;
        drop(damaged);
        Ok(file.0.replace_with(draft)?)
    }
}

/// Copies what still opens, and counts the edits that do not. Only a failure to write is an error.
fn save(old: &Tx, new: &mut Tx) -> Result<Option<u32>> {
    let records =
        old.all("SELECT name, sealed FROM records", [], |row| Ok((row.get(0)?, row.get(1)?)));
    let records: Vec<(String, Vec<u8>)> = records.unwrap_or_default();
    for (name, sealed) in &records {
        if super::open_json::<serde::de::IgnoredAny>(old.cipher, &records::context(name), sealed)
            .is_some()
            && ![SyncState::NAME, Listings::NAME].contains(&name.as_str())
        {
            new.execute("REPLACE INTO records VALUES (?1, ?2)", (name, sealed))?;
        }
    }

    for is_due in [true, false] {
        for edit in old.journal(is_due).unwrap_or_default() {
            new.save_confirmed(&edit)?;
        }
    }

    let (edits, has_all_edits) = read_table(old, outbox::SELECT, |row| old.read_edit(row).ok());
    let (requests, has_all_requests) =
        read_table(old, requests::SELECT, |row| old.read_request(row).ok());
    let mut lost = 0;
    for request in requests.into_values() {
        lost += u32::from(!save_request(old, new, request)?);
    }
    for edit in edits.into_values() {
        let parts = |edit: &Edit| {
            let numbers = 0..edit.upload.as_ref().map_or(0, |upload| upload.parts);
            numbers
                .map(|number| old.part(edit.submission.id, number).ok().flatten())
                .collect::<Option<Vec<_>>>()
        };
        let Some((parts, edit)) = edit.as_ref().and_then(parts).zip(edit) else {
            lost += 1;
            continue;
        };
        new.save_edit(&edit)?;
        for (number, bytes) in (0..).zip(parts) {
            new.add_part(edit.submission.id, number, &bytes)?;
        }
    }
    // A file with no record at all was emptied, and its empty outbox proves nothing.
    Ok((has_all_edits && has_all_requests && !records.is_empty()).then_some(lost))
}

/// Returns whether it was whole.
fn save_request(old: &Tx, new: &mut Tx, request: Option<QueuedRequest>) -> Result<bool> {
    let Some(request) = request else { return Ok(false) };
    if request.stage != Stage::Answered {
        let Ok(parts) = old.request_body(&request) else { return Ok(false) };
        for (number, part) in (0..).zip(parts) {
            new.put_request_part(request.id, number, &part)?;
        }
    }
    new.save_answered(&request, &old.answer_body(request.id).unwrap_or_default())?;
    Ok(true)
}

/// The rows by position, and whether that is all of them. A bad page ends a scan, so the table is
/// read from both ends.
fn read_table<T>(
    old: &Tx,
    select: &str,
    read: impl Fn(&rusqlite::Row) -> Option<T>,
) -> (BTreeMap<i64, Option<T>>, bool) {
    let mut rows = BTreeMap::new();
    let mut scan = |order: &str| {
        let select = format!("{select} ORDER BY position {order}");
        old.all(&select, [], |row| Ok(rows.insert(row.get(1)?, read(row)))).is_ok()
    };
    let is_whole = scan("ASC") || scan("DESC");
    (rows, is_whole)
}
