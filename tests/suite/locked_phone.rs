//! A locked phone receives what it cannot read.

use meander_core::platform::{KeyPurpose, allows_passcode};
use meander_domain::crypto;

use crate::prelude::*;

const TEXT: &str = "Per Hansen, Storgata 1";

/// Kari's locked phone, and her coordinator's.
async fn locked(world: &World) -> TestResult<(Phone, Phone, Uuid)> {
    let mut kari = world.signed_in("mentor").await?;
    let id = kari.id();
    kari.enable_biometrics().await?;
    kari.restart().await?;
    Ok((kari, world.signed_in("coordinator").await?, id))
}

#[tokio::test]
async fn what_was_fetched_while_locked_is_there_at_an_unlock_with_no_network() -> TestResult {
    let world = World::start_with(0, |config| config.page_size = 1).await?;
    let (mut kari, torstein, karis_id) = locked(&world).await?;
    let long = vec![7; 300_000];
    torstein.rename("Tor").await?;
    world.advance(2 * DAY);
    let first = torstein.send_titled_assignment(karis_id, "Besøk", long.clone()).await?;
    torstein.sync().await?;
    world.link.fail_once("/v1/locked/parts", 1, Fault::Reset);
    assert_eq!(code(kari.sync().await), "offline");
    let second = torstein.send_assignment(karis_id, TEXT.into()).await?;
    torstein.sync().await?;
    kari.sync().await?;
    assert_eq!(kari.state(), SessionState::Locked);

    world.link.close().await;
    kari.restart().await?;
    kari.unlock().await?;

    assert_eq!(kari.assignments().await?[0].title.as_ref().unwrap().as_str(), "Besøk");
    assert_eq!(
        [kari.open_assignment(first).await?.content, kari.open_assignment(second).await?.content],
        [long, TEXT.into()]
    );
    assert!(kari.sees().await?.contains(&"Tor".to_owned()));
    Ok(())
}

#[tokio::test]
async fn fetching_counts_as_contact_from_when_it_happened_and_keeps_one_empty_page() -> TestResult {
    let world = World::start().await?;
    let (kari, ..) = locked(&world).await?;
    for _ in 0..3 {
        world.advance(20 * DAY);
        kari.sync().await?;
    }
    assert_eq!(kari.stored("SELECT COUNT(*) FROM locked_pages WHERE is_empty").await?, "1");
    world.advance(20 * DAY);
    kari.unlock().await?;
    assert_eq!(kari.state().name(), "active");
    world.advance(11 * DAY);
    assert_eq!(kari.state(), SessionState::OfflineExpired);
    Ok(())
}

#[tokio::test]
async fn a_phone_that_is_locked_at_once_fetches_though_a_sync_was_asking_for_its_access()
-> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    world.link.fail_once("/v1/me/locked-access", 0, Fault::Reset);
    kari.enable_biometrics().await?;

    let gate = world.link.hold("/v1/me/locked-access");
    let (_, locked) = tokio::join!(kari.sync(), async {
        gate.reached().await;
        let before = kari.secrets.items.lock().clone();
        let is_wrapped_anew = async || *kari.secrets.items.lock() != before;
        let mut enabling = std::pin::pin!(kari.enable_biometrics());
        tokio::select! {
            biased;
            _ = &mut enabling => panic!("the call did not wait for the access"),
            () = eventually("the new key", is_wrapped_anew) => {}
        }
        gate.open();
        enabling.await?;
        kari.lock().await
    });
    locked?;

    kari.sync().await?;
    assert_ne!(kari.stored("SELECT COUNT(*) FROM locked_pages").await?, "0");
    Ok(())
}

#[tokio::test]
async fn a_recall_and_a_revocation_reach_a_phone_that_is_never_unlocked() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein, karis_id) = locked(&world).await?;
    let recalled = torstein.send_assignment(karis_id, TEXT.into()).await?;
    torstein.send_assignment(karis_id, TEXT.into()).await?;
    torstein.sync().await?;
    kari.sync().await?;
    assert_eq!(kari.stored("SELECT COUNT(*) FROM parts").await?, "2");

    torstein.recall_assignment(recalled).await?;
    torstein.sync().await?;
    kari.sync().await?;
    assert_eq!(kari.stored("SELECT COUNT(*) FROM parts").await?, "1");

    world.signed_in("mentor").await?.revoke_other_devices().await?;
    assert_eq!(
        (code(kari.sync().await).as_str(), kari.state()),
        ("session_ended", needs_sign_in(EndReason::Revoked))
    );
    let left =
        "SELECT (SELECT COUNT(*) FROM parts) + (SELECT COUNT(*) FROM cache) + (SELECT COUNT(*)
        FROM blocks) + (SELECT COUNT(*) FROM locked_pages)";
    assert_eq!(kari.stored(left).await?, "0");
    Ok(())
}

