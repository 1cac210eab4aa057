//! The person's devices.

use clap::Subcommand;
use meander_core::{Device, Meander};
use serde_json::json;
use uuid::Uuid;

use crate::output::Output;

#[derive(Subcommand)]
pub enum Revoke {
    /// Sign one device out
    Revoke { id: Uuid },
    /// Sign every other device out
    RevokeOthers,
}

pub async fn run(meander: &Meander, revoke: Option<Revoke>) -> anyhow::Result<Output> {
    let devices = match revoke {
        None => meander.devices().await?,
        Some(Revoke::Revoke { id }) => meander.revoke_device(id).await?,
        Some(Revoke::RevokeOthers) => meander.revoke_other_devices().await?,
    };
    Ok(table(&devices))
}

pub fn table(devices: &[Device]) -> Output {
    let devices = devices.iter().map(|it| {
        json!({
            "id": it.id, "name": it.name, "current": it.is_current, "last_seen_at": it.last_seen_at,
        })
    });
    Output::table(
        json!({ "devices": devices.collect::<Vec<_>>() }),
        "devices",
        &["id", "name", "last_seen_at", "current"],
    )
}
