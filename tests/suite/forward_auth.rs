//! `/v1/services/verify`, by itself and behind real proxies.

use std::collections::HashMap;

use axum::http::HeaderMap;
use tokio::process::Command;

use crate::prelude::*;

const ACTIVITIES: &str = "https://api.example.org/activities";

async fn kari(world: &World, origin: &str) -> TestResult<Phone> {
    let phone =
        world.phone_with(|options| options.allowed_origins.push(origin.parse().unwrap())).await?;
    world.sign_in(&phone, "mentor").await?;
    Ok(phone)
}

async fn forwarded(world: &World, phone: &Phone) -> TestResult<HashMap<String, String>> {
    let mut headers = phone.authorize("POST", ACTIVITIES.parse()?).await?.headers();
    let more = [
        ("x-meander-service", world.config.services["tests"].expose()),
        ("x-forwarded-method", "POST"),
        ("x-forwarded-proto", "https"),
        ("x-forwarded-host", "api.example.org:443"),
        ("x-forwarded-uri", "/activities?day=1"),
    ];
    headers.extend(more.map(|(name, value)| (name.to_owned(), value.to_owned())));
    Ok(headers)
}

async fn verify(
    world: &World,
    method: &str,
    headers: &HashMap<String, String>,
) -> TestResult<reqwest::Response> {
    Ok(world
        .http
        .request(method.parse()?, world.url("/v1/services/verify"))
        .headers(headers.try_into()?)
        .send()
        .await?)
}

#[tokio::test]
async fn one_call_says_who_is_asking_and_refuses_a_replay_another_request_and_an_ended_session()
-> TestResult {
    let world = World::start().await?;
    let kari = kari(&world, ACTIVITIES).await?;
    for method in ["GET", "POST", "DELETE", "PROPFIND"] {
        let headers = forwarded(&world, &kari).await?;
        let reply = verify(&world, method, &headers).await?;
        let told = ["user", "organization", "role", "permissions"]
            .map(|it| reply.headers()[format!("x-meander-{it}")].to_str().unwrap());
        assert_eq!(
            told,
            [
                &kari.id().to_string(),
                &world.organization().to_string(),
                "peer_mentor",
                "edit_own_profile,register_activity,receive_assignment"
            ]
        );
        assert_eq!(verify(&world, method, &headers).await?.status(), 401);
    }
    let anothers_proof =
        forwarded(&world, &self::kari(&world, ACTIVITIES).await?).await?.remove("DPoP").unwrap();
    for (name, wrong) in [
        ("x-meander-service", "not a service's"),
        ("x-forwarded-method", "DELETE"),
        ("x-forwarded-proto", "http"),
        ("x-forwarded-host", "other.example.org"),
        ("x-forwarded-uri", "/expenses"),
        ("DPoP", &anothers_proof),
    ] {
        let mut headers = forwarded(&world, &kari).await?;
        headers.insert(name.to_owned(), wrong.to_owned());
        assert_eq!(verify(&world, "GET", &headers).await?.status(), 401, "{name}");
        headers.remove(name);
        assert_eq!(verify(&world, "GET", &headers).await?.status(), 401, "without {name}");
    }
    let last = forwarded(&world, &kari).await?;
    kari.sign_out(false).await?;
    assert_eq!(verify(&world, "GET", &last).await?.status(), 401);
    Ok(())
}

#[tokio::test]
async fn no_organisation_is_named_that_the_person_has_lost() -> TestResult {
    let world = World::start().await?;
    let kari = kari(&world, ACTIVITIES).await?;
    let made_before = forwarded(&world, &kari).await?;
    kari.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    world.deactivate("mentor").await?;
    let reply = verify(&world, "GET", &made_before).await?;
    let told = ["organization", "role"].map(|it| reply.headers().get(format!("x-meander-{it}")));
    assert!(told.into_iter().flatten().all(|it| it.is_empty()), "{reply:?}");
    Ok(())
}

