//! A locked phone sends the edits that it cannot read.

use meander_core::platform::KeyPurpose;
use meander_domain::crypto;

use crate::locked_phone::with_decoded;
use crate::prelude::*;
use crate::steering::kari_and_a_service;

#[tokio::test]
async fn a_pause_leaves_the_locked_phone_once_and_the_visit_waits_for_the_unlock() -> TestResult {
    let (world, service, mut kari) = kari_and_a_service().await?;
    kari.enable_biometrics().await?;
    kari.queue_request(service.post("/visits")).await?;
    kari.rename("Karianne").await?;
    kari.pause(Some("Ferie".into()), None).await?;
    assert_eq!(
        Vec::from_iter(kari.outbox().await?.iter().map(|it| it.waits_for_unlock)),
        [true, false, false]
    );
    assert_eq!(kari.unlock_notice("en"), None);
    kari.restart().await?;

    world.link.fail_once("/v1/locked/sync", 0, Fault::LoseReply);
    assert_eq!((code(kari.sync().await).as_str(), kari.sync_status().pending), ("offline", 3));
    kari.sync().await?;
    assert_eq!(
        [world.user("mentor", "first_name").await?, world.user("mentor", "status").await?],
        ["Karianne", "paused"]
    );
    assert_eq!(
        (kari.state(), kari.sync_status().pending, service.paths()),
        (SessionState::Locked, 1, vec![])
    );
    assert!(kari.unlock_notice("nb").unwrap().contains("lås den opp"));

    kari.unlock().await?;
    assert_eq!((kari.first_name().as_str(), kari.sync_status().pending), ("Karianne", 1));
    kari.sync().await?;
    assert!(service.arrivals()[0].permissions.contains("register_activity"));
    assert_eq!(world.stored("SELECT COUNT(*) FROM commands").await?, "2");
    Ok(())
}

#[tokio::test]
async fn an_edit_that_is_refused_while_locked_counts_as_failed_and_has_its_reason_at_the_unlock()
-> TestResult {
    let (world, _service, kari) = kari_and_a_service().await?;
    kari.enable_biometrics().await?;
    kari.pause(None, None).await?;
    kari.lock().await?;
    world.admin_on("POST", "/pause", "mentor", json!({})).await?;
    kari.sync().await?;
    assert_eq!(
        (kari.sync_status().pending, kari.sync_status().failed, kari.unlock_notice("en")),
        (0, 1, None)
    );
    assert_eq!(kari.sign_out(false).await, Err(MeanderError::UnsentChanges { count: 1 }));
    kari.unlock().await?;
    assert_eq!(kari.outbox_states().await?, ["failed: refused"]);
    Ok(())
}

#[tokio::test]
async fn edits_from_before_the_lock_was_on_or_from_an_earlier_session_leave_too() -> TestResult {
    let (world, _service, kari) = kari_and_a_service().await?;
    kari.rename("Karianne").await?;
    kari.sign_in("mentor@example.org", world.password_of("mentor")).await?;
    kari.enable_biometrics().await?;
    kari.lock().await?;
    kari.sync().await?;
    assert_eq!(world.user("mentor", "first_name").await?, "Karianne");
    Ok(())
}

#[tokio::test]
async fn no_assignment_is_sealed_for_the_server_and_a_later_edit_passes_it() -> TestResult {
    let (world, _service, kari) = kari_and_a_service().await?;
    let torstein = world.signed_in("coordinator").await?;
    torstein.enable_biometrics().await?;
    torstein.send_assignment(kari.id(), b"Storgata 1".into()).await?;
    torstein.rename("Tor").await?;
    torstein.lock().await?;
    world.link.traffic();
    torstein.sync().await?;

    assert_eq!(world.link.traffic()[0].request["sealed_commands"].as_array().unwrap().len(), 1);
    assert_eq!(
        (world.user("coordinator", "first_name").await?.as_str(), torstein.sync_status().pending),
        ("Tor", 1)
    );
    Ok(())
}