#[tokio::test]
async fn neither_an_empty_server_nor_a_restore_nor_a_lost_key_ends_a_locked_session() -> TestResult
{
    let mut world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    let backup = world.back_up().await?;
    kari.enable_biometrics().await?;
    kari.restart().await?;

    world.start_empty().await?;
    assert_eq!(code(kari.sync().await), "offline");
    world.restore(&backup).await?;
    kari.sync().await?;
    kari.unlock().await?;
    kari.sync().await?;
    kari.lock().await?;
    world.link.traffic();
    kari.sync().await?;
    assert!(world.link.traffic()[0].reply["sealed_page"].is_string());

    meander_core::platform::DeviceKeys::delete(&*kari.keys, kari.keys.newest(KeyPurpose::Signing))?;
    kari.sync().await?;
    assert_eq!(kari.state(), SessionState::Locked);
    Ok(())
}

/// Every run of base64url in `bytes`, decoded, and so on inwards.
pub fn with_decoded(bytes: &[u8]) -> Vec<u8> {
    let runs = bytes
        .split(|it| !it.is_ascii_alphanumeric() && !b"-_".contains(it))
        .filter(|run| run.len() > 15);
    let inner = runs
        .filter_map(|run| crypto::decode(str::from_utf8(run).ok()?))
        .flat_map(|it| with_decoded(&it));
    bytes.iter().copied().chain(inner).collect()
}

#[tokio::test]
async fn all_that_a_locked_phone_holds_reads_nothing_and_does_nothing() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein, karis_id) = locked(&world).await?;
    torstein.send_titled_assignment(karis_id, "Hjemmebesøk", TEXT.into()).await?;
    torstein.sync().await?;
    world.link.traffic();
    kari.sync().await?;

    let secrets: Vec<Vec<u8>> = kari.secrets.items.lock().values().cloned().collect();
    let replies: String = world.link.traffic().iter().map(|it| it.reply.to_string()).collect();
    let held = with_decoded(&[bytes_in(kari.folder()), secrets.concat(), replies.into()].concat());
    assert!(contains(&held, "ticket") && contains(&held, "sealed_page"));
    for personal in [
        "Nordmann",
        "Solberg",
        "example.org",
        "peer_mentor",
        "coordinator",
        "Fjordvenner",
        "Hjemmebesøk",
        "Storgata",
        "\"view\"",
    ] {
        assert!(!contains(&held, personal), "{personal}");
    }
    assert!(!contains(&held, &*kari.sensor.vault_key.lock()));

    let items: Vec<Value> = secrets.iter().map(|it| serde_json::from_slice(it).unwrap()).collect();
    let texts: Vec<&str> = items
        .iter()
        .flat_map(|it| it.as_object().unwrap().values())
        .filter_map(Value::as_str)
        .collect();
    let keys = kari.keys.live.lock().clone();
    for (key, text) in
        keys.iter().flat_map(|(_, handle)| texts.iter().map(|text| (Signer(handle.clone()), *text)))
    {
        for (method, path) in
            [("GET", "/v1/me"), ("POST", "/v1/sync"), ("PUT", "/v1/me/locked-access")]
        {
            let request = world.http.request(method.parse()?, world.url(path)).json(&json!({}));
            let proven = request
                .header("authorization", format!("DPoP {text}"))
                .header("dpop", key.proof(&world, method, path, Some(text)));
            assert_eq!(code(world.send(proven).await), "invalid_token");
        }
        let refresh = world
            .http
            .post(world.url("/v1/token"))
            .form(&[("grant_type", "refresh_token"), ("refresh_token", text)]);
        assert!(
            world
                .send(refresh.header("dpop", key.proof(&world, "POST", "/v1/token", None)))
                .await
                .is_err()
        );
    }
    assert_eq!(
        [code(kari.rename("Thief").await), code(kari.authorize("GET", world.url("/v1/me")).await)],
        ["locked", "locked"]
    );

    let ticket = items.iter().find_map(|it| it["ticket"].as_str()).unwrap();
    let fetch = world.http.post(world.url("/v1/locked/sync")).json(&json!({
        "protocol": meander_domain::wire::PROTOCOL, "ticket": ticket, "sealed_cursor": "",
        "device_time": world.now(),
    }));
    let by_another_key =
        fetch.header("dpop", Signer::random().proof(&world, "POST", "/v1/locked/sync", None));
    assert_eq!(code(world.send(by_another_key).await), "invalid_token");
    Ok(())
}

#[tokio::test]
async fn the_passcode_opens_the_lock_only_where_the_app_asks_for_that() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let key_name = || {
        kari.secrets
            .items
            .lock()
            .values()
            .find_map(|it| {
                Some(
                    serde_json::from_slice::<Value>(it).ok()?["guard"]["name"].as_str()?.to_owned(),
                )
            })
            .unwrap()
    };
    kari.enable_biometrics().await?;
    assert!(!allows_passcode(&key_name()));
    kari.enable_biometrics_or_passcode().await?;
    assert!(allows_passcode(&key_name()));

    kari.lock().await?;
    kari.unlock().await?;
    kari.disable_biometrics().await?;
    assert_eq!(kari.secrets.items.lock().len(), 1);
    Ok(())
}
