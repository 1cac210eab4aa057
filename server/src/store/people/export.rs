//! The rows about one person, as they are given to that person.

use serde_json::{Map, json};
use uuid::Uuid;

use crate::db::{Value, params};
use crate::error::Result;
use crate::store::Tx;

/// Secrets and their digests are left out. So is an admin's reason for a pause.
const SUBJECTS: &[(&str, &str)] = &[
    ("periods", "SELECT m.organization_id, p.started_at, p.ended_at, p.associations, p.is_active_mentor
      FROM membership_periods p JOIN memberships m ON m.id = p.membership_id WHERE m.user_id = $1 ORDER BY p.id"),
    ("roles", "SELECT organization_id, role, scope, granted_at, granted_by, revoked_at, revoked_by, metadata
      FROM role_assignments WHERE user_id = $1 ORDER BY id"),
    ("kept_by_former_organizations", "SELECT organization_id, frozen_email AS email,
      frozen_first_name AS first_name, frozen_last_name AS last_name, frozen_phone AS phone
      FROM memberships WHERE user_id = $1 AND frozen_first_name IS NOT NULL"),
    ("invitations", "SELECT m.organization_id, m.status, m.invited_at, i.first_name, i.last_name, i.phone
      FROM users u JOIN users i ON i.invited_address = u.email JOIN memberships m ON m.user_id = i.id
      WHERE u.id = $1 AND m.status = 'invited' ORDER BY m.id"),
    ("support_grants", "SELECT organization_id, granted_by, granted_at, ends_at
      FROM support_grants WHERE user_id = $1 ORDER BY id"),
    ("identities", "SELECT method, authority, subject, linked_at
      FROM identities WHERE user_id = $1 ORDER BY linked_at"),
    ("national_id", "SELECT method, consented_at FROM national_ids WHERE id = $1"),
    ("passkeys", "SELECT id, name, created_at, last_used_at FROM passkeys WHERE user_id = $1 ORDER BY id"),
    ("devices", "SELECT id, name, created_at FROM devices WHERE user_id = $1 ORDER BY id"),
    ("sessions", "SELECT device_id, surface, created_at, last_seen_at, ended_at, end_reason
      FROM sessions WHERE user_id = $1 ORDER BY id"),
    ("push_services", "SELECT s.device_id, p.service
      FROM sessions s JOIN push_tokens p ON p.id = s.id WHERE s.user_id = $1 ORDER BY s.id"),
    ("edits", "SELECT id, applied_at, refusal FROM commands WHERE user_id = $1 ORDER BY id"),
    ("assignments", "SELECT id, organization_id, sender_id, recipient_id, sent_at, progress, answer, takers, ending
      FROM assignments WHERE sender_id = $1 OR recipient_id = $1 OR takers LIKE '%' || $1 || '%' ORDER BY id"),
    ("audit_log", r#"SELECT at, organization_id, actor_id, action, before_values, after_values,
      CASE WHEN after_values LIKE '%"paused_by":"admin"%' OR after_values LIKE '%"paused"%'
           THEN NULL ELSE reason END AS reason
      FROM audit_log WHERE subject_id IN (SELECT id FROM users WHERE id = $1 OR merged_into = $1) ORDER BY id"#),
];

/// The columns that hold JSON.
const NESTED: &[&str] =
    &["scope", "associations", "takers", "metadata", "refusal", "before_values", "after_values"];

pub fn records(tx: &Tx, user: Uuid) -> Result<Map<String, serde_json::Value>> {
    let cell = |(column, value): (&String, &Value)| {
        let json = match value {
            Value::Text(text) if NESTED.contains(&column.as_str()) => {
                serde_json::from_str(text).unwrap_or_default()
            }
            Value::Text(text) => json!(text),
            Value::Integer(number) => json!(number),
            _ => json!(null),
        };
        (column.clone(), json)
    };
    let mut records = Map::new();
    for (subject, select) in SUBJECTS {
        let rows = tx.rows(select, params![user])?;
        let objects = rows.iter().map(|row| row.cells().map(cell).collect::<Map<_, _>>());
        records.insert((*subject).to_owned(), objects.collect());
    }
    Ok(records)
}
