//! An organisation's members, as a list.

use meander_domain::{DeviceKey, KeyApproval, Member, PLATFORM, RosterEntry, User, Visibility};
use serde::Deserialize;
use uuid::Uuid;

use crate::api::{AdminMember, PAGE};
use crate::db::{Row, Value, params};
use crate::error::Result;
use crate::store::links::Purpose;
use crate::store::{Pending, Tx};

/// A member, with what decides who may see them.
pub struct Listed {
    pub member: Member,
    pub place: Place,
}

impl Listed {
    fn read(row: Row) -> Result<Self> {
        Ok(Self { member: row.read()?, place: row.read()? })
    }
}

#[derive(Deserialize)]
pub struct Place {
    pub membership_id: Uuid,
    pub organization_id: Uuid,
    pub seq: i64,
    pub moved_seq: i64,
    pub scope: Vec<Uuid>,
    pub keys: Vec<DeviceKey>,
    approvals: Vec<KeyApproval>,
}

impl Place {
    pub fn entry(self, member: Member) -> RosterEntry {
        RosterEntry {
            id: self.membership_id,
            organization_id: self.organization_id,
            member,
            keys: self.keys,
            approvals: self.approvals,
        }
    }
}

/// The memberships `m`, with their active roles `r`, that `clauses` pick.
///
/// This is `Account::as_member`, for many people at once.
fn select(more_columns: &str, clauses: &str) -> String {
    format!(
        "SELECT u.id, COALESCE(m.frozen_first_name, u.first_name) AS first_name,
                COALESCE(m.frozen_last_name, u.last_name) AS last_name,
                CASE WHEN m.frozen_first_name IS NULL THEN COALESCE(u.email, u.invited_address)
                     ELSE m.frozen_email END AS email,
                CASE WHEN m.frozen_first_name IS NULL THEN u.phone ELSE m.frozen_phone END AS phone,
                CASE WHEN m.frozen_first_name IS NULL THEN u.avatar_url END AS avatar_url,
                m.is_suspended = 1 OR (u.is_barred = 1 AND m.status IN ('active', 'paused')) AS is_suspended,
                r.role, COALESCE(r.scope, '[]') AS scope,
                m.id AS membership_id, m.organization_id, m.status, m.associations,
                m.paused_until, m.pause_reason, m.certificate_expires_at, m.seq, m.moved_seq,
                u.key_approvals AS approvals,
                (SELECT '[' || COALESCE(string_agg(d.public_keys, ','), '') || ']'
                 FROM devices d WHERE d.user_id = u.id AND m.frozen_first_name IS NULL) AS keys {more_columns}
         FROM memberships m
         JOIN users u ON u.id = m.user_id
         LEFT JOIN role_assignments r
           ON r.user_id = m.user_id AND r.organization_id = m.organization_id AND r.revoked_at IS NULL
         {clauses}"
    )
}

pub fn find(tx: &Tx, organization: Uuid, person: Uuid) -> Result<Option<Listed>> {
    let select = select("", "WHERE m.organization_id = $1 AND m.user_id = $2");
    tx.rows(&select, params![organization, person])?.iter().next().map(Listed::read).transpose()
}

/// A condition on the membership `m`: that it belongs to or leads something within the units in `parameter`.
pub(in crate::store) fn is_within(parameter: &str) -> String {
    format!(
        "m.id IN (SELECT membership_id FROM member_units WHERE unit_id IN (
           SELECT id FROM units WHERE id = ANY({parameter}) OR region_id = ANY({parameter})))"
    )
}

/// A page of every membership within `scope`, whatever its status. With no scope it is the whole organisation's.
pub fn page(tx: &Tx, organization: Uuid, scope: &[Uuid], after: &str) -> Result<Vec<AdminMember>> {
    let (mut values, mut within) = (params![after, PAGE].to_vec(), String::new());
    if !scope.is_empty() {
        values.push(Value::list(scope));
        within = format!("AND {}", is_within("$5"));
    }
    for_admins(tx, &format!("{within} AND m.id > $3 ORDER BY m.id LIMIT $4"), organization, &values)
}

/// Every page.
pub fn whole(tx: &Tx, organization: Uuid, scope: &[Uuid]) -> Result<Vec<AdminMember>> {
    let mut all: Vec<AdminMember> = Vec::new();
    loop {
        let after = all.last().map(|it| it.membership_id.to_string()).unwrap_or_default();
        let page = page(tx, organization, scope, &after)?;
        if page.is_empty() {
            return Ok(all);
        }
        all.extend(page);
    }
}

