//! The server under devices that ask without pause. Any error ends the run.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use meander_core::platform::{DeviceKeys, KeyPurpose, SoftwareKeys};
use meander_domain::PublicKey;
use reqwest::Method;
use serde_json::json;
use tokio::task::JoinSet;

use super::caller::{Caller, send};
use super::site::{Setup, Site};
use crate::measure::{note, percentile, row, show, time, verdict};
use crate::proxy::Proxy;
use crate::rig::http;

const LASTS: Duration = Duration::from_secs(6);

#[derive(Clone, Copy)]
enum Ask {
    Health,
    Sync,
    Me,
    Refresh,
    Edit,
}

impl Ask {
    async fn by(self, caller: &mut Caller) -> Result<()> {
        match self {
            Self::Health => send(caller.http.get(caller.server.join("/healthz")?)).await.map(drop),
            Self::Sync => caller.sync(&[]).await.map(drop),
            Self::Me => send(caller.request(Method::GET, "/v1/me")?).await.map(drop),
            Self::Refresh => caller.refresh().await,
            Self::Edit => caller.edit().await,
        }
    }
}

struct Load {
    cpu_time_each: Duration,
    per_second: f64,
    slow: Duration,
}

async fn hammer(site: &Site, callers: &mut Vec<Caller>, ask: Ask) -> Result<Load> {
    let (before, start) = (site.cpu_time()?, Instant::now());
    let mut asking = JoinSet::new();
    for mut caller in callers.drain(..) {
        asking.spawn(async move {
            let mut latencies = Vec::new();
            while start.elapsed() < LASTS {
                latencies.push(time(ask.by(&mut caller)).await?);
            }
            anyhow::Ok((caller, latencies))
        });
    }
    let mut all = Vec::new();
    for outcome in asking.join_all().await {
        let (caller, latencies) = outcome?;
        callers.push(caller);
        all.extend(latencies);
    }
    Ok(Load {
        cpu_time_each: site.cpu_time()?.saturating_sub(before) / all.len() as u32,
        per_second: all.len() as f64 / start.elapsed().as_secs_f64(),
        slow: percentile(all, 99),
    })
}

pub async fn no_change_syncs(is_sqlite: bool) -> Result<()> {
    let site = Site::start_with(200, Setup { is_sqlite, ..Setup::default() }).await?;
    let callers = &mut Caller::members(&site, 200).await?;
    let floor = hammer(&site, callers, Ask::Health).await?.cpu_time_each + 2 * one_verification()?;
    let Load { cpu_time_each, per_second, slow } = hammer(&site, callers, Ask::Sync).await?;
    let on = site.database_name();
    row(
        &format!("Server CPU for a no-change sync, on {on}"),
        "two verifications and the health route",
        [cpu_time_each, floor],
        3.0,
    );
    note(
        &format!("No-change syncs from 200 devices, on {on}"),
        format_args!("{per_second:.0} a second, p99 {}", show(slow)),
    );
    Ok(())
}

pub async fn one_organisation() -> Result<()> {
    let site = Site::start(32).await?;
    let callers = &mut Caller::members(&site, 32).await?;
    for (what, ask, beside, floor, least) in [
        ("`/v1/me`", Ask::Me, "no-change syncs", Ask::Sync, 0.9),
        ("Token refreshes", Ask::Refresh, "no-change syncs", Ask::Sync, 0.9),
        ("Profile edits", Ask::Edit, "`/v1/me`", Ask::Me, 0.4),
    ] {
        let (floor, ours) =
            (hammer(&site, callers, floor).await?, hammer(&site, callers, ask).await?);
        rates(
            &format!("{what}, from 32 devices of one organisation"),
            beside,
            [ours.per_second, floor.per_second],
            least,
        );
        note("Server CPU for each", show(ours.cpu_time_each));
    }
    Ok(())
}

