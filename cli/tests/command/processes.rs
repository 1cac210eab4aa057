//! Processes that share a store, or are killed.

use std::collections::BTreeSet;
use std::time::Instant;

use meander_tests::{Fault, TestResult, World, code, eventually, required};
use serde_json::{Value, json};

use crate::shell::{Shell, serve};

#[tokio::test]
async fn eight_processes_on_one_home_all_succeed() -> TestResult {
    let world = World::start_with(300, |config| {
        (config.page_size, config.access_token_ttl) = (50, std::time::Duration::from_secs(1))
    })
    .await?;
    let torstein = Shell::logged_in(&world, "coordinator", "mobile").await?;
    let mut processes = tokio::task::JoinSet::new();
    world
        .place(
            "coordinator",
            json!({ "role": "org_admin", "associations": [world.association("Oslo").await?] }),
        )
        .await?;
    world.advance(std::time::Duration::from_secs(60));
    for number in 0..8 {
        let shell = torstein.clone();
        let authorize = format!("authorize GET {}", world.url("/v1/me"));
        processes.spawn(async move {
            for line in [
                &format!("profile set --first-name Tor{number}"),
                "sync",
                &authorize,
                "members --limit 1",
            ] {
                shell.ok(line).await.unwrap();
            }
        });
    }
    processes.join_all().await;
    assert_eq!(
        (
            world.stored("SELECT COUNT(*) FROM commands").await?.as_str(),
            &torstein.ok("members").await?["total"]
        ),
        ("8", &json!(303))
    );
    Ok(())
}

#[tokio::test]
async fn two_hundred_kills_lose_no_accepted_edit_and_leave_a_store_that_opens() -> TestResult {
    let world = World::start_with(20, |config| config.page_size = 5).await?;
    let torstein = Shell::logged_in(&world, "coordinator", "mobile").await?;
    let oslo = world.association("Oslo").await?;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut accepted = BTreeSet::new();
    let mut kills = 0;
    let mut round = 0;
    // How long each of the two commands last took, so that the kills fall all over its run.
    let mut lasts = [std::time::Duration::from_millis(20); 2];
    while kills < 200 {
        round += 1;
        if round % 25 == 0 {
            world
                .place(
                    "coordinator",
                    if round % 50 == 0 {
                        json!({ "whole_organization": true })
                    } else {
                        json!({ "scope": [oslo] })
                    },
                )
                .await?;
        }
        let kind = rng.usize(..2);
        let name = format!("Tor{round}");
        let start = Instant::now();
        let line = [&format!("profile set --first-name {name}"), "sync"][kind].to_owned();
        let mut child = torstein.command(&line).spawn()?;
        if let Ok(exit) =
            tokio::time::timeout(lasts[kind].mul_f64(0.2 + rng.f64()), child.wait()).await
        {
            assert!(exit?.success(), "{line} failed: {:?}", child.wait_with_output().await?);
            lasts[kind] = start.elapsed();
            accepted.extend((kind == 0).then_some(name));
        } else {
            child.kill().await?;
            kills += 1;
            lasts[kind] = lasts[kind].mul_f64(1.05);
        }
    }
    let status = torstein.ok("sync").await?;
    assert_eq!(
        json!([status["state"], status["pending"], status["failed"], status["recovery"]]),
        json!(["active", 0, 0, null])
    );
    assert_eq!(status["user"]["first_name"], world.user("coordinator", "first_name").await?);

    let traffic = world.link.traffic();
    let commands = traffic.iter().filter_map(|it| it.request["commands"].as_array()).flatten();
    let sent: BTreeSet<_> =
        commands.map(|it| it["command"]["first_name"].as_str().unwrap().to_owned()).collect();
    assert!(!accepted.is_empty() && accepted.is_subset(&sent));
    assert_eq!(world.stored("SELECT COUNT(*) FROM commands").await?, sent.len().to_string());
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES"]
async fn two_instances_share_sessions_limits_and_news_and_survive_a_kill() -> TestResult {
    required("MEANDER_TEST_POSTGRES");
    let mut world = World::start().await?;
    let keys = world.config.data.join("keys.json");
    let data = world.new_folder();
    std::fs::create_dir(&data)?;
    std::fs::copy(keys, data.join("keys.json"))?;
    let public_url = world.url("/");
    let arguments = [
        "--data",
        data.to_str().unwrap(),
        "--database-url",
        world.database.url().unwrap(),
        "--public-url",
        public_url.as_str(),
    ];
    let (mut second, url) = serve(&arguments).await?;
    let first = world.server_address();
    let second_address = url.strip_prefix("http://").unwrap().parse().ok();
    let kari = world.signed_in("mentor").await?;
    let torstein = world.signed_in("coordinator").await?;
    let stranger = world.phone().await?;

    let request = kari.request("GET", "/v1/me").await?;
    world.send(request.try_clone().unwrap()).await?;
    for _ in 0..10 {
        assert_eq!(
            code(stranger.sign_in("outsider@example.org", "wrong").await),
            "invalid_credentials"
        );
    }
    world.link.lead_to(second_address);
    assert_eq!(
        [code(world.send(request).await), code(world.sign_in(&stranger, "outsider").await)],
        ["invalid_proof", "too_many_attempts"]
    );

    // Torstein watches the second instance, while Kari's edit goes to the first.
    torstein.start_sync();
    eventually("the watch", async || world.link.waiting_on("/v1/sync/watch")).await;
    world.link.lead_to(first);
    kari.pause(None, None).await?;
    kari.sync().await?;
    eventually("the news", async || {
        torstein.roster().await.unwrap()[1].status.to_string() == "paused"
    })
    .await;

    let unexpired = kari.request("GET", "/v1/me").await?;
    world.admin_on("POST", "/deactivate", "mentor", json!({ "confirm": true })).await?;
    world.link.lead_to(second_address);
    assert_eq!(code(world.send(unexpired).await), "invalid_token");

    torstein.suspend().await?;
    torstein.rename("Tor").await?;
    world.link.fail_once("/v1/sync", 0, Fault::LoseReply);
    assert_eq!(code(torstein.sync().await), "offline");
    second.kill().await?;
    world.restart_server().await?;
    torstein.sync().await?;
    assert_eq!(torstein.api("GET", "/v1/me", Value::Null).await?["user"]["first_name"], "Tor");
    assert_eq!(world.stored("SELECT COUNT(*) FROM commands").await?, "2");
    Ok(())
}
