//! The first promise: the network never signs anyone out.

use std::io::Write;

use crate::prelude::*;

const YEAR: i64 = 365 * 24 * 3600;

fn strangers(world: &World) -> Vec<(String, Fault)> {
    let mut bomb = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    bomb.write_all(&vec![b' '; 17 << 20]).unwrap();
    let json = "content-type: application/json\r\n";
    let named = [
        ("a reset", Fault::Reset),
        ("a lost reply", Fault::LoseReply),
        ("a cut-off body", Fault::CutReply),
        (
            "a gateway's 401",
            Fault::answer(401, json, r#"{"error":"invalid_token","message":"Unauthorized"}"#),
        ),
        ("a gateway's invalid_grant", Fault::answer(400, json, r#"{"error":"invalid_grant"}"#)),
        ("an empty 200", Fault::answer(200, "", "")),
        ("an empty 401", Fault::answer(401, "", "")),
        ("an empty object", Fault::answer(200, json, "{}")),
        ("no HTTP at all", Fault::Answer(b"SSH-2.0\r\n".to_vec())),
        ("an oversized reply", Fault::answer(200, json, vec![b' '; 17 << 20])),
        ("a gzip bomb", Fault::answer(200, "content-encoding: gzip\r\n", bomb.finish().unwrap())),
    ];
    let headers = format!("content-type: text/html\r\nlocation: {}\r\n", world.url("/portal"));
    let portals = [200, 302, 307, 400, 401, 403, 404, 429, 500, 502, 503, 511].map(|status| {
        (
            format!("HTML with {status}"),
            Fault::answer(status, &headers, "<html>Log in to the hotel</html>"),
        )
    });
    named.into_iter().map(|(name, fault)| (name.to_owned(), fault)).chain(portals).collect()
}

async fn stays_signed_in(world: &World, kari: &Phone, case: &str) -> TestResult {
    let error = kari.sync().await.unwrap_err();
    assert!(
        error.code() == "offline" && error.is_retryable() && !error.to_string().contains("hotel"),
        "{case}: {error}"
    );
    assert_eq!((kari.state().name(), kari.roster().await?.len()), ("active", 3), "{case}");
    assert!(!kari.sync_status().is_online, "{case}");
    world.link.heal();
    Ok(())
}

#[tokio::test]
async fn no_stranger_on_the_way_ends_a_session_whose_token_has_expired() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    for (case, fault) in strangers(&world) {
        for path in ["/v1/token", "/v1/sync"] {
            world.advance(HOUR);
            world.link.fail_on(path, fault.clone());
            stays_signed_in(&world, &kari, &case).await?;
            kari.sync().await?;
        }
    }
    world.advance(HOUR);
    world.link.close().await;
    stays_signed_in(&world, &kari, "connection refused").await?;
    kari.sync().await?;
    assert_eq!((world.link.count("/portal"), world.link.count("/v1/sessions")), (0, 1));
    Ok(())
}

#[tokio::test]
async fn a_reply_that_never_comes_or_never_ends_is_given_up_on() -> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    let patient = std::mem::replace(&mut kari.options.request_timeout, Duration::from_millis(150));
    assert!(patient <= Duration::from_secs(25));
    kari.restart().await?;
    for fault in [Fault::Silence, Fault::Trickle] {
        world.advance(HOUR);
        world.link.fail(fault);
        assert_eq!(code(kari.authorize("GET", world.url("/")).await), "offline");
        stays_signed_in(&world, &kari, "a time-out").await?;
    }
    kari.options.request_timeout = patient;
    kari.restart().await?;
    Ok(kari.sync().await?)
}

#[tokio::test]
async fn opening_and_local_calls_never_wait_for_the_network() -> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    world.advance(HOUR);
    world.link.traffic();
    let gate = world.link.hold("/v1/token");
    kari.restart().await?;
    assert!(kari.access().can(Permission::RegisterActivity) && world.link.traffic().is_empty());

    kari.start_sync();
    gate.reached().await;
    kari.rename("Karianne").await?;
    assert_eq!((kari.sees().await?[1].as_str(), kari.sync_status().is_syncing), ("Karianne", true));
    Ok(())
}

#[tokio::test]
async fn a_bad_certificate_is_offline_and_is_sent_nothing() -> TestResult {
    let world = World::start_with_tls().await?;
    let kari = world.signed_in("mentor").await?;
    world.advance(HOUR);
    world.link.traffic();
    for host in ["127.0.0.1", "portal.example.org"] {
        world.link.present(&Certificate::for_host(host));
        stays_signed_in(&world, &kari, host).await?;
    }
    assert!(world.link.traffic().is_empty());
    Ok(())
}

#[tokio::test]
async fn a_refresh_that_is_lost_cancelled_or_killed_harms_nothing() -> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    for is_killed in [false, true] {
        world.advance(HOUR);
        let gate = world.link.hold("/v1/token");
        tokio::select! {
            _ = kari.sync() => panic!("the reply is held"),
            () = gate.reached() => {}
        }
        if is_killed {
            kari.restart().await?;
        }
        gate.open();
        kari.sync().await?;
    }
    assert_eq!(kari.state().name(), "active");
    Ok(())
}

#[tokio::test]
async fn a_hundred_callers_cause_one_refresh() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    world.advance(HOUR);
    let mut callers = tokio::task::JoinSet::new();
    for _ in 0..100 {
        let app = kari.clone();
        let url = world.url("/v1/me");
        callers.spawn(async move { code(app.authorize("GET", url).await) });
    }
    assert!(callers.join_all().await.iter().all(|code| code == "ok"));
    assert_eq!(world.link.count("/v1/token"), 1);
    Ok(())
}

