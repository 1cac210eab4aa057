//! What became of each command, so that none is applied twice.

use std::collections::HashMap;
use std::time::Duration;

use meander_domain::{DAY, MeanderError, Timestamp};
use uuid::Uuid;

use crate::db::{Value, params};
use crate::error::Result;
use crate::store::{Pending, Tx};

/// Longer than a session can be idle, so a device that is still signed in finds every answer.
pub const LIFE: Duration = DAY.saturating_mul(200);

#[derive(Clone)]
pub struct Verdict {
    pub refusal: Option<MeanderError>,
    pub at: Timestamp,
}

/// The verdicts on those of these commands that have one.
pub fn verdicts<'t>(tx: &'t Tx, user: Uuid, ids: &[Uuid]) -> Pending<'t, HashMap<Uuid, Verdict>> {
    // Without the bound, PostgreSQL reads all of the person's commands.
    let select = "SELECT id, refusal, applied_at FROM commands WHERE user_id = $1 AND id >= $3 AND id = ANY($2)";
    let verdict = |(id, refusal, at): (Uuid, Option<String>, Timestamp)| {
        let refusal =
            refusal.map(|json| serde_json::from_str(&json).unwrap_or(MeanderError::Unknown));
        (id, Verdict { refusal, at })
    };
    tx.ask(
        select,
        &[Value::of(&user), Value::list(ids), Value::of(&ids.iter().min())],
        move |rows| Ok(rows.read()?.into_iter().map(verdict).collect()),
    )
}

pub fn verdict(tx: &Tx, user: Uuid, id: Uuid) -> Result<Option<Verdict>> {
    Ok(verdicts(tx, user, &[id]).get()?.remove(&id))
}

pub fn record(tx: &Tx, user: Uuid, id: Uuid, made_at: Timestamp, verdict: &Verdict) -> Result<()> {
    let insert = "INSERT INTO commands VALUES ($1, $2, $3, $4, $5)";
    tx.execute(insert, params![user, id, verdict.refusal, verdict.at, made_at])
}

/// Whether a command with no record may be one whose record has been pruned.
pub fn may_be_pruned(tx: &Tx, user: Uuid, made_at: Timestamp) -> Result<bool> {
    if made_at >= tx.now - LIFE {
        return Ok(false);
    }
    let select = "SELECT commands_pruned_through FROM users WHERE id = $1";
    Ok(Some(made_at) <= tx.value(select, params![user])?)
}

pub(in crate::store) fn prune(tx: &Tx) -> Result<()> {
    const OLD: &str = "FROM commands WHERE applied_at < $1 AND made_at < $1";

    let cutoff = params![tx.now - LIFE];
    let newest: Vec<(Uuid, Timestamp)> =
        tx.all(&format!("SELECT user_id, MAX(made_at) {OLD} GROUP BY user_id"), cutoff)?;
    for (user, made_at) in newest {
        let update = "UPDATE users SET commands_pruned_through = $2
                      WHERE id = $1 AND COALESCE(commands_pruned_through, '') < $2";
        tx.execute(update, params![user, made_at])?;
    }
    tx.execute(&format!("DELETE {OLD}"), cutoff)
}
