//! The app's own requests, with the three promises.

use crate::prelude::*;

#[tokio::test]
async fn a_request_made_offline_survives_a_restart_arrives_once_and_its_answer_waits() -> TestResult
{
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let mut kari = world.signed_in_for("mentor", &[&service]).await?;
    let request = service
        .post("/activities?who=Per")
        .header("Content-Type", "text/plain")
        .body("Besøk hos Per Hansen");
    let id = kari.queue_request(request).await?;
    kari.restart().await?;

    let item = kari.outbox().await?.remove(0);
    assert_eq!(
        (item.id, item.kind, item.state, kari.sync_status().pending),
        (id, EditKind::Request, EditState::Pending, 1)
    );
    assert_eq!(kari.sign_out(false).await, Err(MeanderError::UnsentChanges { count: 1 }));
    assert!(["who=Per", "Per Hansen"].iter().all(|it| !contains(&bytes_in(kari.folder()), it)));
    assert!(!format!("{item:?}").contains("Per"));

    kari.sync().await?;
    kari.sync().await?;
    let [arrival] = &service.arrivals()[..] else { panic!("{:?}", service.paths()) };
    assert_eq!([&arrival.key, &arrival.user], [&id.to_string(), &kari.id().to_string()]);
    assert_eq!(
        (&arrival.body[..], arrival.headers["content-type"].to_str()?),
        ("Besøk hos Per Hansen".as_bytes(), "text/plain")
    );

    kari.restart().await?;
    let answer = kari.answers().await?.remove(0);
    assert_eq!((answer.request_id, answer.status, kari.sync_status().pending), (id, 201, 0));
    assert_eq!(answer.body, "svar på /activities?who=Per".as_bytes());
    assert!(!contains(&bytes_in(kari.folder()), "svar på"));
    kari.dismiss_answer(id).await?;
    assert_eq!(
        (kari.answers().await?, kari.stored("SELECT COUNT(*) FROM request_parts").await?),
        (vec![], "0".to_owned())
    );
    Ok(())
}

#[tokio::test]
async fn a_passing_failure_keeps_the_order_and_the_key_and_never_ends_the_session() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = world.signed_in_for("mentor", &[&service]).await?;
    let first = kari.queue_request(service.post("/1")).await?;
    kari.queue_request(service.post("/1").header("Idempotency-Key", "the app's own")).await?;

    for status in [401, 408, 429, 500, 503] {
        service.cue([Cue::Status(status)]);
        kari.sync().await?;
        assert_eq!((kari.state().name(), kari.sync_status().pending), ("active", 2));
    }
    kari.sync().await?;

    let mut keys: Vec<_> = service.arrivals().into_iter().map(|it| it.key).collect();
    assert_eq!(keys.pop().unwrap(), "the app's own");
    assert_eq!(keys, vec![first.to_string(); 6]);
    Ok(())
}

#[tokio::test]
async fn a_refusal_stays_with_its_status_and_body_blocks_nothing_and_can_be_tried_again()
-> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let mut kari = world.signed_in_for("mentor", &[&service]).await?;
    let refused = kari.queue_request(service.post("/1")).await?;
    let moved = kari.queue_request(service.post("/2")).await?;
    kari.queue_request(service.post("/3")).await?;
    service.cue([Cue::Status(422), Cue::Status(302)]);
    kari.sync().await?;
    kari.restart().await?;

    let item = kari.outbox().await?.remove(0);
    assert_eq!(
        (item.state, item.error),
        (EditState::Failed, Some(MeanderError::RequestRefused { status: 422 }))
    );
    assert_eq!((item.answer.unwrap().body, kari.sync_status().failed), ("svar på /1".into(), 2));

    kari.dismiss_edit(moved).await?;
    kari.retry_request(refused).await?;
    kari.sync().await?;
    assert_eq!(
        (service.paths(), kari.outbox().await?),
        (["/1", "/2", "/3", "/1"].map(String::from).into(), vec![])
    );
    assert_eq!(service.arrivals()[3].body, "/1");
    Ok(())
}

#[tokio::test]
async fn retry_after_is_honoured_through_a_restart() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let mut kari = world.signed_in_for("mentor", &[&service]).await?;
    kari.queue_request(service.post("/1")).await?;
    service.cue([Cue::RetryAfter(429, 120), Cue::RetryAfter(409, 120)]);
    for tries in [1, 1, 2, 2, 3] {
        kari.sync().await?;
        assert_eq!(service.arrivals().len(), tries);
        world.advance(MINUTE);
        kari.restart().await?;
    }
    assert_eq!(kari.sync_status().pending, 0);
    Ok(())
}

