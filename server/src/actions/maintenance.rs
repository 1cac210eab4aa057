//! What time brings. Every instance does it, and the database decides who does each piece.

use anyhow::Context;
use meander_domain::{MeanderError, Result};

use super::{avatars, checkup, recalling, restoring, save};
use crate::app::App;
use crate::store::{
    accounts, expired, feed, installation, memberships, moving, notifications, proofs,
};

/// What comes before the first request is served.
pub async fn start(app: &App) -> anyhow::Result<()> {
    restoring::catch_up(app).await.context("cannot apply the endings file")?;
    moving::finish(&app.config)?;
    // The settings may be new, and mend what failed.
    app.write(notifications::retry_now).await?;
    Ok(checkup::warn_at_start(app).await?)
}

/// Ends pauses, pauses for expired certificates, and expires invitations. Returns whether any was due.
pub async fn apply_due_changes(app: &App) -> Result<bool> {
    if app.read(memberships::users_with_due_changes).await?.is_empty() {
        return Ok(false);
    }
    let applied = app.write(|tx| {
        tx.take_turn("due changes")?;
        for user in memberships::users_with_due_changes(tx)? {
            save::due_changes(tx, accounts::load(tx, user)?)?;
        }
        Ok(true)
    });
    applied.await
}

/// Deletes what has expired, and picks up rotated keys.
pub async fn sweep(app: &App) -> Result<()> {
    let reloaded = reload_keys(app).await;
    app.metrics.wrong_keys_file.set(reloaded.is_err().into());
    if let Err(error) = reloaded {
        tracing::error!(%error, "the keys in memory stay in use");
    }
    proofs::delete_expired(&app.store).await?;
    app.write(expired::delete).await?;
    recalling::expire(app).await?;
    restoring::catch_up(app).await.map(drop)
}

async fn reload_keys(app: &App) -> anyhow::Result<()> {
    let installation = app.read(installation::load).await?;
    app.keys.reload(|found| installation.is_sealed_by(found))
}

/// Deletes the history, and the files of mail, that have outlived their use.
pub async fn prune(app: &App) -> Result<()> {
    app.write(expired::prune).await?;
    avatars::delete_unused(app).await?;
    app.sender.mailer.prune().map_err(MeanderError::storage)
}

/// Returns once a transaction on this instance has queued work.
pub fn wait_for_work(app: &App) -> impl Future<Output = ()> {
    app.store.work.notified()
}

/// Wakes the devices that wait on this instance, as changes commit on any. It never returns.
pub async fn announce_changes(app: App) {
    feed::follow(app.store.clone()).await;
}
