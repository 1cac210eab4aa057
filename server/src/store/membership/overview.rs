//! The figures of the portal's overview.

use serde::Deserialize;
use uuid::Uuid;

use super::directory::{Filter, MONTH, Query};
use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

/// How far the people of a region have come. Each figure is part of the one before.
#[derive(Clone, Copy, Default, Deserialize)]
pub struct Progress {
    pub invited: usize,
    pub joined: usize,
    /// Those who have used the app or the portal within 30 days.
    pub active: usize,
}

/// The progress of all within `scope`, and of each region. Someone in several counts once in the first.
pub fn progress(tx: &Tx, org: Uuid, scope: &[Uuid]) -> Result<(Progress, Vec<(Uuid, Progress)>)> {
    #[derive(Deserialize)]
    struct Region {
        region: Option<Uuid>,
    }
    let mut query = Query::new(tx, org);
    let (conditions, lately) =
        (query.matching(scope, &Filter::default())?, query.bind(&(tx.now - MONTH)));
    let people = format!(
        "WITH people AS (
           SELECT m.id, m.status IN ('active', 'paused') AS has_joined, u.last_login_at > {lately} AS is_active
           FROM memberships m JOIN users u ON u.id = m.user_id WHERE {conditions} AND m.is_waiting = 0)"
    );
    let counts = "COUNT(*) AS invited, COUNT(CASE WHEN has_joined THEN 1 END) AS joined,
                  COUNT(CASE WHEN has_joined AND is_active THEN 1 END) AS active";
    let select = format!(
        "{people} SELECT CAST(NULL AS TEXT) AS region, {counts} FROM people
         UNION ALL SELECT region, {counts} FROM (
           SELECT DISTINCT p.id, has_joined, is_active,
               CASE WHEN n.kind = 'region' THEN n.id ELSE n.region_id END AS region
           FROM people p JOIN member_units x ON x.membership_id = p.id JOIN units n ON n.id = x.unit_id) AS placed
         WHERE region IS NOT NULL GROUP BY region"
    );
    let (mut all, mut regions) = (Progress::default(), Vec::new());
    for row in tx.rows(&select, &query.values)?.iter() {
        match row.read::<Region>()?.region {
            Some(region) => regions.push((region, row.read()?)),
            None => all = row.read()?,
        }
    }
    Ok((all, regions))
}

/// The scope of each coordinator who has joined, is not on hold and does not lead everyone.
pub fn coordinators_scopes(tx: &Tx, org: Uuid) -> Result<Vec<Vec<Uuid>>> {
    let select = "SELECT r.scope FROM role_assignments r
        JOIN memberships m ON m.user_id = r.user_id AND m.organization_id = r.organization_id
        WHERE r.organization_id = $1 AND r.role = 'coordinator' AND r.revoked_at IS NULL
          AND m.status IN ('active', 'paused') AND m.is_suspended = 0";
    tx.column(select, params![org])
}
