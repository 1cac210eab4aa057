//! What time brings. Every instance does it, and the database decides who does each piece.

use anyhow::Context;
use meander_domain::effects::Attribution;

use super::{checkup, restoring};
use crate::actions::assignments::recalling;
use crate::actions::people::avatars;
use crate::actions::save::Changes;
use crate::app::App;
use crate::error::{Error, Result};
use crate::store::{
    Reach, accounts, expired, installation, memberships, moving, notifications, proofs,
};

/// What comes before the first request is served.
pub async fn start(app: &App) -> anyhow::Result<()> {
    let caught_up = restoring::catch_up(app).await.map_err(Error::into_public);
    caught_up.context("cannot apply the endings file")?;
    moving::finish(&app.config)?;
    // The settings may be new, and mend what failed.
    app.write(Reach::Everything, notifications::retry_now).await?;
    Ok(checkup::warn_at_start(app).await?)
}

/// Ends pauses, pauses for expired certificates, and expires invitations. Returns whether any was due.
pub async fn apply_due_changes(app: &App) -> Result<bool> {
    let due = app.read(Reach::Everything, memberships::users_with_due_changes).await?;
    if due.is_empty() {
        return Ok(false);
    }
    let applied = app.write(Reach::People(due.clone()), move |tx| {
        let mut changes = Changes::default();
        for account in accounts::load_in_order(tx, &due)? {
            changes.edit(tx, account, &Attribution::default(), |_| Ok(()))?;
        }
        changes.store(tx)
    });
    applied.await.map(|()| true)
}

/// For a report, which must not depend on how far the background jobs have come.
pub async fn apply_all_due_changes(app: &App) -> Result<()> {
    while apply_due_changes(app).await? {}
    Ok(())
}

/// Deletes what has expired, and picks up rotated keys.
pub async fn sweep(app: &App) -> Result<()> {
    let reloaded = reload_keys(app).await;
    app.metrics.wrong_keys_file.set(reloaded.is_err().into());
    if let Err(error) = reloaded {
        tracing::error!(%error, "the keys in memory stay in use");
    }
    proofs::delete_expired(&app.store).await?;
    app.write(Reach::CleanUp, expired::delete).await?;
    recalling::expire(app).await?;
    restoring::keep_up(app).await
}

async fn reload_keys(app: &App) -> anyhow::Result<()> {
    let installation = app.read(Reach::NOBODY, installation::load).await?;
    app.keys.reload(|found| installation.is_sealed_by(found))
}

/// Deletes the history, and the files of mail, that have outlived their use.
pub async fn prune(app: &App) -> Result<()> {
    app.write(Reach::CleanUp, expired::prune).await?;
    // This also drops the oldest endings from their files.
    restoring::catch_up(app).await?;
    avatars::delete_unused(app).await?;
    app.sender.mailer.prune().map_err(Error::storage)
}

/// Returns once a transaction on this instance has queued work.
pub fn wait_for_work(app: &App) -> impl Future<Output = ()> {
    app.store.work.notified()
}
