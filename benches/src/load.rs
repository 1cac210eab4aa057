//! What a no-change sync costs the server, with 200 devices asking without pause.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use meander_core::platform::{DeviceKeys, KeyPurpose, SoftwareKeys};
use meander_domain::PublicKey;
use meander_domain::wire::SyncReply;
use tokio::task::JoinSet;

use crate::measure::{cpu_time, note, percentile, row, show, time};
use crate::rig::{Rig, http};

const DEVICES: u32 = 200;
const LASTS: Duration = Duration::from_secs(8);

pub async fn no_change_syncs() -> Result<()> {
    let rig = Rig::start(DEVICES).await?;
    let http = http()?;
    let mut devices = Vec::new();
    let database = if rig.database.url().is_some() { "PostgreSQL" } else { "SQLite" };
    let share_password = "INSERT INTO passwords SELECT id, (SELECT MIN(hash) FROM passwords) FROM users WHERE email LIKE 'member%'";
    rig.database.query(share_password).await?;
    for number in 1..=DEVICES {
        devices.push(rig.device(&format!("member{number}")).await?);
    }
    let mut polls = Vec::new();
    for device in devices {
        let cursor =
            serde_json::from_slice::<SyncReply>(&device.post_sync(&http, None).await?)?.page.cursor;
        polls.push((device, cursor, http.clone()));
    }
    let polls = Arc::new(polls);
    let health_url = rig.url.join("/healthz")?;
    // The floor and the syncs come from the same 200 callers. Any error ends the run.
    let (health, _) = hammer(&rig, move |_| {
        let request = http.get(health_url.clone());
        async { Ok(request.send().await?.error_for_status()?.bytes().await.map(drop)?) }
    })
    .await?;
    let (cost, latencies) =
        hammer(&rig, move |index| {
            let polls = polls.clone();
            async move {
                polls[index].0.post_sync(&polls[index].2, Some(&polls[index].1)).await.map(drop)
            }
        })
        .await?;

    let floor = health + 2 * one_verification()?;
    row(
        &format!("Server CPU for a no-change sync, on {database}"),
        "two verifications and the health route",
        [cost, floor],
        3.0,
    );
    let rate = latencies.len() as u64 / LASTS.as_secs();
    note(
        &format!("No-change syncs from 200 devices, on {database}"),
        format_args!("{rate} a second, p99 {}, no errors", show(percentile(latencies, 99))),
    );
    Ok(())
}

/// Returns the CPU time for each request, and every request's latency.
async fn hammer<F: Future<Output = Result<()>> + Send>(
    rig: &Rig,
    request: impl Fn(usize) -> F + Clone + Send + Sync + 'static,
) -> Result<(Duration, Vec<Duration>)> {
    let before = server_cpu_time(rig)?;
    let start = Instant::now();
    let mut callers = JoinSet::new();
    for index in 0..DEVICES as usize {
        let request = request.clone();
        callers.spawn(async move {
            let mut latencies = Vec::new();
            while start.elapsed() < LASTS {
                latencies.push(time(request(index)).await?);
            }
            Ok(latencies)
        });
    }
    let latencies = callers.join_all().await.into_iter().collect::<Result<Vec<_>>>()?.concat();
    Ok((server_cpu_time(rig)?.saturating_sub(before) / latencies.len() as u32, latencies))
}

/// What the server's process has used, with PostgreSQL's if that is its database.
fn server_cpu_time(rig: &Rig) -> Result<Duration> {
    let is_counted = |stat: &String| {
        stat.starts_with(&format!("{} ", rig.server.id()))
            || (stat.contains(" (postgres) ") && rig.database.url().is_some())
    };
    let processes = std::fs::read_dir("/proc")?.flatten();
    let stats = processes.filter_map(|it| std::fs::read_to_string(it.path().join("stat")).ok());
    stats.filter(is_counted).map(|stat| cpu_time(&stat)).sum()
}

fn one_verification() -> Result<Duration> {
    let handle = SoftwareKeys.create(KeyPurpose::Signing)?;
    let key = PublicKey::from_point(&SoftwareKeys.public_key(handle.clone())?)?;
    let signature = SoftwareKeys.sign(handle, vec![7; 400])?;
    let start = Instant::now();
    (0..5000)
        .all(|_| key.verifies(&[7; 400], &signature))
        .then(|| start.elapsed() / 5000)
        .context("the signature failed")
}
