//! What other services report on.

use meander_domain::Timestamp;

use crate::api::{InactiveUser, PAGE};
use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

/// A page of the active users who have not been seen `since`.
pub fn inactive_users(tx: &Tx, since: Timestamp, after: &str) -> Result<Vec<InactiveUser>> {
    let select = "SELECT id, last_login_at FROM users
         WHERE status = 'active' AND COALESCE(last_login_at, created_at) <= $1 AND id > $2
         ORDER BY id LIMIT $3";
    tx.all(select, params![since, after, PAGE])
}
