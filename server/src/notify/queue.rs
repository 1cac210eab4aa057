//! The queue of mails and pushes. Each is delivered at least once, by whichever instance claims it.

use std::time::Duration;

use meander_domain::crypto::Bytes;
use meander_domain::{Email, HOUR, MINUTE, MeanderError, Result};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::app::App;
use crate::db::{Tx, params};

const BATCH: usize = 20;
/// Longer than a batch can take, so a claim lapses only if its instance has died.
const CLAIM: Duration = MINUTE.saturating_mul(15);
/// With waits that double from a minute up to six hours, this is about a week.
const MOST_ATTEMPTS: u32 = 36;

/// Stored sealed, as a mail may hold a link that opens an account.
#[derive(Serialize, Deserialize)]
pub enum Delivery {
    Mail { to: Email, subject: String, text: String },
    Push { body: String },
}

pub fn sealing_context(id: Uuid) -> String {
    format!("notifications {id}")
}

pub fn add(tx: &Tx, delivery: &Delivery, is_bulk: bool) -> Result<()> {
    let id = Uuid::now_v7();
    let json = serde_json::to_vec(delivery).map_err(MeanderError::internal)?;
    let sealed = tx.app.keys.seal(tx.now, &sealing_context(id), &json)?;
    tx.execute(
        "INSERT INTO notifications VALUES ($1, $2, $3, 0, $4)",
        params![id, sealed, is_bulk, tx.now],
    )?;
    tx.wakes_jobs.set(true);
    Ok(())
}

fn due(tx: &Tx) -> Result<Vec<(Uuid, Bytes, u32)>> {
    tx.all(
        "SELECT id, sealed_delivery, attempts FROM notifications
         WHERE is_bulk IN (0, 1) AND due_at <= $1 ORDER BY is_bulk, due_at LIMIT $2",
        params![tx.now, BATCH],
    )
}

/// Delivers one batch of what is due. Returns whether there was any.
pub async fn deliver_batch(app: &App) -> Result<bool> {
    if app.read(due).await?.is_empty() {
        return Ok(false);
    }
    let postpone = "UPDATE notifications SET due_at = $2, attempts = $3 WHERE id = $1";
    let claimed = app.write(move |tx| {
        let batch = due(tx)?;
        for (id, _, attempts) in &batch {
            tx.execute(postpone, params![id, tx.now + CLAIM, attempts])?;
        }
        Ok(batch)
    });

    let mut outcomes = Vec::new();
    for (id, sealed, attempts) in claimed.await? {
        let failure = deliver(app, id, &sealed).await.err();
        let will_retry = failure.is_some() && attempts + 1 < MOST_ATTEMPTS;
        if let Some(error) = failure {
            app.metrics.failed_deliveries.inc();
            tracing::warn!(%id, will_retry, %error, "a notification was not delivered");
        }
        outcomes.push((id, attempts, will_retry));
    }
    app.write(move |tx| {
        for (id, attempts, will_retry) in outcomes {
            if will_retry {
                let wait = (MINUTE * 2_u32.pow(attempts.min(9))).min(6 * HOUR);
                tx.execute(postpone, params![id, tx.now + wait, attempts + 1])?;
            } else {
                tx.execute("DELETE FROM notifications WHERE id = $1", params![id])?;
            }
        }
        Ok(true)
    })
    .await
}

async fn deliver(app: &App, id: Uuid, sealed: &[u8]) -> anyhow::Result<()> {
    match serde_json::from_slice(&app.keys.unseal(&sealing_context(id), sealed)?)? {
        Delivery::Mail { to, subject, text } => app.mailer.send(id, &to, &subject, &text).await,
        Delivery::Push { body } => super::push::send(app, id, body).await,
    }
}
