//! The history of changes. Each write that devices must hear of has a number, in the order of commits.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use meander_domain::effects::Position;
use meander_domain::wire::DeviceReport;
use meander_domain::{DAY, EndReason, Timestamp, crypto};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::db::{Mode, Value, params};
use crate::error::Result;
use crate::feed::topics::{self, Topic};
use crate::store::statements::{in_chunks, placeholders};
use crate::store::{AtCommit, Pending, Store, Tx, reach};

/// The number of the transaction that is committing.
const NEXT: &str = "(SELECT COALESCE(MAX(seq), 0) + 1 FROM changes)";

/// How long a change is remembered. A device with an older cursor reloads.
pub const LIFE: Duration = DAY.saturating_mul(90);

/// A point in the database's history.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct ChangeRef {
    pub seq: i64,
    /// Random, so a restored database that reaches the same number is still told apart.
    pub stamp: String,
    /// When. Format 1 did not say.
    pub at: Option<Timestamp>,
}

/// A column that holds the number of its row's last change.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::store) enum Numbered {
    Assignment,
    Unit,
    Membership,
    /// The last change that may have taken a member out of someone's view.
    Move,
}

pub(in crate::store) fn number(tx: &Tx, column: Numbered, id: Uuid) {
    tx.at_commit(AtCommit::Number(column, id));
}

/// Has the devices of a person, or of everyone in an organisation, sync.
pub fn announce_to(tx: &Tx, whom: Uuid) {
    tx.at_commit(AtCommit::Announce(whom.to_string()));
}

/// Has the devices of those who lead the members of these `associations` sync.
pub fn announce_to_leaders(tx: &Tx, organization: Uuid, associations: &[Uuid]) {
    for topic in topics::of_teams(&organization, associations) {
        tx.at_commit(AtCommit::Announce(topic));
    }
}

/// Has the devices that see a member at `position` fetch them again.
pub fn mark_member_changed(tx: &Tx, membership: Uuid, position: &Position) {
    mark_member(tx, Numbered::Membership, membership, position);
}

/// Notes that a member may have left the view of those who saw them at `position`.
pub fn mark_member_moved(tx: &Tx, membership: Uuid, position: &Position) {
    mark_member(tx, Numbered::Move, membership, position);
}

fn mark_member(tx: &Tx, column: Numbered, membership: Uuid, position: &Position) {
    number(tx, column, membership);
    for topic in topics::about(position) {
        tx.at_commit(AtCommit::Announce(topic));
    }
}

/// Adds the committing transaction to the history, and gives its `rows` its number. Returns its stamp.
pub(in crate::store) fn insert(
    tx: &Tx,
    topics: &BTreeSet<Topic>,
    rows: BTreeMap<Numbered, BTreeSet<Uuid>>,
) -> Result<String> {
    for (column, ids) in rows {
        let set = match column {
            Numbered::Assignment => "assignments SET seq",
            Numbered::Unit => "units SET seq",
            Numbered::Membership => "memberships SET seq",
            Numbered::Move => "memberships SET moved_seq",
        };
        tx.execute(&format!("UPDATE {set} = {NEXT} WHERE id = ANY($1)"), &[Value::list(ids)])?;
    }
    for chunk in in_chunks(&mut Vec::from_iter(topics.iter().map(Value::of))) {
        let upsert = format!(
            "INSERT INTO topics SELECT column1, {NEXT} FROM (VALUES {}) AS named WHERE true
             ON CONFLICT (id) DO UPDATE SET seq = excluded.seq",
            placeholders(chunk.len(), 1, 1)
        );
        tx.execute(&upsert, chunk)?;
    }
    let stamp = crypto::encode(crypto::random::<9>()?);
    let insert = format!("INSERT INTO changes VALUES ({NEXT}, $1, $2, $3)");
    tx.execute(&insert, params![stamp, topics, tx.now]).map(|()| stamp)
}

pub fn head(tx: &Tx) -> Result<ChangeRef> {
    Ok(compare(tx, &ChangeRef::default()).get()?.0)
}

/// The newest change, and whether `mark` is part of the history that this database remembers.
pub fn compare<'t>(tx: &'t Tx, mark: &ChangeRef) -> Pending<'t, (ChangeRef, bool)> {
    let select = "SELECT seq, stamp, NULLIF(at, ''), EXISTS (SELECT 1 FROM changes WHERE seq = $1 AND stamp = $2)
                  FROM changes ORDER BY seq DESC LIMIT 1";
    tx.ask(select, params![mark.seq, mark.stamp], |rows| {
        let (seq, stamp, at, is_known) = rows.read()?.pop().unwrap_or_default();
        Ok((ChangeRef { seq, stamp, at }, is_known))
    })
}

/// The topics of the changes after `seq`. The newest is always among them, as a restore can take the
/// numbers back.
pub async fn since(store: &Store, seq: i64) -> Result<Vec<(i64, Vec<Topic>)>> {
    let select = "SELECT seq, topics FROM changes WHERE seq > $1
        UNION SELECT seq, topics FROM changes WHERE seq = (SELECT MAX(seq) FROM changes) ORDER BY seq";
    store.database.statement(Mode::Read, select, params![seq]).await?.read()
}

/// What decides whether a device needs a page, for one of its owner's memberships.
#[derive(Deserialize)]
pub struct SyncCheck {
    pub end_reason: Option<EndReason>,
    pub last_seen_at: Timestamp,
    pub report: Option<DeviceReport>,
    /// The last change that can concern the membership's holder. It errs on the wide side.
    pub last_change: Option<i64>,
}

/// Most syncs need nothing else, so it is one statement. It gives nothing if `head` is not in the history,
/// or is so old that the device should get a newer one before it is pruned.
pub async fn sync_check(
    store: &Store,
    session: Uuid,
    head: &ChangeRef,
) -> Result<Vec<(SyncCheck, Position)>> {
    let select = format!(
        "SELECT s.end_reason, s.last_seen_at, s.report,
                m.organization_id, m.associations, r.role, COALESCE(r.scope, '[]') AS scope,
                (SELECT MAX(seq) FROM topics WHERE id IN (m.user_id, m.organization_id,
                   CASE r.role WHEN 'peer_mentor' THEN 'leader ' ELSE 'team ' END || m.organization_id)) AS last_change
         FROM sessions s JOIN memberships m ON m.user_id = s.user_id
         LEFT JOIN role_assignments r
           ON r.user_id = m.user_id AND r.organization_id = m.organization_id AND r.revoked_at IS NULL
         WHERE s.id = $1 AND $3 = (SELECT stamp FROM changes WHERE seq = $2 AND at > $4) {}",
        reach::open_session_owners_rows(store.database.is_postgres(), "id")
    );
    let values = params![session, head.seq, head.stamp, store.config.now() - LIFE / 3];
    let rows = store.database.statement(Mode::Read, &select, values).await?;
    rows.iter().map(|row| Ok((row.read()?, row.read()?))).collect()
}

pub fn is_pruned(tx: &Tx, mark: &ChangeRef) -> Result<bool> {
    Ok(Some(mark.seq) < tx.value("SELECT MIN(seq) FROM changes", &[])?)
}

/// The newest change stays, as the next is numbered after it.
pub(in crate::store) fn prune(tx: &Tx) -> Result<()> {
    let select = "SELECT seq, stamp FROM changes WHERE at >= $1 ORDER BY seq LIMIT 1";
    let oldest_kept: ChangeRef =
        tx.first(select, params![tx.now - LIFE])?.map_or_else(|| head(tx), Ok)?;
    tx.execute("DELETE FROM changes WHERE seq < $1", params![oldest_kept.seq])
}
