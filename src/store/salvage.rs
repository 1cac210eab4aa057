//! Rebuilds a damaged store. What a server sent can be fetched again, so only the rest is saved.
//!
//! In each of these steps a failure to read is a loss to count. Only a failure to write is an error.

use std::collections::BTreeMap;

use meander_domain::{MeanderError, Result};
use rusqlite::Row;
use serde::de::IgnoredAny;

use super::app_records::RecordIndex;
use super::error::{StoreError, StoreResult};
use super::item::{Edit, Item, QueuedRequest, Stage};
use super::listings::Listings;
use super::outbox::{self, Tally};
use super::singletons::{self, Singleton, StoreRecovery, SyncState};
use super::{Memo, Tx, Unsealed, open_json};

/// Damage can keep a store from being migrated. These show its former tables as today's.
const FORMER_TABLES: &str = "
    CREATE TEMP VIEW singletons AS SELECT * FROM records;
    CREATE TEMP VIEW app_records AS SELECT 0 AS id WHERE 0;
    CREATE TEMP VIEW outbox AS
      SELECT sealed, position AS former_position, id, 0 AS is_request, is_refused AS stage, position FROM main.outbox";
const FORMAT_2_ROWS: &str =
    " UNION ALL SELECT sealed, position, id, 1, stage, position + (1 << 32) FROM requests";

impl Unsealed {
    pub(super) fn rebuild(&mut self) -> Result<()> {
        let Self { file, keys, surface, .. } = self;
        let rebuilt = file.0.rebuild(|damaged, sql| {
            let (mut old_memo, mut new_memo) = (Memo::default(), Memo::default());
            let mut new = Tx::new(sql, keys, *surface, &mut new_memo);
            let recovery = match damaged {
                Some(sql) => salvage(&Tx::new(sql, keys, *surface, &mut old_memo), &mut new)?,
                None => StoreRecovery::new(None, None),
            };
            new.put(&SyncState { recovery: Some(recovery), ..SyncState::default() })?;
            new.settle_outbox()
        });
        rebuilt.map_err(StoreError::into_public)
    }
}

fn salvage(old: &Tx, new: &mut Tx) -> StoreResult<StoreRecovery> {
    let has_table = |name: &str| old.sql.prepare(&format!("SELECT 1 FROM {name}")).is_ok();
    if has_table("records") {
        let requests = if has_table("requests") { FORMAT_2_ROWS } else { "" };
        old.sql.execute_batch(&format!("{FORMER_TABLES}{requests}")).ok();
    }
    // A file with no singleton at all was emptied, and its empty tables prove nothing.
    let was_whole = save_singletons(old, new)?;
    for is_due in [false, true] {
        for edit in old.journal(is_due).unwrap_or_default() {
            new.save_confirmed(&edit)?;
        }
    }
    let answered = "SELECT id FROM answered_requests ORDER BY position";
    for id in old.all(answered, [], |row| row.get::<_, Vec<u8>>(0)).unwrap_or_default() {
        new.execute("INSERT INTO answered_requests (id) VALUES (?1)", [id])?;
    }
    let (lost_edits, lost_records) = (save_outbox(old, new)?, save_records(old, new)?);
    let recovery =
        StoreRecovery::new(lost_edits.filter(|_| was_whole), lost_records.filter(|_| was_whole));
    Ok(recovery.after(old.sync_state().ok().and_then(|it| it.recovery)))
}

/// Returns whether there were any.
fn save_singletons(old: &Tx, new: &mut Tx) -> StoreResult<bool> {
    let rows = old.all("SELECT name, sealed FROM singletons", [], |row| row.try_into());
    let rows: Vec<(String, Vec<u8>)> = rows.unwrap_or_default();
    let made_anew = [SyncState::NAME, Listings::NAME, Tally::NAME, RecordIndex::NAME];
    for (name, sealed) in rows.iter().filter(|(name, _)| !made_anew.contains(&name.as_str())) {
        if open_json::<IgnoredAny>(old.cipher, &singletons::context(name), sealed).is_some() {
            new.execute("REPLACE INTO singletons VALUES (?1, ?2)", (name, sealed))?;
        }
    }
    Ok(!rows.is_empty())
}

