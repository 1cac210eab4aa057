//! The audit log. It holds ids and statuses, and no name or address. An erasure removes only reasons.
//!
//! An organisation's log has what happens to its memberships. What happens to an account is in the
//! platform's, as it may follow from any of the person's organisations.

use std::collections::BTreeSet;

use meander_domain::{FreeText, Membership, PLATFORM, Result, RoleAssignment, Timestamp, User};
use serde::Serialize;
use serde_json::{Map, Value, json};
use uuid::Uuid;

use super::Tx;
use crate::api::{AuditEntry, PAGE};
use crate::db::params;

/// The one entry that records a look, and no change.
pub const GRANT_USED: &str = "grant.used";

type Fields = Map<String, Value>;

/// Who made a change and why, for the audit log. Time and operators have no actor.
#[derive(Clone, Default, Serialize, serde::Deserialize)]
pub struct Attribution {
    pub actor: Option<Uuid>,
    pub reason: Option<FreeText>,
    /// The one organisation whose log may say who and why, if an admin of that one acted.
    pub within: Option<Uuid>,
}

impl Attribution {
    pub fn by(actor: Uuid) -> Self {
        Self { actor: Some(actor), ..Self::default() }
    }
}

/// Writes entries about one subject to one organisation's log.
pub struct Log<'a> {
    tx: &'a Tx<'a>,
    organization: Uuid,
    subject: Uuid,
    attribution: &'a Attribution,
}

impl<'a> Log<'a> {
    pub fn new(
        tx: &'a Tx,
        organization: Uuid,
        subject: Uuid,
        attribution: &'a Attribution,
    ) -> Self {
        Self { tx, organization, subject, attribution }
    }

    pub fn record(&self, action: &str, before: Value, after: Value) -> Result<()> {
        let Self { tx, organization, subject, attribution } = self;
        if *organization != PLATFORM && action != GRANT_USED {
            tx.audited.borrow_mut().insert(*organization);
        }
        let is_told = attribution.within.is_none_or(|within| within == *organization);
        let actor = attribution.actor.filter(|_| is_told);
        let reason = attribution.reason.as_ref().filter(|_| is_told);
        // Asked for a `MAX` with `=`, PostgreSQL expects one row of a new log, and goes on reading it all.
        tx.execute_in_order(
            "INSERT INTO audit_log
             VALUES (COALESCE((SELECT id FROM audit_log ORDER BY id DESC LIMIT 1), 0) + 1, $1, $2, $3, $4, $5, $6, $7, $8,
                     COALESCE((SELECT CASE WHEN organization_id = $1 THEN place END FROM audit_log
                               WHERE organization_id <= $1 ORDER BY organization_id DESC, place DESC LIMIT 1), 0) + 1)",
            params![organization, tx.now, actor, subject, action, before, after, reason],
        )
    }

    pub fn user(&self, before: Option<&User>, after: &User) -> Result<()> {
        self.difference("user", before, after, &["status", "is_barred", "email_verified_at"])
    }

    pub fn membership(&self, before: Option<&Membership>, after: &Membership) -> Result<()> {
        let audited = [
            "status",
            "is_suspended",
            "paused_by",
            "associations",
            "invited_at",
            "certificate_expires_at",
            "nda_version",
            "nda_signed_at",
        ];
        // Metadata may hold anything, so only the fact is kept.
        if before.is_some_and(|it| it.metadata != after.metadata) {
            self.record("membership.metadata_changed", Value::Null, Value::Null)?;
        }
        self.difference("membership", before, after, &audited)
    }

    pub fn role_granted(&self, role: &RoleAssignment) -> Result<()> {
        self.record("role.granted", Value::Null, json!({ "role": role.role, "scope": role.scope }))
    }

    pub fn role_revoked(&self, role: &RoleAssignment) -> Result<()> {
        self.record("role.revoked", json!({ "role": role.role, "scope": role.scope }), Value::Null)
    }

    /// Records those of the `audited` fields that differ, if any do.
    pub fn difference<T: Serialize>(
        &self,
        kind: &str,
        before: Option<&T>,
        after: &T,
        audited: &[&str],
    ) -> Result<()> {
        let old = json!(before);
        let new = json!(after);
        let changed: Vec<_> = audited.iter().filter(|field| old[**field] != new[**field]).collect();
        let pick = |from: &Value| -> Fields {
            changed.iter().map(|field| (field.to_string(), from[**field].clone())).collect()
        };
        match before {
            None => self.record(&format!("{kind}.created"), Value::Null, pick(&new).into()),
            Some(_) if changed.is_empty() => Ok(()),
            Some(_) => {
                self.record(&format!("{kind}.changed"), pick(&old).into(), pick(&new).into())
            }
        }
    }
}

/// A page of an organisation's log, oldest first.
pub fn page(tx: &Tx, organization: Uuid, after: i64) -> Result<Vec<AuditEntry>> {
    tx.all(
        r#"SELECT place AS id, at, actor_id, subject_id, action, reason,
                  before_values AS "before", after_values AS "after"
           FROM audit_log WHERE organization_id = $1 AND place > $2 ORDER BY place LIMIT $3"#,
        params![organization, after, PAGE],
    )
}

/// Records something that a person did to their own account.
pub fn own_act(tx: &Tx, user: Uuid, action: &str, after: Value) -> Result<()> {
    Log::new(tx, PLATFORM, user, &Attribution::by(user)).record(action, Value::Null, after)
}

/// The organisations that this transaction has changed anything in.
pub fn changed_organizations(tx: &Tx) -> BTreeSet<Uuid> {
    tx.audited.borrow().clone()
}

pub struct Window {
    /// Entries about this person, or by them.
    pub person: Option<Uuid>,
    pub from: Timestamp,
    pub until: Timestamp,
    /// The place that the page before ended with.
    pub before: i64,
}

/// Part of an organisation's log, newest first.
pub fn latest(
    tx: &Tx,
    organization: Uuid,
    window: &Window,
    limit: usize,
) -> Result<Vec<AuditEntry>> {
    tx.all(
        r#"SELECT place AS id, at, actor_id, subject_id, action, reason, before_values AS "before", after_values AS "after"
           FROM audit_log WHERE organization_id = $1 AND place < $2 AND at >= $3 AND at < $4
             AND (CAST($5 AS TEXT) IS NULL OR $5 IN (actor_id, subject_id) OR subject_id IN (SELECT id FROM users WHERE merged_into = $5))
           ORDER BY place DESC LIMIT $6"#,
        params![organization, window.before, window.from, window.until, window.person, limit],
    )
}
