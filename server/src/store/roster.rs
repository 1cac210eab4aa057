//! An organisation's members, as a list.

use meander_domain::{DeviceKey, Member, PLATFORM, Result, RosterEntry, User, Visibility};
use serde::Deserialize;
use uuid::Uuid;

use super::cursor::Cursor;
use super::{Tx, changes};
use crate::api::PAGE;
use crate::db::{Value, params};

/// A member, with what decides who may see them.
pub struct Listed {
    pub member: Member,
    pub place: Place,
}

#[derive(Deserialize)]
pub struct Place {
    pub membership_id: Uuid,
    pub organization_id: Uuid,
    pub seq: i64,
    pub moved_seq: i64,
    pub scope: Vec<Uuid>,
    pub keys: Vec<DeviceKey>,
}

impl Place {
    pub fn entry(self, member: Member) -> RosterEntry {
        RosterEntry {
            id: self.membership_id,
            organization_id: self.organization_id,
            member,
            keys: self.keys,
        }
    }
}

/// The memberships `m`, with their active roles `r`, that `clauses` pick.
///
/// An organisation is given the phone of its live members, and of those whose account it made.
fn select(tx: &Tx, clauses: &str, params: &[Value]) -> Result<Vec<Listed>> {
    let sql = format!(
        "SELECT u.id, u.first_name, u.last_name, u.email, u.status = 'suspended' AS is_suspended,
                CASE WHEN m.status IN ('active', 'paused')
                  OR (u.invitation_accepted_at IS NULL AND m.created_at = u.created_at)
                THEN u.phone END AS phone,
                r.role, COALESCE(r.scope, '[]') AS scope,
                m.id AS membership_id, m.organization_id, m.status, m.associations,
                m.paused_until, m.pause_reason, m.seq, m.moved_seq,
                (SELECT '[' || COALESCE(string_agg(d.public_keys, ','), '') || ']'
                 FROM devices d WHERE d.user_id = u.id) AS keys
         FROM memberships m
         JOIN users u ON u.id = m.user_id
         LEFT JOIN role_assignments r
           ON r.user_id = m.user_id AND r.organization_id = m.organization_id AND r.revoked_at IS NULL
         {clauses}"
    );
    let rows = tx.rows(&sql, params)?;
    rows.iter().map(|row| Ok(Listed { member: row.read()?, place: row.read()? })).collect()
}

pub fn find(tx: &Tx, organization: Uuid, person: Uuid) -> Result<Option<Listed>> {
    Ok(select(
        tx,
        "WHERE m.organization_id = $1 AND m.user_id = $2",
        params![organization, person],
    )?
    .pop())
}

/// A page of every membership, whatever its status.
pub fn page(tx: &Tx, organization: Uuid, after: &str) -> Result<Vec<Listed>> {
    let clauses = "WHERE m.organization_id = $1 AND m.id > $2 ORDER BY m.id LIMIT $3";
    select(tx, clauses, params![organization, after, PAGE])
}

/// The memberships that changed after `cursor`, and that `viewer` may see or may have seen.
pub fn changed(
    tx: &Tx,
    view: &Visibility,
    viewer: Uuid,
    cursor: &Cursor,
    limit: usize,
) -> Result<Vec<Listed>> {
    let (seq, id) = cursor.after;
    select(
        tx,
        "WHERE m.organization_id = $1 AND (m.seq, m.id) > ($2, $3)
           AND (CAST($4 AS BIGINT) = 1 OR r.role <> 'peer_mentor' OR m.user_id = $5 OR m.moved_seq > $6)
         ORDER BY m.seq, m.id LIMIT $7",
        params![view.organization_id, seq, id, view.includes_peer_mentors(), viewer, cursor.since, limit],
    )
}

/// Has the devices that hold a membership read it again.
pub fn mark_changed(tx: &Tx, organization: Uuid, membership: Uuid) -> Result<()> {
    let seq = changes::number(tx, organization)?;
    tx.execute("UPDATE memberships SET seq = $2 WHERE id = $1", params![membership, seq]).map(drop)
}

/// The people who can sign in and run `organization`, or the platform.
pub fn admins(tx: &Tx, organization: Uuid) -> Result<Vec<User>> {
    let role = if organization == PLATFORM { "global_admin" } else { "org_admin" };
    Ok(holders(tx, organization, role)?.into_iter().map(|(user, _)| user).collect())
}

/// The people who can sign in and use `role` in `organization`, each with their scope.
pub fn holders(tx: &Tx, organization: Uuid, role: &str) -> Result<Vec<(User, Vec<Uuid>)>> {
    #[derive(Deserialize)]
    struct Scoped {
        scope: Vec<Uuid>,
    }
    let rows = tx.rows(
        "SELECT u.*, r.scope FROM role_assignments r
         JOIN users u ON u.id = r.user_id
         LEFT JOIN memberships m ON m.user_id = r.user_id AND m.organization_id = r.organization_id
         WHERE r.organization_id = $1 AND r.role = $2 AND r.revoked_at IS NULL
           AND u.status IN ('active', 'paused') AND COALESCE(m.status, 'active') IN ('active', 'paused')",
        params![organization, role],
    )?;
    rows.iter().map(|row| Ok((row.read()?, row.read::<Scoped>()?.scope))).collect()
}
