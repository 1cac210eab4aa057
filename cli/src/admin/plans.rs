//! Carrying out what has been previewed.

use std::time::Duration;

use meander_domain::HOUR;
use meander_server::api::{PlanOutcome, PlanState, SendInvitations};
use reqwest::Method;
use serde_json::json;
use uuid::Uuid;

use super::api::stranger;
use super::{Api, report};
use crate::output::{Output, progress_bar};

pub async fn apply(api: &Api, plan: Uuid) -> anyhow::Result<Output> {
    let outcome = follow(api, &format!("/plans/{plan}"), &json!({})).await?;
    Ok(report::of_plan(&outcome))
}

pub async fn send_invitations(
    api: &Api,
    unit: Option<String>,
    dry_run: bool,
) -> anyhow::Result<Output> {
    let request = SendInvitations { unit_id: api.unit_id(unit, None).await?, dry_run };
    Ok(report::of_plan(&follow(api, "/send-invitations", &request).await?))
}

/// Posts a request that begins a plan, and waits until the plan has ended.
async fn follow(
    api: &Api,
    path: &str,
    request: &impl serde::Serialize,
) -> anyhow::Result<PlanOutcome> {
    let response = api.send(Method::POST, &api.path(path), request, HOUR).await?;
    let mut outcome: PlanOutcome = response.json().await.map_err(|_| stranger())?;
    let bar = progress_bar("applying");
    bar.set_length(100);
    while outcome.state == PlanState::Running {
        bar.set_position(outcome.progress as u64);
        tokio::time::sleep(Duration::from_secs(1)).await;
        outcome = api.call(Method::GET, &api.path(&format!("/plans/{}", outcome.id)), &()).await?;
    }
    anyhow::ensure!(
        outcome.state != PlanState::Stopped,
        "a restore from a backup has stopped it; preview it again"
    );
    Ok(outcome)
}
