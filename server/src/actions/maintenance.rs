//! What time brings. Every instance does it, and the database decides who does each piece.

use std::time::Duration;

use meander_domain::{HOUR, MINUTE, MeanderError, Result};

use super::{recalling, restoring, save};
use crate::app::App;
use crate::store::notifications::{self, Queued};
use crate::store::{accounts, changes, expired, memberships, proofs};

const BATCH: usize = 20;
/// Longer than a batch can take, so a claim lapses only if its instance has died.
const CLAIM: Duration = MINUTE.saturating_mul(15);
/// With waits that double from a minute up to six hours, this is about a week.
const MOST_ATTEMPTS: u32 = 36;

/// Ends pauses, pauses for expired certificates, and expires invitations. Returns whether any was due.
pub async fn apply_due_changes(app: &App) -> Result<bool> {
    if app.read(memberships::users_with_due_changes).await?.is_empty() {
        return Ok(false);
    }
    let applied = app.write(|tx| {
        for user in memberships::users_with_due_changes(tx)? {
            save::due_changes(tx, accounts::load(tx, user)?)?;
        }
        Ok(true)
    });
    applied.await
}

/// Deletes what has expired, and picks up rotated keys.
pub async fn sweep(app: &App) -> Result<()> {
    if let Err(error) = app.keys.reload() {
        tracing::error!(%error, "the keys in memory stay in use");
    }
    proofs::delete_expired(&app.store).await?;
    app.write(expired::delete).await?;
    recalling::expire(app).await?;
    restoring::catch_up(app).await
}

/// Deletes the history, and the files of mail, that have outlived their use.
pub async fn prune(app: &App) -> Result<()> {
    app.write(expired::prune).await?;
    app.sender.mailer.prune().map_err(MeanderError::storage)
}

/// Delivers one batch of mails and pushes, each at least once. Returns whether any was due.
pub async fn deliver_notifications(app: &App) -> Result<bool> {
    if app.read(|tx| notifications::due(tx, BATCH)).await?.is_empty() {
        return Ok(false);
    }
    let claimed = app.write(|tx| {
        let batch = notifications::due(tx, BATCH)?;
        for queued in &batch {
            notifications::postpone(tx, queued.id, tx.now + CLAIM, queued.attempts)?;
        }
        Ok(batch)
    });

    let mut outcomes = Vec::new();
    for queued in claimed.await? {
        let failure = app.sender.send(&app.keys, &queued).await.err();
        let will_retry = failure.is_some() && queued.attempts + 1 < MOST_ATTEMPTS;
        if let Some(error) = failure {
            app.metrics.failed_deliveries.inc();
            tracing::warn!(id = %queued.id, will_retry, %error, "a notification was not delivered");
        }
        outcomes.push((queued, will_retry));
    }
    let recorded = app.write(move |tx| {
        for (Queued { id, attempts, .. }, will_retry) in outcomes {
            if will_retry {
                let wait = (MINUTE * 2_u32.pow(attempts.min(9))).min(6 * HOUR);
                notifications::postpone(tx, id, tx.now + wait, attempts + 1)?;
            } else {
                notifications::delete(tx, id)?;
            }
        }
        Ok(true)
    });
    recorded.await
}

/// Returns once a transaction on this instance has queued work.
pub async fn wait_for_work(app: &App) {
    app.store.work.notified().await;
}

/// Wakes the devices that wait on this instance, as changes commit on any. It never returns.
pub async fn announce_changes(app: App) {
    changes::follow(app.store.clone()).await;
}
