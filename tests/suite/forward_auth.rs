//! `/v1/services/verify`, by itself and behind real proxies.

use std::collections::HashMap;

use axum::http::HeaderMap;
use tokio::process::Command;

use crate::prelude::*;

pub const ACTIVITIES: &str = "https://api.example.org/activities";

async fn kari(world: &World, origin: &str) -> TestResult<Phone> {
    let phone =
        world.phone_with(|options| options.allowed_origins.push(origin.parse().unwrap())).await?;
    world.sign_in(&phone, "mentor").await?;
    Ok(phone)
}

pub async fn forwarded(world: &World, phone: &Phone) -> TestResult<HashMap<String, String>> {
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

pub fn verification(
    world: &World,
    method: &str,
    headers: &HashMap<String, String>,
) -> TestResult<reqwest::RequestBuilder> {
    let request = world.http.request(method.parse()?, world.url("/v1/services/verify"));
    Ok(request.headers(headers.try_into()?))
}

async fn verify(
    world: &World,
    method: &str,
    headers: &HashMap<String, String>,
) -> TestResult<reqwest::Response> {
    Ok(verification(world, method, headers)?.send().await?)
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
    assert!([401, 403].contains(&reply.status().as_u16()), "{reply:?}");
    Ok(())
}

#[tokio::test]
async fn a_person_with_no_usable_role_is_refused_and_no_header_is_ever_empty() -> TestResult {
    let world = World::start().await?;
    let bergen = world.association("Bergen").await?;
    world.place("coordinator", json!({ "associations": [bergen] })).await?;
    for (name, surface, scope) in [
        ("mentor", Surface::Mobile, Some("none".to_owned())),
        ("coordinator", Surface::Mobile, Some(bergen.to_string())),
        ("admin", Surface::Mobile, Some("*".to_owned())),
        ("support", Surface::Admin, Some("none".to_owned())),
        ("support", Surface::Mobile, None),
        ("mentor", Surface::Admin, None),
    ] {
        let phone = app_of(&world, name, surface).await?;
        let reply = verify(&world, "GET", &forwarded(&world, &phone).await?).await?;
        assert_eq!(reply.status(), if scope.is_some() { 200 } else { 403 }, "{name} on {surface}");
        assert_eq!(
            reply.headers().get("x-meander-scope").map(|it| it.to_str().unwrap()),
            scope.as_deref()
        );
        assert!(reply.headers().values().all(|it| !it.is_empty()), "{reply:?}");
    }
    Ok(())
}

#[tokio::test]
async fn a_coordinator_registers_only_for_an_active_mentor_whom_she_leads() -> TestResult {
    let world = World::start().await?;
    let bergen = json!({ "associations": [world.association("Bergen").await?] });
    for name in ["coordinator", "mentor"] {
        world.place(name, bergen.clone()).await?;
    }
    let (elsewhere, paused) =
        (world.joined("ola", json!({})).await?, world.joined("eli", bergen).await?);
    world.admin_on("POST", "/pause", "eli", json!({})).await?;
    let id = |name: &str| world.sample.accounts[name].id.to_string();
    for (caller, person, status) in [
        ("coordinator", id("mentor"), 200),
        ("mentor", id("mentor"), 200),
        ("mentor", id("coordinator"), 403),
        ("outsider", id("mentor"), 403),
        ("coordinator", elsewhere.id().to_string(), 403),
        ("coordinator", paused.id().to_string(), 403),
        ("coordinator", format!("{}, {}", id("mentor"), elsewhere.id()), 403),
    ] {
        let mut headers =
            forwarded(&world, &app_of(&world, caller, Surface::Mobile).await?).await?;
        headers.insert("x-meander-on-behalf-of".to_owned(), person.clone());
        assert_eq!(
            verify(&world, "POST", &headers).await?.status(),
            status,
            "{caller} for {person}"
        );
    }
    Ok(())
}

async fn app_of(world: &World, name: &str, surface: Surface) -> TestResult<Phone> {
    let phone = world.phone_with(|options| {
        options.surface = surface;
        options.allowed_origins = vec![ACTIVITIES.parse().unwrap()];
    });
    let phone = phone.await?;
    world.sign_in(&phone, name).await?;
    Ok(phone)
}

#[tokio::test]
async fn a_service_lists_no_people_unless_its_routes_say_so() -> TestResult {
    let world = World::start_with(0, |config| config.service_routes.clear()).await?;
    for (path, status) in [("/metrics", 200), ("/v1/services/inactive-users?days=0", 403)] {
        assert_eq!(world.as_service("GET", path).send().await?.status(), status);
    }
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
    assert_eq!(world.http.get(url.clone()).send().await?.status(), 401);

    let no_role = world.phone_with(|options| options.allowed_origins = vec![url.clone()]).await?;
    world.sign_in(&no_role, "support").await?;
    let headers = no_role.authorize("GET", url.clone()).await?.headers();
    let forged =
        world.http.get(url).headers((&headers).try_into()?).header("x-meander-role", "org_admin");
    assert_eq!(forged.send().await?.status(), 403);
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
            "daemon off; master_process off; pid pid; events {{}} http {{ access_log off; client_body_temp_path \
             body; {server} }}"
        )
    };
    goes_through("nginx", whole, |folder| {
        let mut nginx = Command::new("nginx");
        nginx.args(["-e", "stderr", "-c", "settings", "-p"]).arg(folder);
        nginx
    })
    .await
}

#[tokio::test]
async fn a_websocket_counts_as_its_http_origin() -> TestResult {
    let world = World::start().await?;
    let kari = kari(&world, ACTIVITIES).await?;
    for (asked, forwarded_as, status) in
        [("wss", "wss", 200), ("wss", "https", 200), ("https", "wss", 200), ("wss", "ws", 401)]
    {
        let mut headers = forwarded(&world, &kari).await?;
        headers.extend(
            kari.authorize("POST", ACTIVITIES.replace("https", asked).parse()?).await?.headers(),
        );
        headers.insert("x-forwarded-proto".into(), forwarded_as.into());
        assert_eq!(verify(&world, "GET", &headers).await?.status(), status);
    }
    assert_eq!(
        code(kari.authorize("GET", "ws://api.example.org".parse()?).await),
        "origin_not_allowed"
    );
    Ok(())
}
