//! Sync that runs itself.

use crate::prelude::*;

async fn arrives(world: &World, first_name: &str) {
    eventually("the edit arrives", async || {
        world.user("mentor", "first_name").await.unwrap() == first_name
    })
    .await;
}

/// A phone that would not retry by itself within a test.
async fn patient(world: &World) -> TestResult<Phone> {
    let kari = world.phone_with(|options| options.first_retry = HOUR).await?;
    world.sign_in(&kari, "mentor").await?;
    Ok(kari)
}

#[tokio::test]
async fn an_edit_on_one_device_shows_on_another_with_no_call_to_sync() -> TestResult {
    let world = World::start().await?;
    let kari = patient(&world).await?;
    let torstein = world.signed_in("coordinator").await?;
    kari.start_sync();
    torstein.start_sync();
    let mut pages =
        torstein.observe_members(MemberQuery::default().status(MembershipStatus::Paused));
    assert_eq!(pages.next().await.unwrap()?.total, 0);
    kari.pause(None, None).await?;
    // Sooner than a long poll would end by itself.
    assert_eq!(
        tokio::time::timeout(Duration::from_secs(15), pages.next()).await?.unwrap()?.members[0].id,
        kari.id()
    );
    Ok(())
}

#[tokio::test]
async fn after_a_proxy_has_cut_a_long_poll_the_next_ends_before_it_would() -> TestResult {
    let world = World::start().await?;
    let kari = patient(&world).await?;
    let cut = Gate::default();
    world.link.fail_once("/v1/sync/watch", 0, Fault::TimeOutAt(cut.clone()));
    kari.start_sync();
    cut.reached().await;
    world.advance(MINUTE);
    world.link.fail_on("/v1/sync/watch", Fault::Silence);
    cut.open();
    let is_asked = async || world.link.traffic().iter().any(|it| it.request["seconds"] == 54);
    eventually("a shorter poll", is_asked).await;

    kari.network_changed();
    let is_asked = async || world.link.traffic().iter().any(|it| it.request["seconds"] == 85);
    eventually("a whole poll on the next network", is_asked).await;
    Ok(())
}

#[tokio::test]
async fn a_watching_device_learns_at_once_that_its_session_has_ended() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.start_sync();
    world.admin_on("POST", "/suspend", "mentor", json!({})).await?;
    eventually("the end", async || kari.state() == needs_sign_in(EndReason::Suspended)).await;
    Ok(())
}

#[tokio::test]
async fn a_change_that_only_one_person_sees_wakes_them_and_not_their_organisation() -> TestResult {
    let world = World::start().await?;
    let kari = patient(&world).await?;
    let tablet = world.signed_in("mentor").await?;
    let torstein = world.signed_in("coordinator").await?;
    kari.sync().await?;
    kari.start_sync();
    let before = world.stored("SELECT MAX(seq) FROM changes").await?;
    let is_watching = async || world.link.waiting_on("/v1/sync/watch");

    eventually("the watch", is_watching).await;
    tablet.update_profile(ProfileEdit::default().locale("en")).await?;
    tablet.sync().await?;
    eventually("the locale", async || kari.identity().user.locale.as_str() == "en").await;

    eventually("the next watch", is_watching).await;
    torstein.send_assignment(kari.id(), b"Storgata 1".to_vec()).await?;
    torstein.sync().await?;
    eventually("the assignment", async || kari.assignments().await.unwrap().len() == 1).await;

    // Those who lead her hear of the assignment, by their team's topic.
    let organization = world.organization();
    let wide = format!(
        "SELECT COUNT(*) FROM changes WHERE seq > {before}
         AND REPLACE(topics, 'team {organization}', '') LIKE '%{organization}%'"
    );
    assert_eq!(world.stored(&wide).await?, "0");
    Ok(())
}

#[tokio::test]
async fn a_change_wakes_those_who_can_see_it_and_costs_the_others_nothing() -> TestResult {
    let world = World::start().await?;
    let region = world.admin("POST", "/units", json!({ "name": "Vest", "kind": "region" })).await?
        ["id"]
        .clone();
    let bergen = json!({ "name": "Bergen", "kind": "association", "region_id": region });
    let bergen = world.admin("POST", "/units", bergen).await?["id"].clone();
    let oslo = world.association("Oslo").await?;
    world.place("coordinator", json!({ "scope": [region] })).await?;
    world.place("mentor", json!({ "associations": [bergen] })).await?;
    let ola = world.joined("ola", json!({ "associations": [oslo] })).await?;
    let (kari, torstein) = (patient(&world).await?, world.signed_in("coordinator").await?);
    kari.sync().await?;
    for phone in [&kari, &torstein] {
        phone.start_sync();
    }
    for (editor, viewer, name) in [(&kari, &torstein, "Karianne"), (&torstein, &kari, "Tor")] {
        eventually("the watches", async || {
            world.metric("meander_waiting_devices").await.unwrap() == 2
        })
        .await;
        editor.rename(name).await?;
        eventually(name, async || viewer.sees().await.unwrap().contains(&name.to_owned())).await;
        let topics = world.stored("SELECT topics FROM changes ORDER BY seq DESC LIMIT 1").await?;
        let olas = [format!("\"{}", world.organization()), oslo.to_string(), ola.id().to_string()];
        assert!(!olas.iter().any(|it| topics.contains(it)), "{topics}");
    }

    // The same cursor comes back only if no page was built.
    let cursor =
        ola.api("POST", "/v1/sync", json!({ "protocol": PROTOCOL })).await?["page"]["cursor"]
            .clone();
    kari.rename("Kari").await?;
    kari.sync().await?;
    assert_eq!(
        ola.api("POST", "/v1/sync", json!({ "protocol": PROTOCOL, "cursor": cursor })).await?["page"]
            ["cursor"],
        cursor
    );
    Ok(())
}

