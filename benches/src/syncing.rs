//! First syncs and later ones.

use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use meander_core::{MemberQuery, ProfileEdit, StreamExt};
use meander_domain::wire::SyncReply;
use rusqlite::Connection;
use serde::{Deserialize, Serialize};
use tempfile::{NamedTempFile, TempDir, TempPath};

use crate::measure::{
    compare, cpu_time, note, peak_megabytes, percentile, row, show, side_by_side, time, verdict,
};
use crate::proxy::Proxy;
use crate::rig::{Device, Rig, http};

/// What a first sync took of the device.
#[derive(Serialize, Deserialize)]
struct Cost {
    time: Duration,
    cpu_time: Duration,
    peak_megabytes: f64,
}

/// Signs in and syncs in a process that does nothing else, and prints the [`Cost`].
pub async fn first_sync_alone(url: &str, password: &str) -> Result<()> {
    let device = Device::sign_in(url.parse()?, "admin", password).await?;
    let used = || cpu_time(&std::fs::read_to_string("/proc/self/stat")?);
    let before = used()?;
    let time = time(async { Ok(device.app.sync().await?) }).await?;
    let peak_megabytes = peak_megabytes()?;
    println!("{}", serde_json::json!(Cost { time, cpu_time: used()? - before, peak_megabytes }));
    Ok(())
}

fn timed_first_sync(rig: &Rig) -> Result<Cost> {
    let output = Command::new(std::env::current_exe()?)
        .args(["first-sync", rig.url.as_str(), &rig.password])
        .output()?;
    serde_json::from_slice(&output.stdout).context("the first sync failed")
}

/// Returns the floor's table, for other floors to query.
pub async fn first_sync(rig: &Rig) -> Result<TempPath> {
    let device = Device::sign_in(rig.url.clone(), "admin", &rig.password).await?;
    let http = http()?;
    let mut pages = Vec::new();
    let mut cursor = None;
    loop {
        pages.push(device.post_sync(&http, cursor.as_deref()).await?);
        let page = serde_json::from_slice::<SyncReply>(&pages[pages.len() - 1])?.page;
        if !page.has_more {
            break;
        }
        cursor = Some(page.cursor);
    }
    let mut plain = NamedTempFile::new()?.into_temp_path();
    let mut floor = async || {
        plain = NamedTempFile::new()?.into_temp_path();
        time(async { parse_and_insert(&pages, Connection::open(&plain)?) }).await
    };
    let times = side_by_side(7, async || Ok(timed_first_sync(rig)?.time), &mut floor).await?;
    row("First sync of 50,000 members, the server's work included", "parse and insert", times, 2.5);
    let times = side_by_side(7, async || Ok(timed_first_sync(rig)?.cpu_time), &mut floor).await?;
    compare("The device's own CPU time in that", "parse and insert", times);
    let served = || cpu_time(&std::fs::read_to_string(format!("/proc/{}/stat", rig.server.id()))?);
    let serving = async || {
        let device = Device::sign_in(rig.url.clone(), "admin", &rig.password).await?;
        let before = served()?;
        device.app.sync().await?;
        Ok(served()? - before)
    };
    compare(
        "The server's CPU time in that",
        "parse and insert",
        side_by_side(7, serving, floor).await?,
    );
    Ok(plain)
}

fn parse_and_insert(pages: &[Vec<u8>], mut connection: Connection) -> Result<()> {
    let tx = connection.transaction()?;
    tx.execute_batch("CREATE TABLE members (id BLOB PRIMARY KEY, first_name, last_name, email, phone, role, status)")?;
    for json in pages {
        for entry in serde_json::from_slice::<SyncReply>(json)?.page.members {
            let member = &entry.member;
            let email = member.email.as_ref().map(|it| it.as_str());
            let phone = member.phone.as_ref().map(|it| it.as_str());
            let role = member.role.map(|it| it.to_string());
            let status = member.status.to_string();
            let row = (
                member.id,
                member.first_name.as_str(),
                member.last_name.as_str(),
                email,
                phone,
                role,
                status,
            );
            tx.prepare_cached("INSERT INTO members VALUES (?, ?, ?, ?, ?, ?, ?)")?.execute(row)?;
        }
    }
    Ok(tx.commit()?)
}