pub async fn many_organisations() -> Result<()> {
    let proxy = Proxy::start(Duration::from_millis(2))?;
    let site =
        Site::start_with(32, Setup { before_database: Some(&proxy), ..Setup::default() }).await?;
    let members = "(SELECT id FROM users WHERE email LIKE 'member%')";
    let one_each = format!(
        "INSERT INTO organizations SELECT m.id, m.id, labels, modules, settings, is_test, o.created_at, o.updated_at
           FROM memberships m JOIN organizations o ON o.id = m.organization_id WHERE user_id IN {members};
         UPDATE memberships SET organization_id = id WHERE user_id IN {members};
         UPDATE role_assignments r SET organization_id = (SELECT id FROM memberships
         WHERE user_id = r.user_id) WHERE user_id IN {members}"
    );
    site.database.query(&one_each).await?;
    let callers = &mut Caller::members(&site, 32).await?;
    let all = hammer(&site, callers, Ask::Edit).await?;
    callers.truncate(1);
    let one = hammer(&site, callers, Ask::Edit).await?;
    rates(
        "Edits from 32 organisations, with 2 ms on the database's link",
        "from one device",
        [all.per_second, one.per_second],
        8.0,
    );
    Ok(())
}

pub async fn imports() -> Result<()> {
    let reads = {
        let site = Site::start(32).await?;
        hammer(&site, &mut Caller::members(&site, 32).await?, Ask::Me).await?.per_second
    };
    for is_sqlite in [false, true] {
        let (site, http) =
            (Site::start_with(0, Setup { is_sqlite, ..Setup::default() }).await?, http()?);
        let admin = Caller::start(&site, &http, "admin", "admin").await?;
        let mut outsider = Caller::start(&site, &http, "outsider", "mobile").await?;
        let person = |line| {
            json!({
                "line": line, "email": format!("n{line}@example.org"), "first_name": "Ola",
                "last_name": format!("Hansen {}", line * 7919 % 50_000),
            })
        };
        let path = format!(
            "/v1/organizations/{}/import",
            admin.session()?.account.memberships[0].organization.id
        );
        let import = admin
            .request(Method::POST, &path)?
            .json(&json!({ "rows": (0..50_000).map(person).collect::<Vec<_>>() }));
        let importing = tokio::spawn(time(async {
            ensure!(String::from_utf8(send(import).await?)?.contains(r#""invited":50000"#));
            Ok(())
        }));
        let mut longest = Duration::ZERO;
        while !importing.is_finished() {
            longest = longest.max(time(outsider.edit()).await?);
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        let took = importing.await??;
        let what = format!(
            "The longest edit in another organisation during an import of 50,000, on {}",
            site.database_name()
        );
        row(&what, "the import", [longest, took], 0.05);
        if is_sqlite {
            note("That import, on SQLite", show(took));
        } else {
            let rows = 50_000.0 / took.as_secs_f64();
            rates("Rows in that import", "`/v1/me`", [rows, reads], 0.5);
        }
    }

    Ok(())
}

pub async fn watchers() -> Result<()> {
    const CHANGES: u32 = 300;

    let mut costs = [Duration::ZERO; 2];
    for (count, cost) in [5000, 50].into_iter().zip(&mut costs) {
        let site = Site::start(count).await?;
        let callers = Caller::members(&site, count).await?;
        let mut editor = Caller::start(&site, &http()?, "mentor", "mobile").await?;
        let mut watching = JoinSet::new();
        for caller in callers {
            watching.spawn(async move { caller.watch().await });
            tokio::time::sleep(Duration::from_micros(100)).await;
        }
        tokio::time::sleep(Duration::from_secs(1)).await;
        let before = site.cpu_time()?;
        for _ in 0..CHANGES {
            editor.edit().await?;
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
        *cost = site.cpu_time()?.saturating_sub(before) / CHANGES;
        ensure!(watching.try_join_next().is_none(), "a watch ended before the changes did");
    }
    row("Server CPU for one member's change, with 5,000 mentors watching", "with 50", costs, 2.0);
    Ok(())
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

/// Prints a row whose target is that ours is done at `least` so many times as often.
fn rates(what: &str, beside: &str, [ours, floor]: [f64; 2], least: f64) {
    let (ratio, verdict) = (ours / floor, verdict(ours / floor >= least));
    println!(
        "| {what} | {ours:.0} a second | {beside}: {floor:.0} | {ratio:.2}× | at least {least}×: {verdict} |"
    );
}
