//! Work counts as of when it was done.

use crate::prelude::*;
use crate::steering::kari_and_a_service;

/// For each request that has arrived, whether its sender could register an activity.
fn counted(service: &Service) -> Vec<bool> {
    service.arrivals().iter().map(|it| it.permissions.contains("register_activity")).collect()
}

#[tokio::test]
async fn work_from_before_a_pause_counts_though_the_pause_arrives_first_and_later_work_does_not()
-> TestResult {
    let (world, service, kari) = kari_and_a_service().await?;
    service.set_down(true);
    kari.queue_request(service.post("/visits")).await?;
    kari.pause(None, None).await?;
    kari.queue_request(service.post("/visits")).await?;
    kari.sync().await?;
    assert_eq!(world.user("mentor", "status").await?, "paused");

    world.advance(DAY);
    service.set_down(false);
    kari.sync().await?;
    assert_eq!(counted(&service)[1..], [true, false]);
    Ok(())
}

#[tokio::test]
async fn work_after_a_resume_waits_for_that_resume() -> TestResult {
    let (world, service, kari) = kari_and_a_service().await?;
    kari.pause(None, None).await?;
    kari.sync().await?;
    world.advance(DAY);
    kari.resume().await?;
    kari.queue_request(service.post("/visits")).await?;
    world.link.fail_once("/v1/sync", 0, Fault::Reset);
    assert_eq!((code(kari.sync().await).as_str(), counted(&service)), ("offline", vec![]));
    kari.sync().await?;
    assert_eq!(counted(&service), [true]);
    Ok(())
}

#[tokio::test]
async fn work_from_before_a_certificate_expired_counts() -> TestResult {
    let (world, service, kari) = kari_and_a_service().await?;
    world.admin_on("PUT", "/certificate", "mentor", json!({ "until": world.now() + DAY })).await?;
    for _ in 0..2 {
        kari.queue_request(service.post("/visits")).await?;
        world.advance(2 * DAY);
    }
    world.run_jobs().await?;
    kari.sync().await?;
    assert_eq!(counted(&service), [true, false]);
    Ok(())
}

#[tokio::test]
async fn older_work_is_judged_as_of_the_offline_limit_and_never_refused_for_its_age() -> TestResult
{
    for (days_active, days_paused, counts) in [(50, 10, true), (10, 50, false)] {
        let (world, service, kari) = kari_and_a_service().await?;
        kari.queue_request(service.post("/visits")).await?;
        world.advance(days_active * DAY);
        world.admin_on("POST", "/pause", "mentor", json!({})).await?;
        world.advance(days_paused * DAY);
        kari.sync().await?;
        assert_eq!(counted(&service), [counts]);
    }
    Ok(())
}

#[tokio::test]
async fn a_hold_refuses_work_whenever_it_was_made() -> TestResult {
    let (world, service, kari) = kari_and_a_service().await?;
    kari.queue_request(service.post("/visits")).await?;
    let tablet = world.signed_in("mentor").await?;
    tablet.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    world.advance(HOUR);
    world.admin_on("POST", "/suspend", "mentor", json!({})).await?;
    kari.sync().await?;
    assert_eq!(
        (kari.outbox_states().await?, counted(&service)),
        (vec!["failed: forbidden".into()], vec![])
    );
    Ok(())
}

#[tokio::test]
async fn work_on_behalf_of_a_mentor_who_has_since_paused_counts() -> TestResult {
    let (world, service, kari) = kari_and_a_service().await?;
    let torstein = world.signed_in_for("coordinator", &[&service]).await?;
    let for_kari = service.post("/visits").header("X-Meander-On-Behalf-Of", kari.id().to_string());
    torstein.queue_request(for_kari.clone()).await?;
    world.advance(HOUR);
    kari.pause(None, None).await?;
    kari.sync().await?;
    world.advance(HOUR);
    torstein.queue_request(for_kari).await?;
    torstein.sync().await?;

    assert_eq!(torstein.answers().await?.len(), 1);
    assert_eq!(
        torstein.outbox().await?[0].error,
        Some(MeanderError::RequestRefused { status: 403 })
    );
    Ok(())
}

#[tokio::test]
async fn work_before_a_pause_counts_though_the_phones_clock_ran_ahead() -> TestResult {
    let (world, service, kari) = kari_and_a_service().await?;
    service.set_down(true);
    kari.skew_clock(3 * 3600);
    kari.queue_request(service.post("/visits")).await?;
    kari.pause(None, None).await?;
    kari.sync().await?;

    world.advance(HOUR);
    service.set_down(false);
    kari.sync().await?;
    assert_eq!(counted(&service).last(), Some(&true));
    Ok(())
}
