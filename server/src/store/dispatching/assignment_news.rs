//! The assignments that a page may bring. The caller cuts each to what its person may know.

use meander_domain::Visibility;
use meander_domain::wire::AssignmentEntry;
use serde::Deserialize;
use uuid::Uuid;

use super::assignments::{IS_OPEN, is_taken_by};
use crate::db::{Rows, Value, params};
use crate::error::Result;
use crate::store::{Pending, Tx, roster};

pub struct Changed {
    pub seq: i64,
    pub entry: AssignmentEntry,
    /// Its recipient's, which decide who leads them.
    pub associations: Vec<Uuid>,
}

/// The assignments `a`, with their recipients' memberships `m`, that `clauses` pick.
fn select(clauses: &str) -> String {
    format!(
        "SELECT a.*, m.associations,
                (SELECT COALESCE(s.frozen_first_name, u.first_name) || ' ' || COALESCE(s.frozen_last_name, u.last_name)
                 FROM memberships s JOIN users u ON u.id = s.user_id
                 WHERE s.user_id = a.sender_id AND s.organization_id = a.organization_id AND a.ending IS NULL)
                AS sender_name
         FROM assignments a JOIN memberships m ON m.user_id = a.recipient_id AND m.organization_id = a.organization_id
         {clauses}"
    )
}

fn read(rows: &Rows) -> Result<Vec<Changed>> {
    #[derive(Deserialize)]
    struct Besides {
        seq: i64,
        associations: Vec<Uuid>,
    }
    let changed = rows.iter().map(|row| {
        let Besides { seq, associations } = row.read()?;
        Ok(Changed { seq, entry: row.read()?, associations })
    });
    changed.collect()
}

/// Those to or from the person that changed `after` a change number and id.
pub fn own<'t>(
    tx: &'t Tx,
    person: Uuid,
    after: (i64, Uuid),
    limit: usize,
) -> Pending<'t, Vec<Changed>> {
    let clauses =
        "WHERE ((a.sender_id = $1 AND a.seq >= $2) OR (a.recipient_id = $1 AND a.seq >= $2))
        AND (a.seq, a.id) > ($2, $3) ORDER BY a.seq, a.id LIMIT $4";
    tx.ask(&select(clauses), params![person, after.0, after.1, limit], read)
}

/// The same for the others to those whom `leader` leads, if the device may have to hold or to drop them.
/// It holds none that was closed by change number `since`, unless the leader had taken that over.
pub fn of_team<'t>(
    tx: &'t Tx,
    view: &Visibility,
    leader: Uuid,
    after: (i64, Uuid),
    since: i64,
    limit: usize,
) -> Pending<'t, Vec<Changed>> {
    let mut values = params![view.organization_id, leader, after.0, after.1, since, limit].to_vec();
    let mut within = String::new();
    if !view.units().is_empty() {
        values.push(Value::list(view.units()));
        within = format!("AND {}", roster::is_within("$7"));
    }
    let clauses = format!(
        "WHERE a.organization_id = $1 AND (a.seq, a.id) > ($3, $4) AND $2 NOT IN (a.sender_id, a.recipient_id)
           AND ({IS_OPEN} OR a.seq > $5 OR {}) {within}
         ORDER BY a.seq, a.id LIMIT $6",
        is_taken_by("$2")
    );
    tx.ask(&select(&clauses), &values, read)
}

/// Those to these memberships that have not ended.
pub fn sent_to(tx: &Tx, memberships: &[Uuid]) -> Result<Vec<Changed>> {
    let clauses = "WHERE m.id = ANY($1) AND a.ending IS NULL";
    read(&tx.rows(&select(clauses), &[Value::list(memberships)])?)
}

pub fn by_ids(tx: &Tx, ids: &[Uuid]) -> Result<Vec<Changed>> {
    read(&tx.rows(&select("WHERE a.id = ANY($1)"), &[Value::list(ids)])?)
}

/// The open ones that `coordinator` shares with another, as their sender or a taker.
pub fn shared<'t>(tx: &'t Tx, organization: Uuid, coordinator: Uuid) -> Pending<'t, Vec<Changed>> {
    let clauses = format!(
        "WHERE a.organization_id = $1 AND a.takers <> '[]' AND a.ending IS NULL AND {IS_OPEN}
           AND (a.sender_id || '' = $2 OR {}) ORDER BY a.id",
        is_taken_by("$2")
    );
    tx.ask(&select(&clauses), params![organization, coordinator], read)
}
