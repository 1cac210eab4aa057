//! Pushes and text messages, against stand-ins for the services that carry them.

mod carriers;

use carriers::Carriers;

use crate::prelude::*;

const SERVICES: [PushService; 2] = [PushService::Apns, PushService::Fcm];

struct Scene {
    world: World,
    carriers: Carriers,
    kari: Phone,
    torstein: Phone,
}

impl Scene {
    async fn set(push: Option<PushService>, sms: Option<&str>) -> TestResult<Self> {
        let carriers = Carriers::start().await?;
        let world = World::start_with(0, |config| carriers.serve(config, sms)).await?;
        let kari = world.phone().await?;
        if let Some(service) = push {
            kari.register_push(service, "c0ffee").await?;
        }
        world.sign_in(&kari, "mentor").await?;
        Ok(Self { torstein: world.signed_in("coordinator").await?, world, carriers, kari })
    }

    async fn send_assignment(&self) -> TestResult<Uuid> {
        let id = self
            .torstein
            .send_titled_assignment(
                self.world.sample.accounts["mentor"].id,
                "Besøk",
                b"Storgata 1".into(),
            )
            .await?;
        self.torstein.sync().await?;
        self.world.run_jobs().await?;
        Ok(id)
    }
}

#[tokio::test]
async fn a_push_has_a_kind_and_ids_and_the_library_makes_it_a_sync_and_a_sentence() -> TestResult {
    for service in SERVICES {
        let scene = Scene::set(Some(service), Some("twilio")).await?;
        let id = scene.send_assignment().await?;

        let [push] = &scene.carriers.taken()[..] else { panic!("{:?}", scene.carriers.taken()) };
        assert_eq!((push.to.as_str(), push.is_silent), ("c0ffee", false));
        assert!(
            ["Kari", "Torstein", "Fjordvenner", "Besøk"]
                .iter()
                .all(|name| !push.whole.contains(name))
        );
        let notice = scene.kari.handle_push(push.data.clone()).await.unwrap();
        assert_eq!((notice.kind, notice.subject_id), (PushKind::AssignmentSent, Some(id)));
        assert_eq!(notice.sentence("nb-NO").unwrap(), "Du har fått et nytt oppdrag.");
        assert_eq!(scene.kari.open_assignment(id).await?.content, b"Storgata 1");
        assert!(scene.world.mail_for("mentor").await?.is_empty());
        assert_eq!(
            scene.kari.handle_push([("campaign".to_owned(), "jul".to_owned())].into()).await,
            None
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_phone_that_may_show_no_notification_is_only_woken_and_its_person_gets_a_text()
-> TestResult {
    let scene = Scene::set(Some(PushService::Apns), Some("twilio")).await?;
    for (are_allowed, expected) in
        [(false, &[("+4740000001", false), ("c0ffee", true)][..]), (true, &[("c0ffee", false)])]
    {
        scene.kari.set_alerts_allowed(are_allowed).await?;
        scene.kari.sync().await?;
        let before = scene.carriers.taken().len();
        scene.send_assignment().await?;
        let mut taken = scene.carriers.taken().split_off(before);
        taken.sort_by_key(|it| it.to.clone());
        assert_eq!(Vec::from_iter(taken.iter().map(|it| (it.to.as_str(), it.is_silent))), expected);
    }
    let push = scene.carriers.taken().pop().unwrap();
    assert_eq!(read_push(push.data).unwrap().kind, PushKind::AssignmentSent);
    Ok(())
}

#[tokio::test]
async fn whatever_needs_the_person_goes_by_push_then_by_text_and_names_nobody() -> TestResult {
    for push in [Some(PushService::Fcm), None] {
        let scene = Scene::set(push, Some("twilio")).await?;
        let (world, id) = (&scene.world, scene.send_assignment().await?);
        let ingrid = world.signed_in("admin").await?;
        let before = scene.carriers.taken().len();

        ingrid.take_over_assignment(id).await?;
        ingrid.sync().await?;
        world.signed_in("coordinator").await?;
        let new = world.phone().await?;
        new.register_push(PushService::Fcm, "decaf").await?;
        world.admin("PATCH", "", json!({ "nda_text": "Jeg lover." })).await?;
        world
            .admin_on("PUT", "/certificate", "mentor", json!({ "until": world.now() + DAY }))
            .await?;
        world.run_jobs().await?;
        world.sign_in(&new, "mentor").await?;
        world.run_jobs().await?;

        let to = if push.is_some() { "c0ffee" } else { "+4740000001" };
        let mut taken = scene.carriers.taken().split_off(before);
        taken.retain(|it| [to, "decaf"].contains(&it.to.as_str()));
        assert_eq!(Vec::from_iter(taken.iter().map(|it| &it.to)), [to; 5]);
        assert!(
            taken.iter().all(|it| ["Kari", "Torstein", "Ingrid"]
                .iter()
                .all(|name| !it.whole.contains(name)))
        );
        assert!(world.mail_for("mentor").await?.is_empty());
    }
    Ok(())
}

#[tokio::test]
async fn a_silent_push_follows_a_revocation_so_a_lost_phone_wipes_itself() -> TestResult {
    for service in SERVICES {
        let Scene { world, carriers, kari, .. } = Scene::set(Some(service), None).await?;
        kari.enable_biometrics().await?;
        kari.lock().await?;
        world.signed_in("mentor").await?.revoke_other_devices().await?;
        world.run_jobs().await?;

        // The first asks for the new device's approval.
        let push = carriers.taken().remove(1);
        assert_eq!(
            (push.is_silent, kari.handle_push(push.data).await.unwrap().sentence("nb")),
            (true, None)
        );
        assert_eq!(
            (kari.state(), world.stored("SELECT COUNT(*) FROM push_tokens").await?),
            (needs_sign_in(EndReason::Revoked), "0".to_owned())
        );
    }
    Ok(())
}

#[tokio::test]
async fn the_token_ends_with_its_session_and_the_next_session_is_told_unasked() -> TestResult {
    let Scene { world, carriers, kari, .. } = Scene::set(Some(PushService::Apns), None).await?;
    kari.register_push(PushService::Apns, "<c0ff ee>").await?;
    assert_eq!(kari.sync_status().pending, 0);
    assert_eq!(code(kari.register_push(PushService::Apns, "../../v1").await), "invalid_argument");

    kari.sign_out(false).await?;
    world.run_jobs().await?;
    assert_eq!(
        (world.stored("SELECT COUNT(*) FROM push_tokens").await?.as_str(), carriers.taken().len()),
        ("0", 0)
    );
    world.sign_in(&kari, "mentor").await?;
    assert_eq!(world.stored("SELECT token FROM push_tokens").await?, "c0ffee");
    Ok(())
}

#[tokio::test]
async fn a_dead_token_is_dropped_and_mail_stands_in() -> TestResult {
    for service in SERVICES {
        let scene = Scene::set(Some(service), None).await?;
        scene.carriers.script().is_token_dead = true;
        scene.send_assignment().await?;
        assert_eq!(scene.world.stored("SELECT COUNT(*) FROM push_tokens").await?, "0");
        assert_eq!(
            scene.world.mail_for("mentor").await?[0].subject,
            "Du har fått et nytt oppdrag i Meander"
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_throttled_push_waits_and_then_arrives_once() -> TestResult {
    for (service, minutes) in [(PushService::Apns, 1), (PushService::Fcm, 5)] {
        let scene = Scene::set(Some(service), None).await?;
        scene.carriers.script().throttles_next = true;
        scene.send_assignment().await?;
        for minute in 0..7 {
            assert_eq!(scene.carriers.taken().len(), usize::from(minute >= minutes));
            scene.world.advance(MINUTE);
            scene.world.run_jobs().await?;
        }
    }
    Ok(())
}

#[tokio::test]
async fn credentials_are_reused_renewed_in_time_and_renewed_when_refused() -> TestResult {
    for service in SERVICES {
        let scene = Scene::set(Some(service), None).await?;
        for (wait, expires, credentials) in
            [(0, false, 1), (19, false, 1), (61, false, 2), (21, true, 3)]
        {
            scene.world.advance(wait * MINUTE);
            scene.carriers.script().expires_next = expires;
            scene.send_assignment().await?;
            assert_eq!(scene.carriers.script().credentials.len(), credentials);
        }
        assert_eq!(scene.carriers.taken().len(), 4);
    }
    Ok(())
}

#[tokio::test]
async fn a_text_message_stands_in_for_a_person_with_no_device_that_takes_pushes() -> TestResult {
    for gateway in ["twilio", "sveve"] {
        let scene = Scene::set(None, Some(gateway)).await?;
        scene.carriers.script().throttles_next = gateway == "twilio";
        scene.send_assignment().await?;
        scene.world.advance(MINUTE);
        scene.world.run_jobs().await?;
        let message = scene.carriers.taken().remove(0);
        assert_eq!(
            [message.to, message.whole],
            ["+4740000001", "Du har fått et nytt oppdrag i Meander"]
        );

        scene.carriers.script().is_token_dead = true;
        scene.send_assignment().await?;
        assert_eq!(
            scene.world.mail_for("mentor").await?.len(),
            1,
            "a refused one falls back to mail"
        );
        assert_eq!(scene.world.stored("SELECT COUNT(*) FROM notifications").await?, "0");
    }
    let empty_account = Scene::set(None, Some("sveve")).await?;
    empty_account.carriers.script().throttles_next = true;
    empty_account.send_assignment().await?;
    assert_eq!(empty_account.world.mail_for("mentor").await?.len(), 1);
    Ok(())
}

#[tokio::test]
async fn a_coordinator_is_pushed_a_pause_and_a_mentor_is_woken_by_a_recall() -> TestResult {
    let scene = Scene::set(Some(PushService::Apns), None).await?;
    scene.torstein.register_push(PushService::Fcm, "tor:stein").await?;
    scene.torstein.recall_assignment(scene.send_assignment().await?).await?;
    scene.torstein.sync().await?;
    scene.world.run_jobs().await?;
    scene.kari.pause(None, None).await?;
    scene.kari.sync().await?;
    scene.world.run_jobs().await?;

    let pushes: Vec<_> = scene
        .carriers
        .taken()
        .iter()
        .map(|it| format!("{} {}", it.to, it.data["meander_kind"]))
        .collect();
    assert_eq!(pushes, ["c0ffee assignment.sent", "c0ffee sync", "tor:stein member.paused"]);
    Ok(())
}

#[tokio::test]
async fn a_push_that_is_refused_or_never_answered_is_followed_by_the_next_channel() -> TestResult {
    for (status, sms) in [(403, Some("twilio")), (404, None), (503, None)] {
        let mut scene = Scene::set(Some(PushService::Apns), sms).await?;
        let answer = async move || axum::http::StatusCode::from_u16(status).unwrap();
        scene.world.config.apns.as_mut().unwrap().url =
            neighbour(axum::Router::new().fallback(answer)).await.parse().ok();
        scene.world.restart_server().await?;
        scene.send_assignment().await?;
        for _ in 0..10 {
            scene.world.advance(MINUTE);
            scene.world.run_jobs().await?;
        }
        let told = [scene.carriers.taken().len(), scene.world.mail_for("mentor").await?.len()];
        assert_eq!(told, if sms.is_some() { [1, 0] } else { [0, 1] }, "{status}");
    }
    Ok(())
}

#[tokio::test]
async fn the_next_launch_registers_a_dropped_token_again() -> TestResult {
    for service in SERVICES {
        let mut scene = Scene::set(Some(service), None).await?;
        scene.carriers.script().is_token_dead = true;
        scene.send_assignment().await?;
        scene.carriers.script().is_token_dead = false;
        scene.kari.restart().await?;
        scene.kari.sync().await?;
        scene.send_assignment().await?;
        assert_eq!(scene.carriers.taken().len(), 1);
    }
    Ok(())
}

#[tokio::test]
async fn a_token_goes_to_the_app_that_is_installed_now_and_to_all_of_its_accounts() -> TestResult {
    for service in SERVICES {
        let scene = Scene::set(Some(service), None).await?;
        scene.world.sign_in(&scene.kari, "admin").await?;
        assert_eq!(scene.world.stored("SELECT COUNT(*) FROM push_tokens").await?, "2");

        let reinstalled = scene.world.joined("ola", json!({})).await?;
        reinstalled.register_push(service, "c0ffee").await?;
        reinstalled.sync().await?;
        scene.send_assignment().await?;
        assert_eq!(
            (scene.carriers.taken().len(), scene.world.mail_for("mentor").await?.len()),
            (0, 1)
        );
        assert_eq!(scene.world.stored("SELECT COUNT(*) FROM push_tokens").await?, "1");
    }
    Ok(())
}
