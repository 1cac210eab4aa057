//! The audit log. Nothing in it can change, but that an erasure removes reasons.

use std::collections::BTreeSet;

use meander_domain::effects::{Attribution, AuditRecord};
use meander_domain::{PLATFORM, Timestamp};
use uuid::Uuid;

use super::roster;
use crate::api::{AuditEntry, PAGE};
use crate::db::{Value, params};
use crate::error::Result;
use crate::store::statements::{in_chunks, placeholders};
use crate::store::{AtCommit, Tx};

/// The two entries that record a look, and no change.
pub const EXPORTED: &str = "roster.exported";
pub const GRANT_USED: &str = "grant.used";

pub fn record(tx: &Tx, entry: AuditRecord) {
    tx.at_commit(AtCommit::Audit(entry));
}

/// An entry has an `id` among all entries, and a `place` in its own organisation's log.
pub(in crate::store) fn insert_all(tx: &Tx, mut entries: Vec<AuditRecord>) -> Result<()> {
    entries.sort_by_key(|it| it.organization);
    for of_one_log in entries.chunk_by_mut(|one, next| one.organization == next.organization) {
        for chunk in in_chunks(of_one_log) {
            // `<= $1 ORDER BY .. LIMIT 1` stands for `MAX(place) WHERE organization_id = $1`. For that, PostgreSQL
            // would plan for a new log of one row, and keep reading the whole log as it grows.
            let insert = format!(
                "INSERT INTO audit_log
                 SELECT COALESCE((SELECT id FROM audit_log ORDER BY id DESC LIMIT 1), 0) + CAST(column1 AS BIGINT),
                        $1, $2, column2, column3, column4, column5, column6, column7,
                        COALESCE((SELECT CASE WHEN organization_id = $1 THEN place END FROM audit_log
                                  WHERE organization_id <= $1 ORDER BY organization_id DESC, place DESC LIMIT 1), 0)
                          + CAST(column1 AS BIGINT)
                 FROM (VALUES {}) AS entries",
                placeholders(chunk.len(), 7, 3)
            );
            let mut values = vec![Value::of(&chunk[0].organization), Value::of(&tx.now)];
            for (number, it) in (1..).map(|it: u32| it.to_string()).zip(chunk) {
                values.extend_from_slice(params![number, it.actor, it.subject, it.action]);
                values.extend([
                    it.before.take().into(),
                    it.after.take().into(),
                    Value::of(&it.reason),
                ]);
            }
            tx.execute(&insert, &values)?;
        }
    }
    Ok(())
}

/// The entries of organisation `$1`. With a `scope`, only those about its members and units, and the `reader`'s
/// own about the organisation. They are then numbered anew, as gaps would tell of the rest.
fn entries(reader: Uuid, scope: &[Uuid], values: &mut Vec<Value>) -> String {
    const COLUMNS: &str = r#"at, actor_id, subject_id, action, reason,
        before_values AS "before", after_values AS "after""#;
    if scope.is_empty() {
        return format!(
            "(SELECT place AS id, {COLUMNS} FROM audit_log WHERE organization_id = $1) AS entries"
        );
    }
    values.extend([Value::of(&reader), Value::list(scope)]);
    let [reader, scope] = [1, 0].map(|back| format!("${}", values.len() - back));
    let members =
        format!("SELECT m.user_id FROM memberships m WHERE {}", roster::is_within(&scope));
    format!(
        "(SELECT ROW_NUMBER() OVER (ORDER BY place) AS id, {COLUMNS} FROM audit_log
          WHERE organization_id = $1 AND ((subject_id = $1 AND actor_id = {reader}) OR subject_id IN (
            {members} UNION SELECT id FROM users WHERE merged_into IN ({members})
            UNION SELECT id FROM units WHERE id = ANY({scope}) OR region_id = ANY({scope})))) AS entries"
    )
}

/// A page of an organisation's log as a `reader` with `scope` sees it, oldest first.
pub fn page(
    tx: &Tx,
    organization: Uuid,
    reader: Uuid,
    scope: &[Uuid],
    after: i64,
) -> Result<Vec<AuditEntry>> {
    let mut values = params![organization, after, PAGE].to_vec();
    let entries = entries(reader, scope, &mut values);
    tx.all(&format!("SELECT * FROM {entries} WHERE id > $2 ORDER BY id LIMIT $3"), &values)
}

/// Records something that a person did to their own account.
pub fn own_act(tx: &Tx, user: Uuid, action: &str, after: serde_json::Value) {
    record(tx, Attribution::by(user).entry(PLATFORM, user, action).after(after));
}

/// The organisations that this transaction has changed anything in.
pub fn changed_organizations(tx: &Tx) -> BTreeSet<Uuid> {
    let changed = |item: &AtCommit| match item {
        AtCommit::Audit(it)
            if it.organization != PLATFORM
                && ![GRANT_USED, EXPORTED].contains(&it.action.as_str()) =>
        {
            Some(it.organization)
        }
        _ => None,
    };
    tx.until_commit.borrow().iter().filter_map(changed).collect()
}

pub struct Window {
    /// Entries about these people, or by them.
    pub people: Option<Vec<Uuid>>,
    pub from: Timestamp,
    pub until: Timestamp,
    /// The place that the page before ended with.
    pub before: i64,
}

/// Part of an organisation's log as a `reader` with `scope` sees it, newest first.
pub fn latest(
    tx: &Tx,
    organization: Uuid,
    reader: Uuid,
    scope: &[Uuid],
    window: &Window,
    limit: usize,
) -> Result<Vec<AuditEntry>> {
    let Window { people, from, until, before } = window;
    let mut values = params![organization, before, from, until, limit].to_vec();
    let mut about = "";
    if let Some(people) = people {
        values.push(Value::list(people));
        about = "AND (subject_id = ANY($6) OR actor_id = ANY($6))";
    }
    let entries = entries(reader, scope, &mut values);
    let select = format!(
        "SELECT * FROM {entries} WHERE id < $2 AND at >= $3 AND at < $4 {about} ORDER BY id DESC LIMIT $5"
    );
    tx.all(&select, &values)
}
