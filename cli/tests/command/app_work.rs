//! Steering the outbox, records, `fetch` and diagnostics.

use meander_domain::DAY;
use meander_tests::{Cue, Service, TestResult, World};
use serde_json::json;

use crate::day::kari_for;
use crate::shell::Shell;

#[tokio::test]
async fn a_request_is_labelled_held_read_back_corrected_and_given_up() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = kari_for(&world, &service).await?;
    let queue = async |rest: String| -> TestResult<String> {
        let queued = kari.ok(&format!("request POST {}{rest}", service.url)).await?;
        Ok(queued["id"].as_str().unwrap().to_owned())
    };
    let visit = queue(format!("visit --label Besøk --file {}", kari.file("feil"))).await?;
    let receipt = queue(format!("receipt --after {visit}")).await?;
    service.cue([422, 201, 500].map(Cue::Status));
    kari.ok("sync").await?;

    let out = kari.file("");
    let items = kari.ok(&format!("outbox --body {visit} --out {out}")).await?["items"].take();
    assert_eq!(
        json!([items[0]["label"], items[0]["attempts"], items[1]["state"]]),
        json!(["Besøk", 1, "held"])
    );
    assert_eq!(std::fs::read(out)?, b"feil");
    for line in ["logout", "leave Fjordvenner"] {
        assert_eq!(kari.run(line).await?["error"]["code"], "unsent_changes");
    }

    kari.ok(&format!("outbox --retry {visit} --file {}", kari.file("rett"))).await?;
    kari.ok("sync").await?;
    assert_eq!(service.arrivals()[1].body, "rett");
    assert_eq!(kari.ok("diagnostics").await?["outbox"][0]["status"], 500);
    assert_eq!(
        kari.ok(&format!("outbox --dismiss {receipt}")).await?["dismissed"],
        "outcome_unknown"
    );

    kari.ok(&format!("data set notes 1 --draft --file {}", kari.file("halvferdig"))).await?;
    assert_eq!(kari.ok("leave Fjordvenner --discard").await?["reason"], "deactivated");
    Ok(())
}

#[tokio::test]
async fn records_and_fetched_answers_are_there_offline() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = kari_for(&world, &service).await?;
    let out = kari.file("");
    let fetch = format!("fetch {}contacts --out {out}", service.url);
    let fetched_at = kari.ok(&fetch).await?["fetched_at"].take();
    service.set_down(true);
    world.link.close().await;

    for key in ["b", "a", "c"] {
        kari.ok(&format!("data set visits {key} --file {}", kari.file(key))).await?;
    }
    kari.ok("data delete visits c").await?;
    assert_eq!(kari.ok("data list visits").await?, json!({ "keys": ["a", "b"] }));
    kari.ok(&format!("data get visits a --out {out}")).await?;
    assert_eq!(std::fs::read(&out)?, b"a");
    assert_eq!(
        kari.run(&format!("data get visits c --out {out}")).await?["error"]["code"],
        "not_found"
    );

    assert_eq!(kari.ok(&fetch).await?["fetched_at"], fetched_at);
    assert_eq!(std::fs::read_to_string(&out)?, "svar på /contacts");
    Ok(())
}

#[tokio::test]
async fn after_weeks_away_the_first_admin_command_works() -> TestResult {
    let world = World::start().await?;
    // The command goes by the real clock, so the library signs in for it, 38 days ago.
    let now = world.now();
    world.set_time(now - 38 * DAY);
    let ingrid = Shell::new(world.new_folder());
    let mut options = meander_core::Options::new(world.url("/"), ingrid.home.to_string_lossy());
    options.surface = meander_core::Surface::Admin;
    let secrets = meander_core::platform::desktop::SecretFolder::new(ingrid.home.join("keystore"));
    let platform = meander_core::Platform::new(std::sync::Arc::new(secrets));
    let earlier =
        meander_core::Meander::open_with_clock(options, platform, world.config.clock.clone())
            .await?;
    earlier.sign_in("admin@example.org", world.password_of("admin")).await?;
    let connection =
        json!({ "server": world.url("/"), "allowed_origins": [], "insecure_http": false });
    std::fs::write(ingrid.home.join("connection.json"), connection.to_string())?;
    world.set_time(now);

    assert_eq!(ingrid.ok("status").await?["state"], "offline_expired");
    assert_eq!(ingrid.ok("admin members").await?["members"].as_array().unwrap().len(), 3);
    Ok(())
}
