//! Running the server: its keys, its notifications, its limits and what it reports.

use std::sync::Arc;

use axum::http::{HeaderMap, StatusCode};
use meander_domain::crypto;
use meander_server::{Config, Operator, Server};
use parking_lot::Mutex;

use crate::prelude::*;

#[tokio::test]
async fn a_failed_push_undoes_nothing_and_is_sent_again_signed() -> TestResult {
    let calls = Arc::new(Mutex::new(Vec::new()));
    let seen = calls.clone();
    let hook = axum::routing::post(async move |headers: HeaderMap, body: String| {
        seen.lock().push((headers, body));
        if seen.lock().len() == 1 { StatusCode::BAD_GATEWAY } else { StatusCode::OK }
    });
    let url = neighbour(axum::Router::new().route("/", hook)).await;
    let world = World::start_with(0, |config| {
        config.push = serde_json::from_value(json!({ "url": url, "secret": "shared" })).unwrap()
    })
    .await?;
    world.admin_on("POST", "/pause", "mentor", json!({})).await?;
    for (wait, count) in [(Duration::ZERO, 1), (MINUTE, 2), (DAY, 2)] {
        world.advance(wait);
        world.run_jobs().await?;
        assert_eq!(world.user("mentor", "status").await?, "paused");
        assert_eq!(calls.lock().len(), count);
    }
    let (headers, body) = calls.lock().pop().unwrap();
    let [id, time, signature] = ["id", "timestamp", "signature"]
        .map(|name| headers[format!("meander-{name}")].to_str().unwrap());
    let key = ring::hmac::Key::new(ring::hmac::HMAC_SHA256, b"shared");
    assert!(
        ring::hmac::verify(
            &key,
            format!("{id}.{time}.{body}").as_bytes(),
            &crypto::decode(signature).unwrap()
        )
        .is_ok()
    );
    assert!(body.contains("member.paused") && !body.contains("Kari"));
    Ok(())
}

#[tokio::test]
async fn the_impact_summary_takes_other_services_counts_and_never_guesses_one() -> TestResult {
    let counts = axum::routing::post(async || axum::Json(json!({ "pending_reimbursements": 2 })));
    let url = neighbour(axum::Router::new().route("/counts", counts)).await;
    for (path, expected) in [("/counts", json!(2)), ("/missing", Value::Null)] {
        let world =
            World::start_with(0, |config| config.impact_url = format!("{url}{path}").parse().ok())
                .await?;
        let impact =
            world.admin_on("POST", "/deactivate", "mentor", json!({})).await?["impact"].take();
        assert_eq!(
            [&impact["pending_reimbursements"], &impact["unsynced_activities"]],
            [&expected, &Value::Null]
        );
    }
    Ok(())
}

#[tokio::test]
async fn mail_is_in_the_readers_language_and_a_name_stays_text() -> TestResult {
    let world = World::start().await?;
    let name = "<b>\"O'Ola\"</b>\r\nBcc: other";
    world.joined("ola", json!({ "first_name": name, "locale": "en-GB" })).await?;
    world.admin_on("POST", "/pause", "ola", json!({})).await?;
    let invitation = world.mail_for("ola").await?.remove(0);
    let notice = world.mail_for("coordinator").await?.remove(0);
    let as_text = name.replace("\r\n", " ");
    assert!(
        invitation.subject == "Invitation to Fjordvenner"
            && invitation.text.starts_with(&format!("Hello {as_text},"))
    );
    assert_eq!(notice.subject, format!("{as_text} Hansen har pause"));
    assert!(
        !notice.header_names.contains(&"bcc".to_owned()) && !World::server_log().contains("O'Ola")
    );
    Ok(())
}

#[tokio::test]
async fn rotating_the_servers_keys_signs_nobody_out_and_loses_nothing_sealed() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let operator = Operator::open(world.config.clone()).await?;
    kari.enable_biometrics().await?;
    let published = async || {
        world.run_jobs().await.unwrap();
        world.send(world.http.get(world.url("/.well-known/jwks.json"))).await.unwrap()["keys"]
            .as_array()
            .unwrap()
            .clone()
    };
    let old = published().await;
    let signed_by_old = kari.request("GET", "/v1/me").await?;
    operator.rotate_keys()?;
    world.advance(11 * MINUTE);
    assert!(
        published().await.len() == 2
            && world.send(signed_by_old).await.is_ok()
            && operator.retire_keys().await.is_err()
    );

    world.advance(HOUR);
    operator.retire_keys().await?;
    world.advance(MINUTE);
    let new = published().await;
    assert!(new.len() == 1 && new != old);
    kari.sync().await?;
    kari.rename("Karianne").await?;
    kari.sensor.simulated.enrol_new_finger();
    world.sign_in(&kari, "mentor").await?;
    assert_eq!(kari.first_name(), "Karianne");
    let keys: Value = serde_json::from_slice(&std::fs::read(world.config.data.join("keys.json"))?)?;
    assert!(!world.database.dump().await?.contains(keys[0]["sealing"].as_str().unwrap()));
    Ok(())
}

