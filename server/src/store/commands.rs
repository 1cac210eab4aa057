//! What became of each command, so that none is applied twice.

use meander_domain::wire::Outcome;
use meander_domain::{MeanderError, Result};
use uuid::Uuid;

use super::Tx;
use crate::db::params;

pub fn outcome(tx: &Tx, user: Uuid, id: Uuid) -> Result<Option<Outcome>> {
    let select = "SELECT refusal FROM commands WHERE user_id = $1 AND id = $2";
    let Some((refusal,)) = tx.first::<(Option<String>,)>(select, params![user, id])? else {
        return Ok(None);
    };
    let refusal = refusal.map(|json| serde_json::from_str(&json).unwrap_or(MeanderError::Unknown));
    Ok(Some(Outcome { id, refusal }))
}

pub fn record(tx: &Tx, user: Uuid, outcome: &Outcome) -> Result<()> {
    let insert = "INSERT INTO commands VALUES ($1, $2, $3, $4)";
    tx.execute(insert, params![user, outcome.id, outcome.refusal, tx.now]).map(drop)
}