#[tokio::test]
async fn the_outbox_drains_by_itself_once_the_server_answers_again() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    world.advance(HOUR);
    world.link.fail(Fault::answer(503, "", "down"));
    kari.rename("Karianne").await?;
    kari.start_sync();
    eventually("retries", async || world.link.count("/v1/token") >= 3).await;
    assert_eq!(kari.sync_status().last_error.unwrap().code(), "offline");
    world.link.heal();
    arrives(&world, "Karianne").await;
    eventually("the status", async || {
        kari.sync_status().is_online && kari.sync_status().last_error.is_none()
    })
    .await;
    Ok(())
}

#[tokio::test]
async fn a_new_network_and_the_foreground_each_cut_a_wait_short() -> TestResult {
    let world = World::start().await?;
    for (name, event) in [
        ("Network", Meander::network_changed as fn(&Meander)),
        ("Foreground", |it| it.set_foreground(true)),
    ] {
        let kari = patient(&world).await?;
        kari.rename(name).await?;
        world.link.fail(Fault::Reset);
        kari.start_sync();
        eventually("the failure", async || kari.sync_status().last_error.is_some()).await;
        world.link.heal();
        event(&kari);
        arrives(&world, name).await;
    }
    Ok(())
}

#[tokio::test]
async fn retry_after_holds_back_the_automatic_sync_but_not_a_call() -> TestResult {
    let world = World::start().await?;
    let asked = world.signed_in("mentor").await?;
    let control = world.signed_in("coordinator").await?;
    asked.rename("Karianne").await?;
    world.link.fail_once("/v1/sync", 0, Fault::answer(429, "retry-after: 600\r\n", ""));
    asked.start_sync();
    eventually("the refusal", async || asked.sync_status().last_error.is_some()).await;
    asked.rename("Karianne again").await?;

    // Another phone, which is not asked to wait, gets through five retries meanwhile.
    world.link.traffic();
    world.link.fail(Fault::answer(429, "", ""));
    control.start_sync();
    eventually("the other's retries", async || world.link.count("/v1/sync") >= 5).await;
    assert!(world.link.traffic().iter().all(|it| it.request["commands"] == json!([])));
    world.link.heal();
    asked.sync().await?;
    asked.rename("Unasked").await?;
    arrives(&world, "Unasked").await;
    Ok(())
}

#[tokio::test]
async fn a_sync_with_a_deadline_stops_and_keeps_what_it_has_done() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.rename("Karianne").await?;
    world.link.fail_once("/v1/sync", 0, Fault::Silence);
    assert_eq!(
        kari.sync_within(Duration::from_millis(200)).await,
        Err(MeanderError::offline("the deadline passed"))
    );
    world.link.heal();
    kari.sync_within(MINUTE).await?;
    assert_eq!(kari.sync_status().pending, 0);
    Ok(())
}

#[tokio::test]
async fn no_file_is_locked_while_the_library_waits_or_is_suspended() -> TestResult {
    let world = World::start().await?;
    let kari = patient(&world).await?;
    let all_free = || {
        [kari.store_file(), kari.folder().join("registry.db")].iter().all(|file| {
            let other = rusqlite::Connection::open(file).unwrap();
            other
                .busy_timeout(Duration::ZERO)
                .and_then(|()| other.execute_batch("BEGIN EXCLUSIVE; ROLLBACK"))
                .is_ok()
        })
    };
    let gate = world.link.hold("/v1/sync");
    let (outcome, suspended) = tokio::join!(kari.sync(), async {
        gate.reached().await;
        assert!(all_free());
        kari.suspend().await
    });
    assert!(suspended.is_ok() && code(outcome) == "offline" && all_free());

    kari.start_sync();
    kari.rename("Karianne").await?;
    kari.set_foreground(true);
    arrives(&world, "Karianne").await;
    Ok(())
}

#[tokio::test]
async fn suspending_stops_a_long_sync_wherever_it_is_and_the_foreground_finishes_it() -> TestResult
{
    let world = World::start_with(60, |config| config.page_size = 1).await?;
    let torstein = world.phone().await?;
    world.sign_in(&torstein, "coordinator").await?;
    torstein.start_sync();
    let is_loaded = || torstein.sync_status().last_synced_at.is_some();
    let mut statuses = torstein.sync_statuses();
    while !is_loaded() {
        statuses.next().await;
        torstein.suspend().await?;
        assert!(!torstein.sync_status().is_syncing);
        torstein.set_foreground(true);
        let asked = world.link.count("/v1/sync");
        eventually("the next page", async || {
            world.link.count("/v1/sync") > asked + 3 || is_loaded()
        })
        .await;
    }
    assert_eq!(torstein.roster().await?.len(), 63);
    Ok(())
}
