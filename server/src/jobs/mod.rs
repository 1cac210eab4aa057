//! When the background work is done. Each job runs by itself, so that one's wait holds up no other.

use std::time::Duration;

use meander_domain::MINUTE;

use crate::actions::assignments::reminding;
use crate::actions::joining::follow_up;
use crate::actions::operations::delivering::{self, Queue};
use crate::actions::operations::maintenance;
use crate::actions::plans::running;
use crate::app::App;
use crate::error::Result;

#[derive(Clone, Copy)]
enum Job {
    Upkeep,
    Plans,
    Deliver(Queue),
}

fn all() -> impl Iterator<Item = Job> {
    [Job::Upkeep, Job::Plans].into_iter().chain(delivering::queues().map(Job::Deliver))
}

pub fn start(app: &App) {
    for job in all() {
        tokio::spawn(app.clone().until_stopped(run_forever(app.clone(), job)));
    }
}

async fn run_forever(app: App, job: Job) {
    loop {
        // Made first, so that work which is queued during the step is not missed.
        let woken = maintenance::wait_for_work(&app);
        match step(&app, job).await {
            Ok(true) => continue,
            Ok(false) => {}
            Err(error) => tracing::error!(%error, "background work failed"),
        }
        tokio::time::timeout(Duration::from_secs(1), woken).await.ok();
    }
}

pub async fn run_once(app: &App) -> Result<()> {
    // Two quiet rounds, as a step that was already under way may queue work for an earlier job.
    let mut quiet_rounds = 0;
    while quiet_rounds < 2 {
        let mut more_may_be_due = false;
        for job in all() {
            more_may_be_due |= step(app, job).await?;
        }
        quiet_rounds = if more_may_be_due { 0 } else { quiet_rounds + 1 };
    }
    Ok(())
}

/// Returns whether more may be due.
async fn step(app: &App, job: Job) -> Result<bool> {
    match job {
        Job::Upkeep => upkeep(app).await,
        Job::Plans => running::carry_on(app).await,
        Job::Deliver(queue) => delivering::deliver(app, queue).await,
    }
}

async fn upkeep(app: &App) -> Result<bool> {
    let mut last_sweep = app.last_sweep.lock().await;
    if !(*last_sweep..*last_sweep + MINUTE).contains(&app.now()) {
        let is_new_hour = last_sweep.seconds() / 3600 != app.now().seconds() / 3600;
        *last_sweep = app.now();
        maintenance::sweep(app).await?;
        if is_new_hour {
            reminding::look_at_agreements(app);
            maintenance::prune(app).await?;
        }
    }
    Ok(maintenance::apply_due_changes(app).await?
        || follow_up::remind(app).await?
        || follow_up::send_digest(app).await?
        || reminding::of_certificates(app).await?
        || reminding::of_agreements(app).await?)
}
