//! The app's records and fetched answers.

use crate::prelude::*;
use crate::steering::kari_and_a_service;

const TAGGED: &[(&str, &str)] = &[("etag", "\"1\"")];

async fn keys(phone: &Phone, collection: &str, limit: u32) -> TestResult<Vec<Vec<String>>> {
    let (mut pages, mut after) = (Vec::new(), None);
    loop {
        let page = phone.records(collection, limit, after).await?;
        pages.push(page.records.into_iter().map(|it| it.key).collect());
        after = page.next;
        if after.is_none() {
            return Ok(pages);
        }
    }
}

/// Gives the active organisation a record, a fetched answer and an answer to a request.
async fn keep_one_of_each(phone: &Phone, service: &Service) -> TestResult {
    phone.put_record(AppRecord::new("visits", "1", "notat")).await?;
    phone.fetch(service.url.clone()).await?;
    phone.queue_request(service.post("/1")).await?;
    Ok(phone.sync().await?)
}

/// Whether the active organisation has the record, the fetched answer and the answer's body.
async fn kept(phone: &Phone, service: &Service) -> TestResult<[bool; 3]> {
    Ok([
        phone.record("visits", "1").await?.is_some(),
        phone.fetched(service.url.clone()).await?.is_some(),
        phone.answers().await?.iter().any(|it| !it.body.is_empty()),
    ])
}

#[tokio::test]
async fn records_are_sealed_outlast_a_restart_and_come_in_pages() -> TestResult {
    let (_world, _service, mut kari) = kari_and_a_service().await?;
    for (collection, key) in [
        ("besøk", "b"),
        ("besøk", "å"),
        ("besøk", "a"),
        ("besøk", "ab"),
        ("besø", "kx"),
        ("besøka", "c"),
    ] {
        kari.put_record(AppRecord::new(collection, key, "Per Hansen")).await?;
    }
    kari.put_record(AppRecord::new("besøk", "a", "").draft()).await?;
    for _ in 0..2 {
        kari.delete_record("besøk", "b").await?;
    }
    kari.restart().await?;

    assert_eq!(keys(&kari, "besøk", 2).await?, [vec!["a", "ab"], vec!["å"]]);
    assert_eq!(keys(&kari, "besøk", 3).await?, [["a", "ab", "å"]]);
    assert_eq!(kari.record("besøk", "a").await?, Some(AppRecord::new("besøk", "a", "").draft()));
    assert_eq!(kari.record("besøk", "b").await?, None);
    assert!(["besøk", "Per Hansen"].iter().all(|it| !contains(&bytes_in(kari.folder()), it)));
    assert!(!format!("{:?}", kari.records("besøk", 1, None).await?).contains("besøk"));
    Ok(())
}

#[tokio::test]
async fn a_record_can_be_observed_and_a_lock_hides_it() -> TestResult {
    let (_world, _service, kari) = kari_and_a_service().await?;
    let mut visit = kari.observe(|it| it.record("visits", "1"));
    assert_eq!(visit.next().await, Some(Ok(None)));
    kari.put_record(AppRecord::new("visits", "1", "notat")).await?;
    assert_eq!(visit.next().await.unwrap()?.unwrap().value, b"notat");
    kari.enable_biometrics().await?;
    kari.lock().await?;
    assert_eq!(visit.next().await, Some(Err(MeanderError::Locked)));
    Ok(())
}

#[tokio::test]
async fn a_record_and_its_request_are_accepted_together_or_not_at_all() -> TestResult {
    let (_world, service, kari) = kari_and_a_service().await?;
    let record = AppRecord::new("visits", "1", "notat");
    let too_large = AppRecord::new("visits", "1", vec![0; Limit::Record.most() + 1]);
    for request in [
        service.post("/").record(too_large),
        service.post("/").record(AppRecord::new("visits", "k".repeat(256), "")),
        service.post("/").record(record.clone()).body(vec![0; Limit::AppRequest.most() + 1]),
    ] {
        assert_eq!(code(kari.queue_request(request).await), "limit_exceeded");
        assert_eq!((kari.record("visits", "1").await?, kari.outbox().await?), (None, vec![]));
    }
    assert_eq!(code(kari.put_record(AppRecord::new("visits", "", "")).await), "invalid_argument");
    kari.queue_request(service.post("/").record(record.clone())).await?;
    assert_eq!((kari.record("visits", "1").await?, kari.outbox().await?.len()), (Some(record), 1));
    Ok(())
}

#[tokio::test]
async fn the_oldest_fetched_answers_make_room_and_no_record_does() -> TestResult {
    let (_world, service, kari) = kari_and_a_service().await?;
    let urls = ["/old", "/new"].map(|path| service.url.join(path).unwrap());
    service.cue(vec![Cue::Reply(200, &[], vec![7; 3 << 20]); 2]);
    for url in &urls {
        kari.fetch(url.clone()).await?;
    }
    let put = async |number: u32| {
        kari.put_record(AppRecord::new("photos", number.to_string(), vec![7; 1 << 20])).await
    };
    for number in 0..195 {
        put(number).await?;
    }
    assert!(
        kari.fetched(urls[0].clone()).await?.is_none()
            && kari.fetched(urls[1].clone()).await?.is_some()
    );
    for number in 195..199 {
        put(number).await?;
    }
    assert_eq!(put(199).await, Err(Limit::Records.into()));
    put(0).await?;
    assert_eq!(kari.records("photos", 100, None).await?.records.len(), 8);
    Ok(())
}

