//! What other services report on.

use meander_domain::Timestamp;

use crate::api::{InactiveUser, PAGE, ReportedMembership};
use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

/// A page of the stretches of membership that lie within a period.
pub fn memberships(
    tx: &Tx,
    from: Timestamp,
    until: Timestamp,
    after: &str,
) -> Result<Vec<ReportedMembership>> {
    let select = "SELECT p.id, p.membership_id, m.user_id, m.organization_id, m.associations,
                CASE WHEN p.started_at > $1 THEN p.started_at ELSE $1 END AS counts_from,
                CASE WHEN p.ended_at < $2 THEN p.ended_at ELSE $2 END AS counts_until
         FROM membership_periods p
         JOIN memberships m ON m.id = p.membership_id
         JOIN organizations o ON o.id = m.organization_id
         WHERE o.is_test = 0 AND p.started_at < $2 AND (p.ended_at IS NULL OR p.ended_at > $1)
           AND p.id > $3
         ORDER BY p.id LIMIT $4";
    tx.all(select, params![from, until, after, PAGE])
}

/// A page of the active users who have not been seen `since`.
pub fn inactive_users(tx: &Tx, since: Timestamp, after: &str) -> Result<Vec<InactiveUser>> {
    let select = "SELECT id, last_login_at FROM users
         WHERE status = 'active' AND COALESCE(last_login_at, created_at) <= $1 AND id > $2
         ORDER BY id LIMIT $3";
    tx.all(select, params![since, after, PAGE])
}
