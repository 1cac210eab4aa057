//! Imports and bulk changes, from their preview to their result. Their batches are sealed, as they name people.

use std::time::Duration;

use meander_domain::crypto::Bytes;
use meander_domain::{DAY, HOUR, MeanderError, OrgUnit, Timestamp};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::api::{PlanState, Tally};
use crate::db::params;
use crate::error::{Error, Result};
use crate::keys::Keys;
use crate::store::Tx;

pub const PREVIEW_LASTS: Duration = HOUR;
const RESULT_LASTS: Duration = DAY.saturating_mul(30);

#[derive(Serialize, Deserialize)]
pub struct Plan {
    pub id: Uuid,
    pub organization_id: Uuid,
    pub actor_id: Option<Uuid>,
    pub is_import: bool,
    pub state: PlanState,
    /// When it was previewed, and then when it was confirmed.
    pub at: Timestamp,
    /// The actor's scope at the preview.
    pub scope: Vec<Uuid>,
    pub new_units: Vec<OrgUnit>,
    pub tally: Tally,
    pub batches: usize,
    /// How many times in a row its next batch has failed, and since when.
    pub failures: u32,
    pub failing_since: Option<Timestamp>,
}

/// A step that something overtook.
#[derive(Serialize, Deserialize)]
pub struct Overtaken {
    pub id: Uuid,
    pub plan_id: Uuid,
    pub line: Option<u64>,
    pub user_id: Option<Uuid>,
    pub tally: Tally,
    #[serde(deserialize_with = "from_json")]
    pub cause: MeanderError,
}

/// An enum with a tag cannot tell a column that it wants JSON and not text.
fn from_json<'de, D: serde::Deserializer<'de>>(column: D) -> Result<MeanderError, D::Error> {
    serde_json::from_str(&String::deserialize(column)?).map_err(serde::de::Error::custom)
}

/// A batch that is ready to store, so that the transaction has only that to do.
pub struct SealedBatch(Uuid, Bytes);

pub fn seal(keys: &Keys, now: Timestamp, batch: &impl Serialize) -> Result<SealedBatch> {
    let id = Uuid::now_v7();
    let json = serde_json::to_vec(batch).map_err(Error::internal)?;
    Ok(SealedBatch(id, keys.seal(now, ("import_batches", id), &json)?))
}

pub fn insert(tx: &Tx, plan: &Plan, batches: &[SealedBatch]) -> Result<()> {
    for SealedBatch(id, sealed) in batches {
        tx.execute("INSERT INTO import_batches VALUES ($1, $2, $3)", params![id, plan.id, sealed])?;
    }
    tx.insert("plans", plan)
}

pub fn save(tx: &Tx, plan: &Plan) -> Result<()> {
    tx.save("plans", plan)
}

pub fn find(tx: &Tx, id: Uuid) -> Result<Option<Plan>> {
    tx.first("SELECT * FROM plans WHERE id = $1", params![id])
}

/// The running plan to go on with: the oldest of those that have failed least.
pub fn next_running(tx: &Tx) -> Result<Option<Uuid>> {
    let select = "SELECT id FROM plans WHERE state = 'running' ORDER BY failures, at, id LIMIT 1";
    Ok(tx.column(select, &[])?.pop())
}

/// The import that must finish before `plan` goes on. One that is failing holds up no other.
pub fn ahead_of(tx: &Tx, plan: &Plan) -> Result<Option<Plan>> {
    let select = "SELECT * FROM plans
        WHERE state = 'running' AND organization_id = $1 AND is_import = 1 AND failures = 0 AND (at, id) < ($2, $3)
        ORDER BY at, id LIMIT 1";
    if plan.is_import {
        tx.first(select, params![plan.organization_id, plan.at, plan.id])
    } else {
        Ok(None)
    }
}

pub fn count_left(tx: &Tx, plan: Uuid) -> Result<usize> {
    tx.value("SELECT COUNT(*) FROM import_batches WHERE import_id = $1", params![plan])
}

/// The plan's next batch, with its id.
pub fn next_batch<T: DeserializeOwned>(tx: &Tx, plan: Uuid) -> Result<Option<(Uuid, T)>> {
    let select =
        "SELECT id, sealed_batch FROM import_batches WHERE import_id = $1 ORDER BY id LIMIT 1";
    let Some((id, sealed)) = tx.first::<(Uuid, Bytes)>(select, params![plan])? else {
        return Ok(None);
    };
    let batch = serde_json::from_slice(&tx.keys.unseal(("import_batches", id), &sealed)?);
    Ok(Some((id, batch.map_err(Error::internal)?)))
}

/// Returns false if another write has taken the batch first.
pub fn take_batch(tx: &Tx, batch: Uuid) -> Result<bool> {
    tx.changes_a_row("DELETE FROM import_batches WHERE id = $1", params![batch])
}

/// Notes that a batch has gone well. With the last, the plan is done.
pub fn note_progress(tx: &Tx, plan: Uuid) -> Result<()> {
    let update = "UPDATE plans SET failures = 0, failing_since = NULL,
            state = CASE WHEN EXISTS (SELECT 1 FROM import_batches WHERE import_id = $1) THEN state ELSE 'done' END
        WHERE id = $1 AND state = 'running'";
    tx.execute(update, params![plan])
}

pub fn note_failure(tx: &Tx, plan: Uuid) -> Result<()> {
    let update = "UPDATE plans SET failures = failures + 1, failing_since = COALESCE(failing_since, $2) WHERE id = $1";
    tx.execute(update, params![plan, tx.now])
}

pub fn pass_over(tx: &Tx, steps: Vec<Overtaken>) -> Result<()> {
    tx.insert_all("passed_over", steps)
}

pub fn passed_over(tx: &Tx, plan: Uuid) -> Result<Vec<Overtaken>> {
    tx.all("SELECT * FROM passed_over WHERE plan_id = $1 ORDER BY id", params![plan])
}

/// Stops every plan that is not done.
pub fn stop_all(tx: &Tx) -> Result<()> {
    tx.execute("UPDATE plans SET state = 'stopped' WHERE state IN ('previewed', 'running')", &[])?;
    tx.execute("DELETE FROM import_batches", &[])
}

pub(in crate::store) fn delete_expired(tx: &Tx) -> Result<()> {
    const EXPIRED: &str = "FROM plans WHERE (state = 'previewed' AND at < $1)
        OR (state IN ('done', 'stopped') AND at < $2)";
    // A preview is kept past its end, so that none goes while it is being confirmed.
    let times = params![tx.now - 2 * PREVIEW_LASTS, tx.now - RESULT_LASTS];
    tx.execute(
        &format!("DELETE FROM import_batches WHERE import_id IN (SELECT id {EXPIRED})"),
        times,
    )?;
    tx.execute(&format!("DELETE FROM passed_over WHERE plan_id IN (SELECT id {EXPIRED})"), times)?;
    tx.execute(&format!("DELETE {EXPIRED}"), times)
}

/// PostgreSQL would otherwise plan, for a minute or more, as if the organisation were as small as it was.
pub fn refresh_statistics(tx: &Tx) -> Result<()> {
    let tables = "users, memberships, role_assignments, member_units, units, audit_log";
    tx.transaction.in_postgres(&format!("ANALYZE (SKIP_LOCKED) {tables}"), &[])
}