#[tokio::test]
async fn fetch_revalidates_gives_the_last_good_answer_with_its_age_and_forgets_it_on_a_403()
-> TestResult {
    let (world, service, mut kari) = kari_and_a_service().await?;
    let url = service.url.join("/contacts")?;
    service.cue([
        Cue::Status(503),
        Cue::Reply(200, TAGGED, b"Per Hansen".into()),
        Cue::Status(304),
    ]);
    assert_eq!(kari.fetch(url.clone()).await, Err(MeanderError::ServiceFault { status: 503 }));
    kari.fetch(url.clone()).await?;
    world.advance(HOUR);
    let unchanged = kari.fetch(url.clone()).await?;
    assert_eq!(
        (unchanged.status, &unchanged.body[..], unchanged.age, unchanged.fetched_at),
        (200, &b"Per Hansen"[..], None, world.now())
    );
    assert_eq!(service.arrivals()[2].headers["if-none-match"], "\"1\"");

    world.advance(DAY);
    world.link.close().await;
    kari.restart().await?;
    let offline = kari.fetch(url.clone()).await?;
    assert_eq!((&offline.body, offline.age), (&unchanged.body, Some(DAY)));
    assert!(["contacts", "Per Hansen"].iter().all(|it| !contains(&bytes_in(kari.folder()), it)));

    world.link.heal();
    service.cue([500, 403].map(Cue::Status));
    assert_eq!(kari.fetch(url.clone()).await?, offline);
    assert_eq!(kari.fetch(url.clone()).await, Err(MeanderError::RequestRefused { status: 403 }));
    assert_eq!(kari.fetched(url.clone()).await?, None);

    service.cue([Cue::Reply(200, &[("cache-control", "private, no-store")], vec![])]);
    kari.fetch(url.clone()).await?;
    assert_eq!(kari.fetched(url).await?, None);
    assert_eq!(code(kari.fetch("https://elsewhere.example/".parse()?).await), "origin_not_allowed");
    Ok(())
}

#[tokio::test]
async fn each_organisation_has_its_own_and_a_hold_takes_what_its_services_sent() -> TestResult {
    let (world, service, kari) = kari_and_a_service().await?;
    keep_one_of_each(&kari, &service).await?;
    service.cue([Cue::Status(422)]);
    kari.queue_request(service.post("/refused")).await?;
    kari.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    kari.sync().await?;
    assert_eq!(kept(&kari, &service).await?, [false; 3]);
    assert_eq!(
        kari.outbox().await?.remove(0).answer.map(|it| (it.status, it.body)),
        Some((422, vec![]))
    );
    keep_one_of_each(&kari, &service).await?;

    for step in ["/suspend", "/reinstate"] {
        world.admin_on("POST", step, "mentor", json!({})).await?;
        kari.sync().await?;
    }
    assert_eq!(kept(&kari, &service).await?, [true; 3]);
    kari.switch_organization(world.organization()).await?;
    assert_eq!(kept(&kari, &service).await?, [true, false, false]);
    assert_eq!(kari.outbox().await?.remove(0).answer.unwrap().body, b"");
    Ok(())
}

#[tokio::test]
async fn a_lower_role_takes_what_the_services_sent_and_the_memberships_end_takes_the_records()
-> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let torstein = world.signed_in_for("coordinator", &[&service]).await?;
    torstein.join_organization(&world.invite_to_other("coordinator", json!({})).await?).await?;
    torstein.put_record(AppRecord::new("visits", "1", "borte")).await?;
    torstein.switch_organization(world.organization()).await?;
    keep_one_of_each(&torstein, &service).await?;

    world.place("coordinator", json!({ "role": "peer_mentor" })).await?;
    torstein.sync().await?;
    assert_eq!(kept(&torstein, &service).await?, [true, false, false]);

    world.deactivate("coordinator").await?;
    torstein.sync().await?;
    assert_eq!(torstein.record("visits", "1").await?.unwrap().value, b"borte");
    assert_eq!(torstein.stored("SELECT COUNT(*) FROM app_records").await?, "1");

    torstein.leave_organization(world.other_organization()).await?;
    assert_eq!(torstein.stored("SELECT COUNT(*) FROM app_records").await?, "0");
    Ok(())
}

#[tokio::test]
async fn the_end_of_a_session_leaves_the_records_and_each_requests_status_even_while_locked()
-> TestResult {
    let (world, service, kari) = kari_and_a_service().await?;
    keep_one_of_each(&kari, &service).await?;
    kari.enable_biometrics().await?;
    kari.lock().await?;
    world.signed_in("mentor").await?.revoke_other_devices().await?;
    assert_eq!(code(kari.sync().await), "session_ended");
    let left =
        "SELECT (SELECT COUNT(*) FROM request_parts) + (SELECT COUNT(*) FROM fetched_answers)";
    assert_eq!(kari.stored(left).await?, "0");

    world.sign_in(&kari, "mentor").await?;
    assert_eq!(kept(&kari, &service).await?, [true, false, false]);
    let answer = kari.answers().await?.remove(0);
    assert_eq!(
        (answer.status, answer.headers.len(), answer.omission),
        (201, 0, Some(MeanderError::NotFound))
    );
    Ok(())
}

#[tokio::test]
async fn a_restore_that_has_lost_a_membership_takes_none_of_its_records() -> TestResult {
    let (mut world, _service, kari) = kari_and_a_service().await?;
    let link = world.invite_to_other("mentor", json!({})).await?;
    let backup = world.back_up().await?;
    kari.join_organization(&link).await?;
    kari.put_record(AppRecord::new("visits", "1", "notat").draft()).await?;
    world.restore(&backup).await?;
    kari.sync().await?;
    assert_eq!(kari.identity().organizations.len(), 1);

    kari.join_organization(&link).await?;
    assert_eq!(kari.record("visits", "1").await?.unwrap().value, b"notat");
    Ok(())
}
