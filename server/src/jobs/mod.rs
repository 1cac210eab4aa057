//! When the background work is done.

use std::time::Duration;

use meander_domain::{MINUTE, Result};

use crate::actions::maintenance;
use crate::app::App;

pub async fn run_forever(app: App) {
    loop {
        match step(&app).await {
            Ok(true) => continue,
            Ok(false) => {}
            Err(error) => tracing::error!(%error, "background work failed"),
        }
        tokio::time::timeout(Duration::from_secs(1), maintenance::wait_for_work(&app)).await.ok();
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
        let is_new_hour = last_sweep.seconds() / 3600 != app.now().seconds() / 3600;
        *last_sweep = app.now();
        maintenance::sweep(app).await?;
        if is_new_hour {
            maintenance::prune(app).await?;
        }
    }
    let changed_any = maintenance::apply_due_changes(app).await?;
    Ok(maintenance::deliver_notifications(app).await? || changed_any)
}