/// Returns how many unsent items were lost, if that can be told.
fn save_outbox(old: &Tx, new: &mut Tx) -> StoreResult<Option<u32>> {
    let select = format!("SELECT {} FROM outbox ORDER BY position", outbox::COLUMNS);
    let (rows, is_all) = scan(old, &select, |row| {
        let item = old.read_item(row).ok();
        // A row that does not open may have any position, so it must not displace one that does.
        Some(((row.get::<_, i64>(5).ok()?, item.is_some()), item))
    });
    let mut lost = 0;
    for item in rows.into_values() {
        let is_saved = match item {
            Some(item) if new.item(item.id()).is_some() => true,
            Some(Item::Edit(edit)) => save_edit(old, new, edit)?,
            Some(Item::Request(request)) => save_request(old, new, request)?,
            None => false,
        };
        lost += u32::from(!is_saved);
    }
    new.fail_orphans()?;
    let saved = new.items().filter(|item| item.is_unsent()).count() as u32;
    Ok(match old.get::<Tally>() {
        Ok(Some(tally)) => Some(tally.unsent.saturating_sub(saved)),
        _ => is_all.then_some(lost),
    })
}

/// Returns whether it was whole.
fn save_edit(old: &Tx, new: &mut Tx, edit: Edit) -> StoreResult<bool> {
    let id = edit.submission.id;
    let numbers = 0..edit.upload.as_ref().map_or(0, |upload| upload.parts);
    let parts: Option<Vec<_>> = numbers.map(|number| old.part(id, number).ok().flatten()).collect();
    // One that has already failed for lack of its content loses nothing here, and must stay with its reason.
    if parts.is_none() && edit.refusal != Some(MeanderError::ContentMissing) {
        return Ok(false);
    }
    for (number, bytes) in (0..).zip(parts.unwrap_or_default()) {
        new.add_part(id, number, &bytes)?;
    }
    new.save_edit(edit).map(|()| true)
}

/// Returns whether it was whole.
fn save_request(old: &Tx, new: &mut Tx, request: QueuedRequest) -> StoreResult<bool> {
    if request.stage != Stage::Answered {
        let Ok(body) = old.request_body(&request) else { return Ok(false) };
        new.put_body(request.id, &body)?;
    }
    if let Ok(Some(content)) = old.answer_content(&request) {
        new.put_answer_content(request.id, &content)?;
    }
    new.save_request(request).map(|()| true)
}

/// Returns how many were lost, if that can be told.
fn save_records(old: &Tx, new: &mut Tx) -> StoreResult<Option<u32>> {
    let select = "SELECT id FROM app_records ORDER BY id";
    let (rows, is_all) = scan(old, select, |row| Some((row.get::<_, i64>(0).ok()?, ())));
    let mut saved = 0;
    let whole = rows.keys().filter_map(|row| old.record_row(*row).ok()?).inspect(|_| saved += 1);
    new.change_records(whole.map(|(name, content)| (name, Some(content))))?;
    let held = match old.get::<RecordIndex>() {
        Ok(Some(index)) => Some(index.count),
        Ok(None) if rows.is_empty() => Some(0),
        _ => is_all.then_some(rows.len() as u32),
    };
    Ok(held.map(|held| held.saturating_sub(saved)))
}

/// The rows of an ordered `select`, and whether that is all of them. A bad page ends a scan, so the
/// table is read from both ends.
fn scan<K: Ord, V>(
    old: &Tx,
    select: &str,
    read: impl Fn(&Row) -> Option<(K, V)>,
) -> (BTreeMap<K, V>, bool) {
    let mut rows = BTreeMap::new();
    let mut reaches_the_end = |direction: &str| {
        let found = old.all(&format!("{select} {direction}"), [], |row| {
            rows.extend(read(row));
            Ok(())
        });
        found.is_ok()
    };
    let is_all = reaches_the_end("ASC") || reaches_the_end("DESC");
    (rows, is_all)
}
