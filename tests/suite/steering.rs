//! No request is stuck behind another, and the app can act on each.

use crate::prelude::*;

pub async fn kari_and_a_service() -> TestResult<(World, Service, Phone)> {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let kari = world.signed_in_for("mentor", &[&service]).await?;
    Ok((world, service, kari))
}

async fn queue_all(phone: &Phone, service: &Service, paths: &[&str]) -> TestResult<Vec<Uuid>> {
    let mut ids = Vec::new();
    for path in paths {
        ids.push(phone.queue_request(service.post(path)).await?);
    }
    Ok(ids)
}

#[tokio::test]
async fn a_request_that_always_fails_is_set_aside_with_its_story_and_the_rest_go_on() -> TestResult
{
    let (_world, service, mut kari) = kari_and_a_service().await?;
    service.break_path("/bad");
    let bad = kari.queue_request(service.post("/bad").label("Besøk hos Per")).await?;
    queue_all(&kari, &service, &["/1", "/2"]).await?;
    kari.sync_times(2).await?;
    assert_eq!(kari.outbox_states().await?, ["pending: service_fault", "pending", "pending"]);
    assert_eq!(kari.outbox().await?[0].answer.as_ref().unwrap().body, "svar på /bad".as_bytes());

    kari.restart().await?;
    kari.sync().await?;
    assert_eq!(service.paths(), ["/bad", "/bad", "/bad", "/1", "/bad", "/2"]);
    let [item] = &kari.outbox().await?[..] else { panic!() };
    assert_eq!(
        (item.state, item.label.as_deref(), item.method.as_deref(), item.attempts, &item.error),
        (
            EditState::Failed,
            Some("Besøk hos Per"),
            Some("POST"),
            4,
            &Some(MeanderError::ServiceFault { status: 500 })
        )
    );
    assert_eq!(kari.request_body(bad).await?, b"/bad");
    assert!(!contains(&bytes_in(kari.folder()), "hos Per") && !format!("{item:?}").contains("Per"));
    Ok(())
}

#[tokio::test]
async fn a_request_that_always_gets_401_and_several_bad_ones_in_a_row_hide_no_good_one()
-> TestResult {
    let (_world, service, kari) = kari_and_a_service().await?;
    service.break_path("/b");
    service.break_path("/c");
    service.cue(vec![Cue::Status(401); 9]);
    queue_all(&kari, &service, &["/a", "/b", "/c"]).await?;
    kari.sync_times(9).await?;
    queue_all(&kari, &service, &["/good"]).await?;
    service.cue([Cue::Status(401), Cue::Status(201), Cue::Status(401)]);
    kari.sync().await?;

    assert_eq!(service.taken(), ["/good"]);
    assert_eq!(kari.outbox_states().await?, ["failed: service_fault"; 3]);
    Ok(())
}

#[tokio::test]
async fn when_a_service_is_down_for_days_everything_waits_in_order_and_nothing_needs_a_retry()
-> TestResult {
    let (world, service, kari) = kari_and_a_service().await?;
    service.set_down(true);
    queue_all(&kari, &service, &["/1", "/2", "/3", "/2"]).await?;
    for _ in 0..12 {
        world.advance(DAY);
        let before = service.arrivals().len();
        kari.sync().await?;
        assert!(service.arrivals().len() - before <= 2);
        assert_eq!((kari.sync_status().pending, kari.sync_status().failed), (4, 0));
    }
    service.set_down(false);
    kari.sync().await?;
    assert_eq!(
        (service.taken(), kari.outbox().await?),
        (["/1", "/2", "/3", "/2"].map(String::from).into(), vec![])
    );
    Ok(())
}

#[tokio::test]
async fn a_request_for_the_same_url_never_overtakes_one_that_may_be_sent_again() -> TestResult {
    let (_world, service, kari) = kari_and_a_service().await?;
    service.break_path("/item");
    let first = kari.queue_request(service.post("/item").body("old")).await?;
    kari.queue_request(service.post("/item#top").body("new")).await?;
    kari.sync_times(4).await?;
    assert_eq!(
        kari.outbox_states().await?,
        ["pending: service_fault", "pending: needs_earlier_request"]
    );

    queue_all(&kari, &service, &["/other"]).await?;
    kari.sync().await?;
    service.mend_path("/item");
    kari.sync().await?;
    assert_eq!(
        kari.outbox_states().await?,
        ["failed: service_fault", "held: needs_earlier_request"]
    );

    kari.retry_request(first).await?;
    kari.sync().await?;
    let taken = service.arrivals().into_iter().filter(|it| it.status == 201);
    assert_eq!(Vec::from_iter(taken.map(|it| it.body)), ["/other", "old", "new"]);
    Ok(())
}

#[tokio::test]
async fn a_request_is_held_until_the_one_that_it_needs_is_answered_well_at_any_service()
-> TestResult {
    let world = World::start().await?;
    let (visits, receipts) = (Service::start(&world).await, Service::start(&world).await);
    let kari = world.signed_in_for("mentor", &[&visits, &receipts]).await?;
    visits.cue([Cue::Status(422)]);
    let visit = kari.queue_request(visits.post("/visit")).await?;
    kari.queue_request(receipts.post("/receipt").after(visit)).await?;
    kari.queue_request(receipts.post("/unrelated")).await?;
    kari.sync().await?;
    assert_eq!(
        kari.outbox_states().await?,
        ["failed: request_refused", "held: needs_earlier_request"]
    );

    kari.retry_request(visit).await?;
    kari.sync().await?;
    kari.dismiss_answer(visit).await?;
    kari.queue_request(receipts.post("/late").after(visit)).await?;
    kari.sync().await?;
    assert_eq!(receipts.paths(), ["/unrelated", "/receipt", "/late"]);
    Ok(())
}