/// The clauses' own parameters begin at `$3`.
pub(in crate::store) fn for_admins(
    tx: &Tx,
    clauses: &str,
    organization: Uuid,
    more: &[Value],
) -> Result<Vec<AdminMember>> {
    #[derive(Deserialize)]
    struct Invitation {
        is_invitation: bool,
    }
    let columns = ", COALESCE(r.scope_follows, 0) AS scope_follows, m.paused_by, m.metadata,
        u.invited_address IS NOT NULL AS is_invitation, m.nda_version, m.nda_signed_at,
        r.metadata AS role_metadata, m.member_number, m.changed_at,
        CASE WHEN m.frozen_first_name IS NULL THEN u.metadata END AS user_metadata,
        CASE WHEN m.status NOT IN ('invited', 'expired') THEN NULL WHEN m.is_waiting = 1 THEN 'waiting'
             WHEN m.invitation_mail IN ('bounced', 'not_sent') THEN m.invitation_mail
             WHEN m.invited_at <= $2 THEN 'lapsed' ELSE m.invitation_mail END AS invitation";
    let clauses = format!("WHERE m.organization_id = $1 AND u.merged_into IS NULL {clauses}");
    let read = |row| {
        let Listed { member, place } = Listed::read(row)?;
        Ok(AdminMember {
            membership_id: place.membership_id,
            member,
            scope: place.scope,
            has_key: !place.keys.is_empty(),
            notes: row.read()?,
            is_invitation: row.read::<Invitation>()?.is_invitation,
            is_also_elsewhere: false,
            version: None,
        })
    };
    let own = [Value::of(&organization), Value::of(&(tx.now - Purpose::Invitation.lasts()))];
    tx.rows(&select(columns, &clauses), &[&own, more].concat())?.iter().map(read).collect()
}

/// The memberships that changed `after` a change number and id, and that `viewer` may see, or may have
/// seen at change number `since`.
pub fn changed<'t>(
    tx: &'t Tx,
    view: &Visibility,
    viewer: Uuid,
    after: (i64, Uuid),
    since: i64,
    limit: usize,
) -> Pending<'t, Vec<Listed>> {
    // A peer mentor sees only leaders, and so reads past no other member but those who have changed since.
    // One who is up to date skips those too, unless a leader's change is among them.
    let (sees_all, is_up_to_date) = (view.includes_peer_mentors(), after == (since, Uuid::max()));
    let candidates = if is_up_to_date && !sees_all {
        "m.id IN (SELECT id FROM memberships WHERE user_id = $5 AND organization_id = $1
                  UNION ALL
                  SELECT id FROM memberships WHERE organization_id = $1 AND seq > $2
                    AND $2 < (SELECT MAX(seq) FROM topics WHERE id IN ($1, 'leader ' || $1)))"
    } else if !sees_all {
        "m.id IN (SELECT id FROM memberships WHERE user_id = $5 AND organization_id = $1
                  UNION ALL
                  SELECT (SELECT id FROM memberships WHERE user_id = l.user_id AND organization_id = $1)
                  FROM role_assignments l
                  WHERE l.organization_id = $1 AND l.role IN ('coordinator', 'org_admin') AND l.revoked_at IS NULL
                  UNION ALL
                  SELECT id FROM memberships WHERE organization_id = $1 AND seq > $6)"
    } else {
        "m.organization_id = $1"
    };
    let clauses = format!(
        "WHERE {candidates} AND (m.seq, m.id) > ($2, $3)
           AND (CAST($4 AS BIGINT) = 1 OR r.role <> 'peer_mentor' OR m.user_id = $5 OR m.moved_seq > $6)
         ORDER BY m.seq, m.id LIMIT $7"
    );
    let values = params![view.organization_id, after.0, after.1, sees_all, viewer, since, limit];
    tx.ask(&select("", &clauses), values, |rows| rows.iter().map(Listed::read).collect())
}

/// Whether `organization` has a national admin who can sign in. In a write this takes the organisation's lock,
/// so no other write can remove that admin before the commit.
pub fn has_admin(tx: &Tx, organization: Uuid) -> Result<bool> {
    tx.lock_organization(organization)?;
    Ok(!admins(tx, organization)?.is_empty())
}

/// The people who can sign in and run the whole of `organization`, or the platform.
pub fn admins(tx: &Tx, organization: Uuid) -> Result<Vec<User>> {
    let role = if organization == PLATFORM { "global_admin" } else { "org_admin" };
    let all = holders(tx, organization, role)?.into_iter();
    Ok(all.filter(|(_, scope)| scope.is_empty()).map(|(user, _)| user).collect())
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
           AND u.status IN ('active', 'paused') AND COALESCE(m.status, 'active') IN ('active', 'paused')
           AND COALESCE(m.is_suspended, 0) = 0",
        params![organization, role],
    )?;
    rows.iter().map(|row| Ok((row.read()?, row.read::<Scoped>()?.scope))).collect()
}

/// Those who were admins of `organization` until `by` changed that, in this transaction.
pub fn admins_just_removed(tx: &Tx, organization: Uuid, by: Uuid) -> Result<Vec<User>> {
    let select = "SELECT u.* FROM role_assignments r JOIN users u ON u.id = r.user_id
         WHERE r.organization_id = $1 AND r.role = 'org_admin' AND r.revoked_by = $2 AND r.revoked_at = $3";
    tx.all(select, params![organization, by, tx.now])
}