#[tokio::test]
async fn a_clock_that_is_put_right_makes_no_wait_that_the_service_did_not_ask_for() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let mut kari = world.signed_in_for("mentor", &[&service]).await?;
    // The first one fetches the token, which the second then has while our server is out of reach.
    kari.queue_request(service.post("/1")).await?;
    kari.sync().await?;
    kari.queue_request(service.post("/2")).await?;
    service.cue([Cue::Status(503)]);
    world.link.fail(Fault::Reset);
    kari.skew_clock(20);
    assert_eq!(code(kari.sync().await), "offline");
    assert_eq!(kari.outbox().await?[0].error, Some(MeanderError::ServiceFault { status: 503 }));

    world.link.heal();
    kari.skew_clock(0);
    kari.restart().await?;
    kari.sync().await?;
    assert_eq!(kari.outbox().await?, []);
    Ok(())
}

#[tokio::test]
async fn a_silent_service_holds_up_neither_another_nor_an_edit() -> TestResult {
    let world = World::start().await?;
    let silent = Service::start(&world).await;
    let working = Service::start(&world).await;
    let kari = world.signed_in_for("mentor", &[&silent, &working]).await?;
    let gate = Gate::default();
    silent.cue([Cue::WaitAt(gate.clone())]);
    working.cue([Cue::Status(503)]);
    kari.start_sync();
    kari.queue_request(silent.post("/1")).await?;
    gate.reached().await;

    kari.queue_request(working.post("/2")).await?;
    kari.rename("Karianne").await?;
    eventually("the others leave by themselves", async || kari.sync_status().pending == 1).await;
    gate.open();
    eventually("the last answer", async || kari.answers().await.unwrap().len() == 2).await;
    Ok(())
}

#[tokio::test]
async fn a_request_keeps_the_account_and_the_organisation_that_queued_it() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = world.signed_in_for("mentor", &[&service]).await?;
    let karis_id = kari.id();
    kari.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    kari.queue_request(service.post("/away")).await?;
    kari.switch_organization(world.organization()).await?;
    kari.queue_request(service.post("/home")).await?;

    world.sign_in(&kari, "coordinator").await?;
    assert!(service.arrivals().is_empty() && kari.outbox().await?.is_empty());
    kari.switch_account(karis_id).await?;
    kari.sync().await?;

    let senders: Vec<_> =
        service.arrivals().into_iter().map(|it| [it.user, it.organization]).collect();
    assert_eq!(
        senders,
        [[karis_id, world.other_organization()], [karis_id, world.organization()]]
            .map(|it| it.map(|id| id.to_string()))
    );
    Ok(())
}

#[tokio::test]
async fn a_request_for_an_organisation_that_was_lost_is_refused_and_never_sent_as_another()
-> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = world.signed_in_for("mentor", &[&service]).await?;
    kari.queue_request(service.post("/home")).await?;
    world
        .signed_in("mentor")
        .await?
        .join_organization(&world.invite_to_other("mentor", json!({})).await?)
        .await?;
    world.deactivate("mentor").await?;

    kari.sync().await?;

    assert_eq!(
        (kari.outbox().await?.remove(0).error, service.paths()),
        (Some(MeanderError::Forbidden), vec![])
    );
    Ok(())
}

#[tokio::test]
async fn a_request_outlives_the_end_of_its_session_and_damage_to_the_store() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let mut kari = world.signed_in_for("mentor", &[&service]).await?;
    kari.queue_request(service.post("/1").body(vec![7; 300_000])).await?;
    Database::Sqlite(kari.store_file())
        .query("UPDATE singletons SET sealed = x'00' WHERE name = 'bookmark'")
        .await?;
    kari.restart().await?;
    assert_eq!(kari.sync_status().recovery.unwrap().lost_edits, Some(0));

    world.signed_in("mentor").await?.revoke_other_devices().await?;
    assert_eq!(
        (code(kari.sync().await).as_str(), kari.sync_status().pending),
        ("session_ended", 1)
    );
    world.sign_in(&kari, "mentor").await?;
    assert_eq!(service.arrivals()[0].body, vec![7; 300_000]);
    Ok(())
}