pub async fn ten_times_the_roster() -> Result<()> {
    let huge = Rig::start(500_000)?;
    let large = Rig::start(50_000)?;
    let mut peaks = [0.0; 2];
    let [huge_peak, large_peak] = &mut peaks;
    let timed = |rig, peak: &mut f64| {
        let cost = timed_first_sync(rig)?;
        *peak = cost.peak_megabytes;
        Ok(cost.time)
    };
    let times =
        side_by_side(3, async || timed(&huge, huge_peak), async || timed(&large, large_peak))
            .await?;
    row("First sync of 500,000 members", "50,000", times, 12.0);
    note(
        "The device's peak memory in that, at 500,000 and at 50,000",
        format_args!("{:.0} MB and {:.0} MB", peaks[0], peaks[1]),
    );
    crate::lists::memory([&huge, &large]).await
}

async fn rename(editor: &Device) -> Result<String> {
    let name = meander_core::Uuid::new_v4().to_string();
    editor.app.update_profile(ProfileEdit::default().first_name(&name)).await?;
    editor.app.sync().await?;
    Ok(name)
}

pub async fn later_syncs([small, large]: [(&Rig, &Device); 2]) -> Result<()> {
    let sync = async |device: &Device| time(async { Ok(device.app.sync().await?) }).await;
    row(
        "A sync with no change, at 50,000",
        "at 50",
        side_by_side(200, async || sync(large.1).await, async || sync(small.1).await).await?,
        1.5,
    );
    let editors = [large.0.device("mentor").await?, small.0.device("mentor").await?];
    let changed = async |editor, device| {
        rename(editor).await?;
        sync(device).await
    };
    let times = side_by_side(
        100,
        async || changed(&editors[0], large.1).await,
        async || changed(&editors[1], small.1).await,
    )
    .await?;
    row("A sync with one change, at 50,000", "at 50", times, 1.5);
    Ok(())
}

pub async fn push_delay(rig: &Rig, watcher: &Device) -> Result<()> {
    let editor = rig.device("mentor").await?;
    let mut delays = Vec::new();
    watcher.app.start_sync();
    let mut pages = watcher.app.observe_members(MemberQuery::default().search("Nordmann"));
    for _ in 0..50 {
        let shown = async {
            let name = rename(&editor).await?;
            ensure!(
                pages
                    .any(|page| page.is_ok_and(|page| page
                        .members
                        .iter()
                        .any(|it| it.first_name.as_str() == name)))
                    .await
            );
            Ok(())
        };
        delays.push(time(shown).await?);
    }
    note("From an edit to another device's screen, slowest of 50", show(percentile(delays, 100)));
    Ok(())
}

/// HTTP with its headers, and without TLS. It takes a quarter of an hour, which is a token's life.
pub async fn traffic() -> Result<()> {
    let proxy = Proxy::start(Duration::ZERO)?;
    let rig = Rig::start_with([50_000, 0], TempDir::new()?, "", Some(&proxy))?;
    let report = |what: &str| {
        let (requests, bytes) = proxy.take_count();
        note(what, format_args!("{requests} requests, {} KB", bytes / 1024));
    };
    rig.device("coordinator").await?;
    report("Sign-in and first sync of a coordinator of 50,000");
    let mentor = rig.device("mentor").await?;
    report("The same for a peer mentor");
    mentor.app.start_sync();
    tokio::time::sleep(Duration::from_secs(10)).await;
    proxy.take_count();
    tokio::time::sleep(Duration::from_secs(15 * 60)).await;
    let (requests, bytes) = proxy.take_count();
    let (requests, kilobytes) = (4 * requests, 4 * bytes / 1024);
    println!(
        "| An idle hour in the foreground | {requests} requests, {kilobytes} KB | | | at most 70 and 130 KB: {} |",
        verdict(requests <= 70 && kilobytes <= 130)
    );
    Ok(())
}