#[tokio::test]
async fn what_is_freed_by_an_edit_or_by_another_service_leaves_by_itself() -> TestResult {
    let world = World::start().await?;
    let (visits, receipts) = (Service::start(&world).await, Service::start(&world).await);
    let kari = world.signed_in_for("mentor", &[&visits, &receipts]).await?;
    kari.pause(None, None).await?;
    let visit = kari.queue_request(visits.post("/visit")).await?;
    kari.queue_request(receipts.post("/receipt").after(visit)).await?;
    let mut outbox = kari.observe(|it| it.outbox());
    assert_eq!(outbox.next().await.unwrap()?.len(), 3);

    kari.start_sync();
    while !outbox.next().await.unwrap()?.is_empty() {}
    assert_eq!(receipts.taken(), ["/receipt"]);
    Ok(())
}

#[tokio::test]
async fn what_needs_a_dismissed_request_fails_and_goes_only_when_it_is_retried() -> TestResult {
    let (_world, service, kari) = kari_and_a_service().await?;
    let visit = kari.queue_request(service.post("/visit")).await?;
    let receipt = kari.queue_request(service.post("/receipt").after(visit)).await?;
    assert_eq!(kari.dismiss_edit(visit).await?, Dismissal::TakenBack);
    kari.sync().await?;
    assert_eq!(
        (kari.outbox_states().await?, service.paths()),
        (vec!["failed: needs_earlier_request".into()], vec![])
    );

    kari.retry_request(receipt).await?;
    kari.sync().await?;
    assert_eq!(service.paths(), ["/receipt"]);
    Ok(())
}

#[tokio::test]
async fn one_that_never_left_is_taken_back_and_one_that_may_have_arrived_is_given_up() -> TestResult
{
    let (world, service, mut kari) = kari_and_a_service().await?;
    let unreachable = ReservedPort::pick();
    let nowhere: Url = format!("http://{}", unreachable.address).parse()?;
    kari.options.allowed_origins.push(nowhere.clone());
    kari.restart().await?;
    let never_left = kari.queue_request(AppRequest::new("POST", nowhere)).await?;
    let faulted = kari.queue_request(service.post("/1")).await?;
    let unanswered = kari.queue_request(AppRequest::new("GET", world.url("/v1/me"))).await?;
    service.cue([Cue::Status(502)]);
    world.link.fail_once("/v1/me", 0, Fault::LoseReply);
    kari.sync().await?;

    assert_eq!(Vec::from_iter(kari.outbox().await?.iter().map(|it| it.attempts)), [0, 1, 1]);
    for (id, dismissal) in [
        (never_left, Dismissal::TakenBack),
        (faulted, Dismissal::OutcomeUnknown),
        (unanswered, Dismissal::OutcomeUnknown),
    ] {
        assert_eq!(kari.dismiss_edit(id).await?, dismissal);
    }
    kari.sync().await?;
    assert_eq!(
        (service.paths().len(), kari.stored("SELECT COUNT(*) FROM request_parts").await?),
        (1, "0".into())
    );
    Ok(())
}

#[tokio::test]
async fn one_that_is_never_answered_is_passed_but_needs_no_retry_by_hand() -> TestResult {
    let (world, _service, kari) = kari_and_a_service().await?;
    world.link.fail_on("/v1/me/devices", Fault::Reset);
    for path in ["/v1/me/devices", "/v1/me"] {
        kari.queue_request(AppRequest::new("GET", world.url(path))).await?;
    }
    kari.sync_times(3).await?;
    assert_eq!(
        (kari.outbox_states().await?, kari.answers().await?.len()),
        (vec!["pending: offline".into()], 1)
    );
    world.link.heal();
    kari.sync().await?;
    assert_eq!(kari.outbox().await?, []);
    Ok(())
}

#[tokio::test]
async fn a_retry_has_a_new_key_and_may_have_a_new_body_only_if_every_attempt_was_refused()
-> TestResult {
    let (_world, service, kari) = kari_and_a_service().await?;
    let refused = kari.queue_request(service.post("/refused")).await?;
    let doubtful = kari.queue_request(service.post("/doubtful")).await?;
    service.cue([422, 503, 422].map(Cue::Status));
    kari.sync_times(2).await?;

    assert_eq!(
        kari.correct_request(doubtful, b"other".into()).await,
        Err(MeanderError::MayHaveArrived)
    );
    kari.correct_request(refused, b"corrected".into()).await?;
    kari.retry_request(doubtful).await?;
    kari.sync().await?;

    let [first, second, _, corrected, repeated] = &service.arrivals()[..] else { panic!() };
    assert!(corrected.key != first.key && corrected.body == "corrected");
    assert!(repeated.key == second.key && repeated.body == second.body);
    assert_eq!(
        Vec::from_iter(kari.answers().await?.iter().map(|it| it.request_id)),
        [refused, doubtful]
    );
    Ok(())
}

#[tokio::test]
async fn edits_and_requests_are_listed_in_the_one_order_that_they_were_made_in() -> TestResult {
    let (_world, service, mut kari) = kari_and_a_service().await?;
    kari.queue_request(service.post("/1")).await?;
    kari.rename("Karianne").await?;
    kari.set_avatar(crate::avatars::clear_png()).await?;
    kari.pause(None, None).await?;
    kari.restart().await?;
    let kinds = Vec::from_iter(kari.outbox().await?.iter().map(|it| it.kind));
    assert_eq!(
        kinds,
        [EditKind::Request, EditKind::UpdateProfile, EditKind::SetAvatar, EditKind::Pause]
    );
    Ok(())
}
