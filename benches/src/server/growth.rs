//! The server's costs that must not grow with an organisation's size or its years.

use std::time::Duration;

use anyhow::Result;
use meander_core::Uuid;
use meander_domain::effects::Ending;
use meander_domain::{MINUTE, Timestamp};
use serde_json::json;

use super::site::{Setup, Site};
use crate::measure::{row, side_by_side};
use crate::rig::http;

pub async fn mentors_first_sync() -> Result<()> {
    let (large, small, http) = (Site::start(50_000).await?, Site::start(500).await?, http()?);
    for site in [&large, &small] {
        site.database.query("ANALYZE").await?;
    }
    let first_syncs = async |site: &Site| {
        const SYNCS: u32 = 200;
        let (device, before) = (site.rig.device("mentor").await?, site.cpu_time()?);
        for _ in 0..SYNCS {
            device.post_sync(&http, None).await?;
        }
        Ok(site.cpu_time()?.saturating_sub(before) / SYNCS)
    };
    let times =
        side_by_side(5, async || first_syncs(&large).await, async || first_syncs(&small).await)
            .await?;
    row("The server's CPU for a mentor's first sync, at 50,000", "at 500", times, 1.5);
    Ok(())
}

/// On SQLite, where each server's CPU time is that of its own process. Both are timed in the same minutes.
pub async fn idle_minute() -> Result<()> {
    const MINUTES: u32 = 2;
    let start = async || Site::start_with(0, Setup { is_sqlite: true, ..Setup::default() }).await;
    let (old, new) = (start().await?, start().await?);
    let now = Timestamp::from(std::time::SystemTime::now());
    let ending = |age: u32| {
        let ending = Ending::Password { user: Uuid::new_v4() };
        format!("('{}', '{}', '{}', NULL)", Uuid::now_v7(), now - 5 * MINUTE * age, json!(ending))
    };
    let rows = Vec::from_iter((1..=100_000).map(ending)).join(",");
    old.database.query(&format!("INSERT INTO endings VALUES {rows}")).await?;
    // A server whose copy is gone writes it anew from the database at its next sweep, and then reads that back.
    std::fs::remove_file(old.rig.folder.path().join("endings.jsonl"))?;
    tokio::time::sleep(2 * MINUTE + Duration::from_secs(10)).await;

    let before = [old.cpu_time()?, new.cpu_time()?];
    tokio::time::sleep(MINUTES * MINUTE).await;
    let times = [(old.cpu_time()? - before[0]) / MINUTES, (new.cpu_time()? - before[1]) / MINUTES];
    row(
        "The server's CPU in an idle minute, with a year's 100,000 endings",
        "with none",
        times,
        1.5,
    );
    Ok(())
}
