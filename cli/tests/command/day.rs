//! Requests, the lock, pushes and pictures.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use meander_tests::{Cue, Service, TestResult, World};
use serde_json::json;

use crate::shell::Shell;

pub async fn kari_for(world: &World, service: &Service) -> TestResult<Shell> {
    let kari = Shell::new(world.new_folder());
    let login = format!(
        "login --server {} --email mentor@example.org --allow-origin {}",
        world.url("/"),
        service.url
    );
    kari.typing(world.password_of("mentor"), &login).await?;
    Ok(kari)
}

#[tokio::test]
async fn a_request_is_queued_listed_sent_and_answered() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = kari_for(&world, &service).await?;
    let id = kari
        .ok(&format!(
            "request post {}a --file {} --header Content-Type:~text/plain",
            service.url,
            kari.file("Besøk")
        ))
        .await?["id"]
        .take();
    assert_eq!(
        kari.run("request GET https://elsewhere.example/").await?["error"]["code"],
        "origin_not_allowed"
    );

    service.cue([Cue::Status(422)]);
    assert_eq!(kari.ok("sync").await?["failed"], 1);
    let item = kari.ok("outbox").await?["items"][0].take();
    assert_eq!(
        json!([item["id"], item["kind"], item["answer"]["status"], item["answer"]["body"]]),
        json!([id, "request", 422, "svar på /a"])
    );
    kari.ok(&format!("outbox --retry {}", id.as_str().unwrap())).await?;
    kari.ok("sync").await?;
    assert_eq!(
        (&kari.ok("answers").await?["answers"][0]["status"], &service.arrivals()[1].body[..]),
        (&json!(201), "Besøk".as_bytes())
    );
    Ok(())
}

#[tokio::test]
async fn no_kill_loses_a_request_or_sends_it_under_a_second_key() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = kari_for(&world, &service).await?;
    let body = kari.file(vec![7; 300_000]);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut accepted = BTreeSet::new();
    let mut lasts = [Duration::from_millis(20); 2];
    let mut kills = 0;
    for round in 0..1000 {
        let kind = rng.usize(..2);
        let start = Instant::now();
        let mut child = kari
            .command([&format!("request POST {}{round} --file {body}", service.url), "sync"][kind])
            .spawn()?;
        if let Ok(exit) =
            tokio::time::timeout(lasts[kind].mul_f64(0.3 + rng.f64()), child.wait()).await
        {
            assert!(exit?.success());
            accepted.extend((kind == 0).then(|| format!("/{round}")));
            lasts[kind] = start.elapsed();
        } else {
            child.kill().await?;
            lasts[kind] = lasts[kind].mul_f64(1.1);
            kills += 1;
        }
        if kills >= 60 && accepted.len() >= 10 {
            break;
        }
    }
    assert_eq!(kari.ok("sync").await?["pending"], 0);
    let arrivals = service.arrivals();
    let paths: BTreeSet<_> = service.paths().into_iter().collect();
    assert!(
        !accepted.is_empty()
            && paths.is_superset(&accepted)
            && arrivals.iter().all(|it| it.body.len() == 300_000)
    );
    assert_eq!(arrivals.iter().map(|it| &it.key).collect::<BTreeSet<_>>().len(), paths.len());
    Ok(())
}

#[tokio::test]
#[ignore = "needs GNU time"]
async fn a_receipt_of_ten_megabytes_is_never_in_memory_whole() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = kari_for(&world, &service).await?;
    let peak_kilobytes = async |line: &str| -> TestResult<i64> {
        let command = kari.command(line);
        let mut timed = crate::shell::program("time");
        timed
            .args(["--format", "%M"])
            .arg(command.as_std().get_program())
            .args(command.as_std().get_args());
        Ok(String::from_utf8(timed.output().await?.stderr)?.trim().parse()?)
    };
    let mut peaks = Vec::new();
    for length in [1, 10 << 20] {
        let queue = format!("request POST {} --file {}", service.url, kari.file(vec![7; length]));
        peaks.push([peak_kilobytes(&queue).await?, peak_kilobytes("sync").await?]);
    }
    assert_eq!(service.arrivals()[1].body.len(), 10 << 20);
    assert!((0..2).all(|step| peaks[1][step] - peaks[0][step] < 8 << 10), "{peaks:?}");
    Ok(())
}

#[tokio::test]
async fn with_the_lock_on_a_run_syncs_but_reads_only_after_an_unlock() -> TestResult {
    let world = World::start().await?;
    let kari = Shell::logged_in(&world, "mentor", "mobile").await?;
    kari.ok("push register --service fcm --token abc:def").await?;
    kari.ok("sync").await?;
    assert_eq!(world.stored("SELECT COUNT(*) FROM push_tokens").await?, "1");
    kari.ok("lock on").await?;
    kari.ok("--unlock profile set --first-name Karianne").await?;
    let torstein = Shell::logged_in(&world, "coordinator", "mobile").await?;
    let id = torstein
        .ok(&format!(
            "assignment send --to mentor@example.org --file {}",
            torstein.file("Storgata 1")
        ))
        .await?["id"]
        .take();
    torstein.ok("sync").await?;

    assert_eq!(kari.ok("sync").await?["state"], "locked");
    assert_eq!(world.user("mentor", "first_name").await?, "Karianne");
    assert_eq!(kari.run("assignment list").await?["error"]["code"], "locked");
    world.link.close().await;
    let out = kari.file("");
    kari.ok(&format!("--unlock assignment open {} --out {out}", id.as_str().unwrap())).await?;
    assert_eq!(std::fs::read(out)?, b"Storgata 1");
    kari.ok("--unlock lock off").await?;
    assert_eq!(kari.ok("status").await?["state"], "active");
    Ok(())
}

#[tokio::test]
async fn a_coordinator_fetches_a_picture_and_invites_and_the_invitee_is_told_by_whom() -> TestResult
{
    let world = World::start().await?;
    let kari = Shell::logged_in(&world, "mentor", "mobile").await?;
    let mut png = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(4, 4).write_to(&mut png, image::ImageFormat::Png)?;
    assert_eq!(
        kari.ok(&format!("avatar set --file {}", kari.file(png.into_inner()))).await?["pending"],
        1
    );
    kari.ok("sync").await?;
    world.admin("PATCH", "", json!({ "settings": { "coordinators_may_invite": true } })).await?;

    let torstein = Shell::logged_in(&world, "coordinator", "mobile").await?;
    let out = torstein.file("");
    torstein.ok(&format!("avatar get mentor@example.org --out {out}")).await?;
    assert!(std::fs::read(out)?.starts_with(&[0xff, 0xd8]));
    torstein.ok("invite --email ola@example.org --first-name Ola --last-name Hansen").await?;
    let preview = format!(
        "accept --server {} --invitation {} --preview",
        world.url("/"),
        world.link_for("ola").await?
    );
    assert_eq!(
        Shell::new(world.new_folder()).ok(&preview).await?["invited_by"],
        "Torstein Solberg"
    );
    Ok(())
}