#[tokio::test]
async fn authorize_works_again_after_any_number_of_failed_refreshes() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    world.advance(HOUR);
    world.link.fail(Fault::Reset);
    for _ in 0..20 {
        assert_eq!(code(kari.api("GET", "/v1/me", Value::Null).await), "offline");
    }
    world.link.heal();
    assert_eq!(kari.api("GET", "/v1/me", Value::Null).await?["user"]["first_name"], "Kari");
    Ok(())
}

#[tokio::test]
async fn a_wrong_clock_blocks_no_token_and_causes_no_refresh_loop() -> TestResult {
    let world = World::start().await?;
    for skew in [3600, -3600, 86_400, -86_400, YEAR, -YEAR] {
        let mut kari = world.phone().await?;
        kari.skew_clock(skew);
        world.sign_in(&kari, "mentor").await?;
        world.advance(HOUR);
        kari.restart().await?;
        world.link.traffic();
        for _ in 0..3 {
            kari.sync().await?;
            kari.api("GET", "/v1/me", Value::Null).await?;
        }
        assert_eq!(world.link.count("/v1/token"), 1);

        kari.skew_clock(-skew);
        kari.api("GET", "/v1/me", Value::Null).await?;
        kari.pause(None, Some(world.now() + HOUR)).await?;
        kari.resume().await?;
        kari.sync().await?;
        assert_eq!(kari.outbox().await?, []);
    }
    Ok(())
}

#[tokio::test]
async fn a_clock_that_tls_cannot_accept_is_named_and_loses_nothing() -> TestResult {
    let world = World::start_with_tls().await?;
    let mut kari = world.signed_in("mentor").await?;
    kari.rename("Karianne").await?;
    for skew in [-YEAR, YEAR] {
        kari.skew_clock(skew);
        kari.restart().await?;
        assert_eq!(kari.sync().await, Err(MeanderError::ClockWrong));
        assert_eq!(kari.sync_status().pending, 1);
    }
    kari.skew_clock(86_400);
    kari.sync().await?;
    assert_eq!(
        (kari.state().name(), world.user("mentor", "first_name").await?.as_str()),
        ("active", "Karianne")
    );
    Ok(())
}

#[tokio::test]
async fn thirty_days_offline_expire_access_until_one_contact() -> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    world.advance(29 * DAY);
    kari.rename("Karianne").await?;
    world.advance(DAY);
    assert_eq!((kari.state(), kari.access()), (SessionState::OfflineExpired, Access::default()));
    assert_eq!(
        (code(kari.roster().await), code(kari.resume().await)),
        ("offline_expired".into(), "offline_expired".into())
    );
    kari.skew_clock(-30 * 86_400);
    kari.restart().await?;
    assert_eq!(kari.state(), SessionState::OfflineExpired);
    kari.sync().await?;
    assert_eq!((kari.first_name().as_str(), kari.sync_status().pending), ("Karianne", 0));
    Ok(())
}

#[tokio::test]
async fn turning_the_clock_back_never_extends_offline_access() -> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    world.advance(20 * DAY);
    kari.restart().await?;
    kari.skew_clock(-YEAR);
    kari.restart().await?;
    assert_eq!(kari.state().name(), "active");
    world.advance(10 * DAY);
    kari.restart().await?;
    assert_eq!(kari.state(), SessionState::OfflineExpired);
    Ok(())
}

#[tokio::test]
async fn a_session_ends_after_180_idle_days_and_not_while_it_is_used() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    for _ in 0..2 {
        world.advance(179 * DAY);
        kari.sync().await?;
    }
    world.advance(180 * DAY);
    assert_eq!(code(kari.sync().await), "session_ended");
    assert_eq!(kari.state(), needs_sign_in(EndReason::Idle));
    Ok(())
}

#[tokio::test]
async fn a_second_sign_in_whose_reply_is_lost_leaves_the_first_session_working() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    world.link.fail_once("/v1/sessions", 0, Fault::LoseReply);
    assert_eq!(code(world.sign_in(&kari, "mentor").await), "offline");
    world.advance(HOUR);
    kari.sync().await?;
    kari.sign_out(false).await?;
    assert_eq!(world.stored("SELECT COUNT(*) FROM sessions WHERE ended_at IS NULL").await?, "0");
    Ok(())
}

#[tokio::test]
async fn the_systems_proxy_is_used_and_every_request_names_its_agent() -> TestResult {
    struct Managed(String);
    impl platform::ProxyFinder for Managed {
        fn proxy_for(&self, _: String) -> Result<Option<String>, platform::PlatformError> {
            Ok(Some(self.0.clone()))
        }
    }
    let proxy = axum::Router::new().fallback(async |request: axum::http::request::Parts| {
        assert_eq!(request.uri, "http://id.example.test/v1/sign-in-methods");
        assert!(request.headers["user-agent"].to_str().unwrap().starts_with("Meander/"));
        axum::Json(json!({ "methods": ["vipps"] }))
    });
    let world = World::start().await?;
    let phone = world.phone().await?;
    let (mut options, mut platform) = (phone.options.clone(), phone.platform());
    options.server = "http://id.example.test".parse()?;
    options.allow_insecure_http = true;
    platform.proxies = Some(std::sync::Arc::new(Managed(neighbour(proxy).await)));
    let managed = Meander::open(options, platform).await?;
    assert_eq!(managed.sign_in_methods().await?, [SignInMethod::Vipps]);
    Ok(())
}