#[tokio::test]
async fn a_services_token_can_be_limited_to_its_routes() -> TestResult {
    let mut world = World::start().await?;
    let kari = kari(&world, ACTIVITIES).await?;
    for (route, statuses) in [("/v1/services/verify", [200, 403]), ("/metrics", [401, 200])] {
        world.config.service_routes.insert("tests".to_owned(), vec![route.to_owned()]);
        world.restart_server().await?;
        let verified = verify(&world, "GET", &forwarded(&world, &kari).await?).await?;
        assert_eq!(
            [verified.status(), world.as_service("GET", "/metrics").send().await?.status()],
            statuses
        );
    }
    world.config.service_routes.insert("misspelt".to_owned(), vec![]);
    assert!(
        world.restart_server().await.unwrap_err().to_string().contains("service_routes.misspelt")
    );
    Ok(())
}

/// Runs a proxy on the manual's own settings, with the test's addresses in place of its examples.
async fn goes_through(
    language: &str,
    wrap: impl Fn(String) -> String,
    start: impl Fn(&std::path::Path) -> Command,
) -> TestResult {
    let world = World::start().await?;
    let echo = async |headers: HeaderMap, body: axum::body::Body| {
        axum::body::to_bytes(body, usize::MAX).await.unwrap();
        format!("{:?}", headers.get_all("x-meander-role").iter().collect::<Vec<_>>())
    };
    let service = neighbour(axum::Router::new().fallback(echo)).await;
    let port = ReservedPort::pick();
    let manual = include_str!("../../docs/services.md");
    let settings = manual
        .split(&format!("```{language}\n"))
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap()
        .replace("api.example.org {", &format!("http://{} {{\n bind 127.0.0.1", port.address))
        .replace("443 ssl", &port.address.to_string())
        .replace("meander:8080", &world.server_address().unwrap().to_string())
        .replace("activities:8080", service.trim_start_matches("http://"))
        .replace("SERVICE_TOKEN", world.config.services["tests"].expose());
    std::fs::write(world.folder.path().join("settings"), wrap(settings))?;
    let _proxy = port.serve(&mut start(world.folder.path())).await;

    let url: Url = format!("http://{}/besøk/a%20b?day=1", port.address).parse()?;
    let kari = kari(&world, url.as_str()).await?;
    kari.queue_request(
        AppRequest::new("POST", url.clone())
            .header("X-Meander-Role", "org_admin")
            .body(vec![1; 3 << 20]),
    )
    .await?;
    kari.sync().await?;
    assert_eq!(
        kari.answers().await?.pop().map(|it| it.body),
        Some(br#"["peer_mentor"]"#.into()),
        "{:?}",
        kari.outbox().await
    );

    let headers = kari.authorize("GET", url.clone()).await?.headers();
    for expected in [200, 401] {
        assert_eq!(
            world.http.get(url.clone()).headers((&headers).try_into()?).send().await?.status(),
            expected
        );
    }
    assert_eq!(world.http.get(url).send().await?.status(), 401);
    Ok(())
}

#[tokio::test]
#[ignore = "needs Caddy"]
async fn it_is_the_forward_auth_of_caddy() -> TestResult {
    goes_through(
        "caddyfile",
        |site| format!("{{\n admin off\n}}\n{site}"),
        |folder| {
            let mut caddy = Command::new("caddy");
            caddy
                .args(["run", "--adapter", "caddyfile", "--config"])
                .arg(folder.join("settings"))
                .env("HOME", folder);
            caddy
        },
    )
    .await
}

#[tokio::test]
#[ignore = "needs nginx"]
async fn it_is_the_auth_request_of_nginx() -> TestResult {
    let whole = |server| {
        format!(
            "daemon off; master_process off; pid pid; events {{}} http {{ access_log off; client_body_temp_path body; {server} }}"
        )
    };
    goes_through("nginx", whole, |folder| {
        let mut nginx = Command::new("nginx");
        nginx.args(["-e", "stderr", "-c", "settings", "-p"]).arg(folder);
        nginx
    })
    .await
}
