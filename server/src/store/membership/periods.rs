//! The stretches of each live membership, which reports count.

use std::collections::{BTreeMap, HashMap};

use meander_domain::Timestamp;
use meander_domain::effects::Period;
use serde::Serialize;
use uuid::Uuid;

use crate::api::{PAGE, ReportedMembership};
use crate::db::{Value, params};
use crate::error::Result;
use crate::store::Tx;

/// The periods `p` in which someone was an active peer mentor for a while between `$1` and `$2`.
const COUNTED: &str = "FROM membership_periods p JOIN memberships m ON m.id = p.membership_id
    WHERE p.is_active_mentor = 1 AND p.started_at < $2
      AND (p.ended_at IS NULL OR (p.ended_at > $1 AND p.ended_at > p.started_at))";

#[derive(Serialize)]
struct PeriodRow {
    id: Uuid,
    membership_id: Uuid,
    started_at: Timestamp,
    ended_at: Option<Timestamp>,
    associations: Vec<Uuid>,
    is_active_mentor: bool,
}

/// For each change in turn, ends the membership's present period at that time and begins the next, if any.
pub fn turn(tx: &Tx, changes: Vec<(Uuid, Timestamp, Option<Period>)>) -> Result<()> {
    let (mut rows, mut stored_to_end) = (Vec::<PeriodRow>::new(), BTreeMap::<_, Vec<Uuid>>::new());
    // For each membership that has been met, the place among `rows` of its open period.
    let mut open = HashMap::new();
    for (membership_id, at, next) in changes {
        match open.insert(membership_id, next.as_ref().map(|_| rows.len())) {
            None => stored_to_end.entry(at).or_default().push(membership_id),
            Some(Some(place)) => rows[place].ended_at = Some(at),
            Some(None) => {}
        }
        rows.extend(next.map(|Period { is_active_mentor, associations }| PeriodRow {
            id: Uuid::now_v7(),
            membership_id,
            started_at: at,
            ended_at: None,
            associations,
            is_active_mentor,
        }));
    }
    for (at, memberships) in stored_to_end {
        let update = "UPDATE membership_periods SET ended_at = $2 WHERE membership_id = ANY($1) AND ended_at IS NULL";
        tx.execute(update, &[Value::list(memberships), Value::of(&at)])?;
    }
    tx.insert_all("membership_periods", rows)
}

/// Each counted stretch of one organisation, as its membership and its associations.
pub fn counted_in(
    tx: &Tx,
    organization: Uuid,
    from: Timestamp,
    until: Timestamp,
) -> Result<Vec<(Uuid, Vec<Uuid>)>> {
    let select = format!(
        "SELECT DISTINCT p.membership_id, p.associations {COUNTED} AND m.organization_id = $3"
    );
    tx.all(&select, params![from, until, organization])
}

/// A page of the counted stretches of every organisation that is no test.
pub fn counted(
    tx: &Tx,
    from: Timestamp,
    until: Timestamp,
    after: &str,
) -> Result<Vec<ReportedMembership>> {
    let select = format!(
        "SELECT p.id, p.membership_id, m.user_id, m.organization_id, p.associations,
                CASE WHEN p.started_at > $1 THEN p.started_at ELSE $1 END AS counts_from,
                CASE WHEN p.ended_at < $2 THEN p.ended_at ELSE $2 END AS counts_until
         {COUNTED} AND m.organization_id IN (SELECT id FROM organizations WHERE is_test = 0) AND p.id > $3
         ORDER BY p.id LIMIT $4"
    );
    tx.all(&select, params![from, until, after, PAGE])
}
