//! Calls that the device answers by itself.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use casbin::{CoreApi, DefaultModel, Enforcer, MemoryAdapter, MgmtApi};
use hpke::{Kem, OpModeS, aead::AesGcm256, kdf::HkdfSha256, kem::DhP256HkdfSha256};
use meander_core::{Limit, Permission, ProfileEdit, Role};
use meander_domain::Standing;
use rusqlite::Connection;
use strum::IntoEnumIterator;

use crate::measure::{cpu_time, row, side_by_side, time};
use crate::rig::{Device, Rig};

pub async fn cold_open(few: &Device, many: &Device, plain: &Path) -> Result<()> {
    let ours = async |device: &Device| {
        time(async {
            let app = device.open_again().await?;
            ensure!(app.access().role == Some(Role::Coordinator));
            Ok(app)
        })
        .await
    };
    let two_floors_on_a_thread = async || {
        let plain = plain.to_owned();
        let twice = move || Ok([open_and_read(&plain)?, open_and_read(&plain)?]);
        time(async { tokio::task::spawn_blocking(twice).await? }).await
    };
    row(
        "Cold open to the first role",
        "two plain opens on another thread",
        side_by_side(500, async || ours(many).await, two_floors_on_a_thread).await?,
        1.5,
    );
    row(
        "The same, with 50,000 members",
        "with 5",
        side_by_side(500, async || ours(many).await, async || ours(few).await).await?,
        1.1,
    );
    Ok(())
}

fn open_and_read(plain: &Path) -> Result<Connection> {
    let connection = Connection::open(plain)?;
    connection.query_row("SELECT role FROM members LIMIT 1", [], |row| row.get::<_, String>(0))?;
    Ok(connection)
}

const MODEL: &str = "
[request_definition]
r = sub, act
[policy_definition]
p = sub, act
[policy_effect]
e = some(where (p.eft == allow))
[matchers]
m = r.sub == p.sub && r.act == p.act";

/// Prints nanoseconds for run.sh, which sets the three languages beside `casbin`.
pub async fn can(device: &Device) -> Result<()> {
    let mut casbin =
        Enforcer::new(DefaultModel::from_str(MODEL).await?, MemoryAdapter::default()).await?;
    for role in [Role::PeerMentor, Role::Coordinator, Role::OrgAdmin, Role::GlobalAdmin] {
        let standing =
            Standing { role, is_paused: false, coordinators_may_invite: false, has_grant: false };
        for permission in Permission::iter().filter(|it| standing.allows(*it)) {
            casbin.add_policy(vec![role.to_string(), permission.to_string()]).await?;
        }
    }
    let nanoseconds = |calls: u32, ask: &dyn Fn() -> bool| {
        let start = Instant::now();
        ensure!((0..calls).all(|_| black_box(ask())));
        Ok(start.elapsed().as_secs_f64() * 1e9 / f64::from(calls))
    };
    println!(
        "can casbin {}",
        nanoseconds(50_000, &|| casbin
            .enforce(("coordinator", "dispatch_assignment"))
            .unwrap_or(false))?
    );
    let held = device.app.access();
    let wanted = || black_box(Permission::DispatchAssignment);
    let asking = nanoseconds(5_000_000, &|| black_box(&held).can(wanted()))?;
    println!(
        "can Rust {asking} {}",
        nanoseconds(5_000_000, &|| device.app.access().can(wanted()))?
    );
    Ok(())
}

/// The process does nothing else meanwhile, so its CPU time is the device's.
pub async fn sync_with_many_sent() -> Result<()> {
    let mut senders = Vec::new();
    for count in [1000, 10] {
        let rig = Rig::start(0)?;
        senders.push((rig.with_assignments(count).await?.0, rig));
    }
    let edits = async |sender: &Device| {
        const EDITS: u32 = 100;
        let used = || cpu_time(&std::fs::read_to_string("/proc/self/stat")?);
        let before = used()?;
        for number in 0..EDITS {
            sender
                .app
                .update_profile(ProfileEdit::default().first_name(format!("Navn {number}")))
                .await?;
            sender.app.sync().await?;
        }
        Ok((used()? - before) / EDITS)
    };
    let times =
        side_by_side(5, async || edits(&senders[0].0).await, async || edits(&senders[1].0).await)
            .await?;
    row(
        "The device's CPU for an edit and its sync, with 1,000 assignments sent",
        "with 10",
        times,
        1.5,
    );
    Ok(())
}

pub async fn edit_with_a_full_outbox(rig: &Rig) -> Result<()> {
    const ROUNDS: usize = 100;

    let (full, empty) = (rig.device("mentor").await?, rig.device("mentor").await?);
    let edit = async |device: &Device| {
        time(async {
            Ok(device.app.update_profile(ProfileEdit::default().first_name("Karianne")).await?)
        })
        .await
    };
    for _ in ROUNDS..Limit::Outbox.most() {
        edit(&full).await?;
    }
    let after_a_sync = async || {
        empty.app.sync().await?;
        edit(&empty).await
    };
    row(
        "An edit, with 10,000 in the outbox",
        "with none",
        side_by_side(ROUNDS, async || edit(&full).await, after_a_sync).await?,
        1.5,
    );
    Ok(())
}

pub async fn seal(device: &Device) -> Result<()> {
    let me = device.app.state().identity().context("not signed in")?.user.id;
    let (_, public) = DhP256HkdfSha256::gen_keypair();
    let ours =
        async || time(async { Ok(device.app.seal_document(me, vec![7; 1024]).await?) }).await;
    let peer = async || {
        time(async {
            Ok(hpke::single_shot_seal::<AesGcm256, HkdfSha256, DhP256HkdfSha256>(
                &OpModeS::Base,
                &public,
                b"",
                &[7; 1024],
                b"",
            )?)
        })
        .await
    };
    row(
        "Sealing and signing 1 KB for one device",
        "the `hpke` crate, unsigned",
        side_by_side(500, ours, peer).await?,
        1.0,
    );
    Ok(())
}
