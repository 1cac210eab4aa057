//! The audit log. It can never be erased, so it holds ids and statuses, and no name or address.

use meander_domain::{FreeText, Membership, Result, RoleAssignment, User};
use serde::Serialize;
use serde_json::{Map, Value, json};
use uuid::Uuid;

use super::Tx;
use crate::api::{AuditEntry, PAGE};
use crate::db::params;

type Fields = Map<String, Value>;

/// Who made a change and why, for the audit log. Time and operators have no actor.
#[derive(Clone, Default)]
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
        let is_told = attribution.within.is_none_or(|within| within == *organization);
        let actor = attribution.actor.filter(|_| is_told);
        let reason = attribution.reason.as_ref().filter(|_| is_told);
        tx.execute(
            "INSERT INTO audit_log
             VALUES ((SELECT COALESCE(MAX(id), 0) + 1 FROM audit_log), $1, $2, $3, $4, $5, $6, $7, $8)",
            params![organization, tx.now, actor, subject, action, before, after, reason],
        )
        .map(drop)
    }

    pub fn user(&self, before: Option<&User>, after: &User) -> Result<()> {
        self.difference("user", before, after, &["status", "is_barred", "email_verified_at"])
    }

    pub fn membership(&self, before: Option<&Membership>, after: &Membership) -> Result<()> {
        let audited = [
            "status",
            "is_primary",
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
        r#"SELECT id, at, actor_id, subject_id, action, reason,
                  before_values AS "before", after_values AS "after"
           FROM audit_log WHERE organization_id = $1 AND id > $2 ORDER BY id LIMIT $3"#,
        params![organization, after, PAGE],
    )
}
