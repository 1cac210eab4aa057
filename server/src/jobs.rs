//! Background work. Every instance runs it; the database decides who does each piece.

use std::time::Duration;

use meander_domain::{DAY, MINUTE, Result};
use uuid::Uuid;

use crate::app::App;
use crate::db::{Mode, Tx, params};
use crate::notify::queue;
use crate::store::accounts;

pub async fn run_forever(app: App) {
    loop {
        match step(&app).await {
            Ok(true) => continue,
            Ok(false) => {}
            Err(error) => tracing::error!(%error, "background work failed"),
        }
        tokio::time::timeout(Duration::from_secs(1), app.work.notified()).await.ok();
    }
}

pub async fn run_once(app: &App) -> Result<()> {
    while step(app).await? {}
    Ok(())
}

/// Does a little of everything, so that a long queue of mail holds up nothing else.
/// Returns whether more may be due.
async fn step(app: &App) -> Result<bool> {
    let mut last_sweep = app.last_sweep.lock().await;
    if !(*last_sweep..*last_sweep + MINUTE).contains(&app.now()) {
        *last_sweep = app.now();
        sweep(app).await?;
    }
    let settled = settle_accounts(app).await?;
    Ok(queue::deliver_batch(app).await? || settled)
}

/// Ends pauses, pauses for expired certificates, and expires invitations.
async fn settle_accounts(app: &App) -> Result<bool> {
    fn due(tx: &Tx) -> Result<Vec<(Uuid,)>> {
        tx.all("SELECT user_id FROM memberships WHERE due_at <= $1 LIMIT 200", params![tx.now])
    }
    if app.read(due).await?.is_empty() {
        return Ok(false);
    }
    app.write(|tx| {
        for (user,) in due(tx)? {
            accounts::settle(tx, accounts::load(tx, user)?)?;
        }
        Ok(true)
    })
    .await
}

/// Deletes what has expired, and picks up rotated keys. No rule depends on this having run.
async fn sweep(app: &App) -> Result<()> {
    if let Err(error) = app.keys.reload() {
        tracing::error!(%error, "the keys in memory stay in use");
    }
    let forget_proofs = "DELETE FROM used_proofs WHERE expires_at < $1";
    app.database.statement(Mode::Scratch, forget_proofs, params![app.now()]).await?;
    app.write(|tx| {
        tx.execute("DELETE FROM attempts WHERE expires_at < $1", params![tx.now])?;
        tx.execute("DELETE FROM parts WHERE expires_at < $1", params![tx.now])?;
        // Kept a while, so that what has expired is named as such.
        tx.execute("DELETE FROM ceremonies WHERE expires_at < $1", params![tx.now - DAY])?;
        tx.execute("DELETE FROM links WHERE expires_at < $1", params![tx.now - 30 * DAY]).map(drop)
    })
    .await
}