#[tokio::test]
async fn after_a_restore_a_locked_phones_edit_waits_for_the_journal() -> TestResult {
    let (mut world, _service, kari) = kari_and_a_service().await?;
    kari.enable_biometrics().await?;
    let backup = world.back_up().await?;
    kari.pause(None, None).await?;
    kari.sync().await?;
    kari.resume().await?;
    kari.lock().await?;
    world.restore(&backup).await?;
    kari.sync_times(2).await?;
    assert_eq!(world.stored("SELECT COUNT(*) FROM commands").await?, "0");
    assert!(kari.unlock_notice("en").is_some());

    kari.unlock().await?;
    kari.sync().await?;
    assert_eq!(
        (world.user("mentor", "status").await?.as_str(), kari.outbox().await?),
        ("active", vec![])
    );
    assert_eq!(world.stored("SELECT COUNT(*) FROM commands").await?, "2");
    Ok(())
}

#[tokio::test]
async fn all_that_a_locked_phone_holds_reads_no_work_and_applies_only_what_was_queued_in_order()
-> TestResult {
    let (world, service, kari) = kari_and_a_service().await?;
    kari.enable_biometrics().await?;
    service.cue([
        Cue::Reply(200, &[("x-note", "hemmelig")], b"hemmelig".into()),
        Cue::Reply(200, &[], b"hemmelig".into()),
    ]);
    kari.fetch(service.url.join("/hemmelig")?).await?;
    kari.queue_request(service.post("/answered")).await?;
    kari.sync().await?;
    let record = AppRecord::new("hemmelig", "hemmelig", "hemmelig");
    kari.queue_request(service.post("/hemmelig").label("hemmelig").record(record)).await?;
    for name in ["hemmelig 1", "hemmelig 2", "hemmelig 3"] {
        kari.rename(name).await?;
    }
    kari.lock().await?;

    let secrets: Vec<Vec<u8>> = kari.secrets.items.lock().values().cloned().collect();
    let ticket = secrets
        .iter()
        .find_map(|it| serde_json::from_slice::<Value>(it).ok()?.get("ticket").cloned());
    let thief = Signer(kari.keys.newest(KeyPurpose::Signing));
    let store = rusqlite::Connection::open(kari.store_file())?;
    let column = |name: &str| -> TestResult<Vec<Vec<u8>>> {
        let mut select = store
            .prepare(&format!("SELECT {name} FROM outbox WHERE sealed_for_server NOT NULL"))?;
        Ok(select.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
    };
    let [first, second, third] = &column("sealed_for_server")?[..] else { panic!() };
    let mut altered = first.clone();
    altered[20] ^= 1;
    let rename = json!({ "kind": "update_profile", "first_name": "Thief" });
    let forged = json!({ "submission": { "id": Uuid::now_v7(), "made_at": world.now(), "command": rename } });

    let mut replies = String::new();
    for (commands, name) in [
        (vec![second, third], "Kari"),
        (vec![third, second, first], "Kari"),
        (vec![&altered, second], "Kari"),
        (vec![&forged.to_string().into_bytes()], "Kari"),
        (vec![&column("sealed")?[0]], "Kari"),
        (vec![first, third], "hemmelig 1"),
        (vec![second, third], "hemmelig 3"),
        (vec![first, second], "hemmelig 3"),
    ] {
        let sealed = Vec::from_iter(commands.iter().map(crypto::encode));
        let body = json!({
            "protocol": meander_domain::wire::PROTOCOL, "ticket": ticket, "sealed_cursor": "",
            "device_time": world.now(), "sealed_commands": sealed,
        });
        let request = world.http.post(world.url("/v1/locked/sync")).json(&body);
        let proof = thief.proof(&world, "POST", "/v1/locked/sync", None);
        replies += &world.send(request.header("dpop", proof)).await?.to_string();
        assert_eq!(world.user("mentor", "first_name").await?, name);
    }
    assert_eq!(world.stored("SELECT COUNT(*) FROM commands").await?, "3");

    let held = with_decoded(&[bytes_in(kari.folder()), secrets.concat(), replies.into()].concat());
    assert!(!contains(&held, "hemmelig") && !contains(&held, "update_profile"));
    let reads = [
        code(kari.record("hemmelig", "hemmelig").await),
        code(kari.answers().await),
        code(kari.outbox().await),
    ];
    assert_eq!(reads, ["locked"; 3]);
    Ok(())
}