#[tokio::test]
async fn a_request_that_cannot_be_sent_is_refused_at_once_and_leaves_nothing() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = world.signed_in_for("mentor", &[&service]).await?;
    let largest = vec![0; Limit::AppRequest.most()];
    for (request, expected) in [
        (AppRequest::new("POST", "https://elsewhere.example/".parse()?), "origin_not_allowed"),
        (AppRequest::new("PO ST", service.url.clone()), "invalid_argument"),
        (
            AppRequest::new("GET", service.url.as_str().replace("http", "ws").parse()?),
            "invalid_argument",
        ),
        (service.post("/").after(Uuid::now_v7()), "needs_earlier_request"),
        (service.post("/").header("Authorization", "Bearer x"), "invalid_argument"),
        (service.post("/").header("X-Note", "one\r\nX-Meander-User: other"), "invalid_argument"),
        (
            AppRequest::new("POST", service.url.clone()).body_file("no such file"),
            "invalid_argument",
        ),
        (service.post("/").body([&largest[..], &[0]].concat()), "limit_exceeded"),
    ] {
        assert_eq!(code(kari.queue_request(request).await), expected);
    }
    assert_eq!(kari.stored("SELECT COUNT(*) FROM request_parts").await?, "0");

    for _ in 0..19 {
        kari.queue_request(service.post("/").body(largest.clone())).await?;
    }
    assert_eq!(
        kari.queue_request(service.post("/").body(largest)).await,
        Err(Limit::AppRequests.into())
    );
    Ok(())
}

#[tokio::test]
async fn every_value_of_every_header_is_kept_both_ways() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = world.signed_in_for("mentor", &[&service]).await?;
    let headers = &[
        ("link", "</1>"),
        ("link", "</2>"),
        ("x-place", "Tromsø"),
        ("set-cookie", "a=1, b"),
        ("set-cookie", "c=2"),
    ];
    service.cue([Cue::Reply(200, headers, vec![])]);
    kari.queue_request(service.post("/").header("Accept", "a/b").header("Accept", "c/ø")).await?;
    kari.sync().await?;

    let kept = kari.answers().await?.remove(0).headers;
    assert_eq!(
        [&kept["link"], &kept["x-place"], &kept["set-cookie"]],
        ["</1>, </2>", "Tromsø", "a=1, b\nc=2"]
    );
    assert_eq!(service.arrivals()[0].headers["accept"].as_bytes(), "a/b, c/ø".as_bytes());
    Ok(())
}

#[tokio::test]
async fn a_second_process_sends_nothing_to_a_service_that_the_first_is_waiting_on() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = world.signed_in_for("mentor", &[&service]).await?;
    let extension = kari.second_process().await?;
    let gate = Gate::default();
    service.cue([Cue::WaitAt(gate.clone())]);
    kari.queue_request(service.post("/1")).await?;
    kari.queue_request(AppRequest::new("DELETE", service.url.join("/item")?)).await?;

    let (first, second) = tokio::join!(kari.sync(), async {
        gate.reached().await;
        extension
            .queue_request(AppRequest::new("PUT", service.url.join("/item")?).body("new"))
            .await?;
        let outcome = extension.sync().await;
        assert_eq!(service.paths(), ["/1"]);
        gate.open();
        outcome
    });
    first.and(second)?;
    assert_eq!(service.paths(), ["/1", "/item", "/item"]);
    assert_eq!(service.arrivals()[2].body, "new");
    Ok(())
}

#[tokio::test]
async fn answers_stay_within_the_limit_and_their_room_is_given_back() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = world.signed_in_for("mentor", &[&service]).await?;
    service.cue(vec![Cue::Reply(200, &[], vec![7; 15 << 20]); 14]);
    for _ in 0..14 {
        kari.queue_request(service.post("/")).await?;
    }
    kari.sync().await?;

    let size = || kari.store_file().metadata().unwrap().len();
    let answers = kari.answers().await?;
    assert_eq!(answers.iter().filter(|it| it.body.len() == 15 << 20).count(), 13);
    assert_eq!(
        (answers[13].status, &answers[13].omission),
        (200, &Some(Limit::AppRequests.into()))
    );
    assert!(size() < 202 << 20);
    for answer in answers {
        kari.dismiss_answer(answer.request_id).await?;
    }
    assert!(size() < 2 << 20);
    Ok(())
}