#[tokio::test]
async fn an_oversized_or_malformed_request_gets_a_named_refusal() -> TestResult {
    let world = World::start().await?;
    let post = |body: String| {
        world
            .http
            .post(world.url("/v1/password-resets"))
            .header("content-type", "application/json")
            .body(body)
    };
    assert_eq!(world.send(post(" ".repeat((1 << 20) + 1))).await, Err(Limit::Request.into()));
    assert_eq!(code(world.send(post("{".into())).await), "invalid_argument");
    assert_eq!(code(world.send(world.http.get(world.url("/nowhere"))).await), "not_found");
    Ok(())
}

#[tokio::test]
async fn metrics_count_requests_by_route_and_hold_no_id() -> TestResult {
    let world = World::start().await?;
    world.admin("GET", "/members", Value::Null).await?;
    let metrics = world.as_service("GET", "/metrics").send().await?.text().await?;
    assert!(metrics.contains(
        r#"meander_request_seconds_count{route="/v1/organizations/{org}/members",status="200"} 1"#
    ));
    assert!(!metrics.contains(&world.organization().to_string()));
    Ok(())
}

#[tokio::test]
async fn stopping_answers_the_requests_under_way() -> TestResult {
    let gate = Gate::default();
    let counts = axum::Json(json!({}));
    let held = gate.clone();
    let slow = axum::routing::post(async move || (held.pass().await, counts).1);
    let url = neighbour(axum::Router::new().route("/", slow)).await;
    let mut world = World::start_with(0, |config| config.impact_url = url.parse().ok()).await?;
    let admin = world.signed_in_on(Surface::Admin, "admin").await?;
    let path = format!("/v1/organizations/{}/deactivate", world.organization());
    let subject = json!({ "email": "mentor@example.org" });
    let (answer, stopped) = tokio::join!(admin.api("POST", &path, subject), async {
        gate.reached().await;
        tokio::join!(biased; world.stop_server(), async { gate.open() }).0
    });
    assert!(answer.is_ok() && stopped.is_ok());
    Ok(())
}

#[tokio::test]
async fn a_database_from_a_newer_server_is_refused() -> TestResult {
    let world = World::start().await?;
    world.database.query("INSERT INTO migrations VALUES (99)").await?;
    let refusal = Server::start(world.config.clone()).await.err().unwrap();
    assert_eq!(refusal.downcast_ref(), Some(&MeanderError::StoreTooNew));
    Ok(())
}

#[test]
fn a_mistyped_setting_is_named() -> TestResult {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, "\u{feff}access_token_ttl = \"5m\"\r\n")?;
    assert_eq!(Config::load("data", Some(file.path()))?.access_token_ttl, 5 * MINUTE);
    std::fs::write(&file, "acess_token_ttl = \"5m\"")?;
    assert!(
        format!("{:#}", Config::load("data", Some(file.path())).err().unwrap())
            .contains("acess_token_ttl")
    );
    Ok(())
}

#[tokio::test]
async fn a_syncs_log_lines_share_one_request_id_on_the_device_and_the_server() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.rename("Karianne").await?;
    world.advance(HOUR);
    kari.sync().await?;

    let log = kari.log.0.lock().clone();
    let line = log.lines().find(|line| line.ends_with("the server answered 1 edits")).unwrap();
    let id: Uuid = line[1..37].parse()?;
    let lines = World::server_log();
    let routes: Vec<Value> = lines
        .lines()
        .filter_map(|line| serde_json::from_str::<Value>(line).ok())
        .filter(|line| line["span"]["request_id"] == json!(id) && line["level"] != "TRACE")
        .map(|line| line["fields"]["route"].clone())
        .collect();
    assert_eq!(routes, ["/v1/token", "/v1/sync"]);

    let typed = world.http.get(world.url("/healthz")).header("x-request-id", "Kari Nordmann");
    let given = typed.send().await?.headers()["x-request-id"].to_str()?.parse::<Uuid>();
    assert!(given.is_ok(), "anything but a UUID is replaced");
    Ok(())
}
