//! The admin portal: who gets in, and what a browser is kept safe from.

use crate::prelude::*;

/// Who gets past a page's question of who is asking.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Open {
    Anyone,
    AnyAdmin,
    Admins,
    Insiders,
    OwnAdmins,
    GlobalAdmins,
}

use Open::*;

const TABLE: &[(&str, Open)] = &[
    ("GET /admin/sign-in", Anyone),
    ("POST /admin/sign-in", Anyone),
    ("POST /admin/sign-in/challenge", Anyone),
    ("GET /admin/returned/{intent}", Anyone),
    ("GET /admin/forgotten", Anyone),
    ("POST /admin/forgotten", Anyone),
    ("POST /admin/language", Anyone),
    ("GET /account", Anyone),
    ("GET /admin/security", AnyAdmin),
    ("POST /admin/security", AnyAdmin),
    ("POST /admin/security/challenge", AnyAdmin),
    ("POST /admin/security/codes", AnyAdmin),
    ("POST /admin/switch", AnyAdmin),
    ("GET /admin", Insiders),
    ("GET /admin/members", Insiders),
    ("GET /admin/members/{id}", Insiders),
    ("POST /admin/members/{id}", Insiders),
    ("POST /admin/export", Insiders),
    ("GET /admin/audit", Insiders),
    ("GET /admin/invitations", Admins),
    ("POST /admin/invitations", Admins),
    ("GET /admin/import", Insiders),
    ("POST /admin/import", Insiders),
    ("GET /admin/units", Admins),
    ("POST /admin/units", Admins),
    ("GET /admin/settings", Admins),
    ("POST /admin/settings", Admins),
    ("POST /admin/grants", OwnAdmins),
    ("GET /admin/organizations", GlobalAdmins),
    ("POST /admin/organizations", GlobalAdmins),
    ("GET /admin/holds", GlobalAdmins),
    ("POST /admin/holds", GlobalAdmins),
    ("POST /admin/sign-out", Anyone),
];

async fn membership(world: &World, name: &str) -> TestResult<String> {
    world
        .stored(&format!(
            "SELECT id FROM memberships WHERE user_id = '{}'",
            world.sample.accounts[name].id
        ))
        .await
}

#[test]
fn the_table_names_every_page_and_form() {
    let served: std::collections::BTreeSet<_> =
        meander_server::portal_routes().into_iter().collect();
    assert_eq!(served, TABLE.iter().map(|(route, _)| route.to_string()).collect());
}

#[tokio::test]
async fn every_page_and_form_lets_in_exactly_those_that_the_table_says() -> TestResult {
    let world = World::start().await?;
    world.other_admin("GET", "", Value::Null).await?;
    let (id, organization) =
        (membership(&world, "mentor").await?, world.organization().to_string());
    for has_grant in [false, true] {
        world
            .admin_on(
                "PUT",
                "/support-grant",
                "support",
                json!({ "until": has_grant.then(|| world.now() + DAY) }),
            )
            .await?;
        for name in ["nobody", "mentor", "coordinator", "admin", "other-admin", "support"] {
            let browser = Browser::signed_in(&world, name).await?;
            browser.post("/admin/switch", &[("organization", &organization)]).await?;
            for (route, open) in TABLE {
                let (method, path) = route.split_once(' ').unwrap();
                let path = path.replace("{id}", &id).replace("{intent}", "admin");
                let fields = [
                    ("organization", organization.as_str()),
                    ("step", "resume"),
                    ("email", "not an address"),
                ];
                let seen = if method == "GET" {
                    browser.get(&path).await?
                } else {
                    browser.post(&path, &fields).await?
                };
                let is_sent_out = seen.location == "/admin/sign-in" && *open != Anyone;
                let is_missing = seen.status == 404 && *open != GlobalAdmins;
                let may = match (open, name) {
                    (Anyone, _) | (GlobalAdmins | AnyAdmin | Admins, "support") => true,
                    (Insiders, "support") => has_grant,
                    (GlobalAdmins, _) => false,
                    // They are in their own organisation, whatever they have asked for.
                    (_, "other-admin") => {
                        !route.contains("{id}")
                            && !seen.html.contains("Fjordvenner")
                            && !seen.html.contains("Nordmann")
                    }
                    _ => name == "admin",
                };
                assert!(seen.status < 500);
                assert_eq!(
                    !is_sent_out && !is_missing && seen.status != 403,
                    may,
                    "{route} as {name}, grant: {has_grant}"
                );
            }
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_form_from_another_site_or_for_another_organisation_does_nothing() -> TestResult {
    let world = World::start().await?;
    let (ingrid, stranger) = (Browser::signed_in(&world, "admin").await?, Browser::new(&world));
    let (own, foreign) = (ingrid.token().await?, stranger.token().await?);
    let add = |token: &str| {
        world.http.post(world.url("/admin/units")).form(&[("name", "Bergen"), ("token", token)])
    };
    for request in [add(""), add(&foreign), add(&own).header("sec-fetch-site", "same-site")] {
        assert_eq!(ingrid.send(request).await?.status, 403);
    }
    ingrid.post("/admin/switch", &[("organization", &world.organization().to_string())]).await?;
    assert_eq!(
        (
            ingrid.send(add(&own)).await?.status,
            world.stored("SELECT COUNT(*) FROM units").await?.as_str()
        ),
        (403, "0")
    );
    assert_eq!(ingrid.send(add(&ingrid.token().await?)).await?.status, 303);
    Ok(())
}

#[tokio::test]
async fn a_session_idles_out_is_listed_with_the_devices_and_is_no_use_without_its_browser()
-> TestResult {
    let world = World::start().await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    for _ in 0..3 {
        world.advance(29 * MINUTE);
        assert_eq!(ingrid.get("/admin").await?.status, 200);
    }
    let thief = Browser::new(&world);
    thief
        .cookies
        .lock()
        .insert("meander_session".to_owned(), ingrid.cookies.lock()["meander_session"].clone());
    assert_eq!(thief.get("/admin").await?.location, "/admin/sign-in");
    world.advance(30 * MINUTE);
    assert_eq!(ingrid.get("/admin").await?.location, "/admin/sign-in");

    world.run_jobs().await?;
    let (ingrid, phone) =
        (Browser::signed_in(&world, "admin").await?, world.signed_in("admin").await?);
    let devices = phone.devices().await?;
    assert_eq!(
        devices.iter().map(|it| it.name.as_str()).collect::<Vec<_>>(),
        ["Portal", "Meander"]
    );
    phone.revoke_device(devices[0].id).await?;
    assert_eq!(ingrid.get("/admin").await?.location, "/admin/sign-in");
    Ok(())
}

#[tokio::test]
async fn a_mentor_is_turned_away_but_can_export_and_erase_their_own_account() -> TestResult {
    let world = World::start().await?;
    let kari = Browser::new(&world);
    let ask = async |intent, confirm| {
        kari.post(
            "/admin/sign-in",
            &[
                ("email", "mentor@example.org"),
                ("password", world.password_of("mentor")),
                ("intent", intent),
                ("confirm", confirm),
            ],
        )
        .await
    };
    assert!(ask("admin", "").await?.html.contains("This is not for you"));
    assert_eq!(
        serde_json::from_str::<Value>(&ask("export", "").await?.html)?["user"]["first_name"],
        "Kari"
    );
    assert_eq!(world.stored("SELECT COUNT(*) FROM sessions WHERE ended_at IS NULL").await?, "0");
    assert_eq!((ask("erase", "").await?.status, ask("erase", "yes").await?.status), (422, 200));
    assert!(!world.database.dump().await?.contains("Nordmann"));
    Ok(())
}

#[tokio::test]
async fn a_step_on_a_former_members_page_never_reaches_the_successor_to_her_mailbox() -> TestResult
{
    let world = World::start().await?;
    let hers = format!("/admin/members/{}", membership(&world, "mentor").await?);
    world.deactivate("mentor").await?;
    world.advance(MINUTE);
    world.joined("mentor", json!({ "first_name": "Per" })).await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let on_her_page = async |step| ingrid.post(&hers, &[("step", step), ("confirm", "yes")]).await;

    world.admin_on("POST", "/suspend", "mentor", json!({})).await?;
    assert!(on_her_page("reinstate").await?.html.contains("already in use"));
    assert_eq!(world.user("mentor", "status").await?, "suspended");

    world.deactivate("mentor").await?;
    on_her_page("erase").await?;
    let members = world.admin("GET", "/members", Value::Null).await?.to_string();
    assert!(members.contains("Per") && !members.contains("Kari"), "{members}");
    Ok(())
}

#[tokio::test]
async fn markup_in_any_field_is_shown_as_text_on_every_page() -> TestResult {
    let world = World::start().await?;
    let markup = r#""><i>x</i>"#;
    let support = Browser::signed_in(&world, "support").await?;
    world
        .signed_in_on(Surface::Admin, "support")
        .await?
        .api(
            "PATCH",
            &format!("/v1/organizations/{}", world.organization()),
            json!({ "name": markup }),
        )
        .await?;
    let unit = world.association(markup).await?;
    world.place("mentor", json!({ "associations": [unit] })).await?;
    let kari = world.phone_with(|options| options.device_name = markup.to_owned()).await?;
    world.sign_in(&kari, "mentor").await?;
    kari.update_profile(ProfileEdit::default().first_name(markup).last_name(markup)).await?;
    kari.sync().await?;
    world.admin_on("POST", "/pause", "mentor", json!({ "reason": markup })).await?;

    let (ingrid, id) =
        (Browser::signed_in(&world, "admin").await?, membership(&world, "mentor").await?);
    let names = ["email", "search", "name", "first_name", "reason", "time_zone", "code", "since"];
    let fields: Vec<_> =
        names.map(|name| (name, markup)).into_iter().chain([("step", "deactivate")]).collect();
    let mut shown = 0;
    for (route, open) in TABLE.iter().filter(|(route, _)| {
        !["switch", "language", "sign-out"].iter().any(|it| route.ends_with(it))
    }) {
        let (method, path) = route.split_once(' ').unwrap();
        let (path, browser) =
            (path.replace("{id}", &id), if *open == GlobalAdmins { &support } else { &ingrid });
        let query = Url::parse_with_params("http://x", &fields[1..])?;
        let seen = if method == "GET" {
            browser.get(&format!("{path}?{}", query.query().unwrap())).await?
        } else {
            browser.post(&path, &fields).await?
        };
        assert!(!seen.html.contains("<i>"), "{route}");
        shown += usize::from(seen.html.contains("&lt;i&gt;x"));
    }
    assert!(shown > 18, "{shown}");
    Ok(())
}

#[tokio::test]
async fn members_are_paged_in_norwegian_order_and_found_as_typed() -> TestResult {
    let world = World::start_with(130, |_| {}).await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let (mut names, mut path) = (Vec::new(), "/admin/members".to_owned());
    loop {
        let page = ingrid.get(&path).await?;
        names.extend(
            page.html
                .split(r#"<a href="/admin/members/"#)
                .skip(1)
                .map(|it| it.split(['>', '<']).nth(1).unwrap().to_owned()),
        );
        if !page.html.contains("Next page") {
            break;
        }
        path = format!("/admin/members?after={}", page.between(r#"name="after" value=""#, '"'));
    }
    let on_a_phone = world.signed_in("coordinator").await?.roster().await?;
    assert_eq!(names, on_a_phone.iter().map(Member::display_name).collect::<Vec<_>>());
    for (query, count) in
        [("search=odegaard", 10), ("search=%25", 0), ("role=coordinator", 1), ("status=paused", 0)]
    {
        assert_eq!(
            ingrid
                .get(&format!("/admin/members?{query}"))
                .await?
                .html
                .matches(r#"scope="row""#)
                .count(),
            count,
            "{query}"
        );
    }
    Ok(())
}

#[tokio::test]
async fn an_import_that_is_accepted_but_not_done_is_shown_as_under_way_and_arrives() -> TestResult {
    let world = World::start().await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let file = "E-post;Fornavn;Etternavn\nola@example.org;Ola;Sen\ngro@example.org;Gro;Sen\n";
    let preview = ingrid.upload("/admin/import", file).await?;
    let confirmation =
        [("upload", preview.between(r#"name="upload" value=""#, '"')), ("confirm", "yes")];

    world.database.fail_at_second("Sen").await?;
    let seen = ingrid.post("/admin/import", &confirmation).await?;
    assert!(seen.status == 200 && seen.html.contains("The import is under way"), "{seen:?}");

    world.database.mend().await?;
    world.run_jobs().await?;
    let members = ingrid.get("/admin/members?search=Sen").await?.html;
    assert!(members.contains("Ola Sen") && members.contains("Gro Sen"));
    Ok(())
}

/// RFC 6238, written out, so that the server's library is checked by something else.
#[tokio::test]
async fn a_required_second_factor_holds_for_the_portal_and_the_command_alike() -> TestResult {
    let world = World::start().await?;
    world.require_second_factor().await?;
    assert_eq!(
        rule(world.admin("GET", "/members", Value::Null).await),
        Some(Rule::SecondFactorRequired)
    );
    let command = world.signed_in_on(Surface::Admin, "admin").await?;
    let enrolment = command.api("POST", "/v1/me/code-enrolments", Value::Null).await?;
    let first = one_time_code(&enrolment["secret"], world.now());
    let recovery = command
        .api("POST", "/v1/me/second-factor", json!({ "code": first, "enrolment": enrolment["id"] }))
        .await?["recovery_codes"][0]
        .take();
    command
        .api("GET", &format!("/v1/organizations/{}/members", world.organization()), Value::Null)
        .await?;

    let thief = world.signed_in("admin").await?;
    assert_eq!(
        rule(thief.api("POST", "/v1/me/code-enrolments", Value::Null).await),
        Some(Rule::SecondFactorRequired)
    );
    world.advance(MINUTE);
    let next = one_time_code(&enrolment["secret"], world.now());
    let recovery = recovery.as_str().unwrap().to_uppercase();
    for (code, is_right) in [
        (&first, false),
        (&format!("{} {}", &next[..3], &next[3..]), true),
        (&next, false),
        (&recovery, true),
        (&recovery, false),
    ] {
        let ingrid = Browser::signed_in(&world, "admin").await?;
        assert_eq!(ingrid.get("/admin/members").await?.location, "/admin/security?needed=1");
        ingrid.post("/admin/security", &[("code", code)]).await?;
        assert_eq!(ingrid.get("/admin/members").await?.status == 200, is_right, "{code}");
    }
    let guess = async || thief.api("POST", "/v1/me/second-factor", json!({ "code": "x" })).await;
    for _ in 0..9 {
        assert_eq!(rule(guess().await), Some(Rule::SecondFactorValid));
    }
    assert_eq!(code(guess().await), "too_many_attempts");

    world
        .signed_in_on(Surface::Admin, "support")
        .await?
        .api("POST", "/v1/second-factor-resets", json!({ "email": "admin@example.org" }))
        .await?;
    thief.api("POST", "/v1/me/code-enrolments", Value::Null).await?;
    Ok(())
}

#[tokio::test]
async fn bankid_is_a_second_factor_and_vipps_is_not() -> TestResult {
    let provider = Provider::start().await;
    let world = World::start_with(0, |config| provider.serve(config)).await?;
    let phone = world.signed_in("admin").await?;
    let follow = async |mut url: String, until: &str| -> TestResult<String> {
        while !url.contains(until) || url.contains("authorize") {
            url = world.http.get(url).send().await?.headers()["location"].to_str()?.to_owned();
        }
        Ok(url)
    };
    for method in [SignInMethod::Vipps, SignInMethod::Bankid] {
        let mut request = ProviderRequest::new(method, "http://127.0.0.1/back".parse()?);
        request.links_to_account = true;
        phone
            .finish_provider_sign_in(
                follow(phone.begin_provider_sign_in(request).await?.into(), "/back")
                    .await?
                    .parse()?,
            )
            .await?;
    }
    world.require_second_factor().await?;
    for (method, status) in [("vipps", 303), ("bankid", 200)] {
        let ingrid = Browser::new(&world);
        let returned = follow(
            ingrid.post("/admin/sign-in", &[("provider", method)]).await?.location,
            "/admin/returned",
        )
        .await?;
        assert_eq!(Browser::new(&world).get(&returned).await?.status, 422);
        assert_eq!(
            ingrid.get(&returned.replace("returned/admin", "returned/erase")).await?.status,
            422
        );
        assert_eq!(
            (ingrid.get(&returned).await?.location.as_str(), ingrid.get("/admin").await?.status),
            ("/admin", status)
        );
    }
    Ok(())
}

#[tokio::test]
#[ignore = "needs Chromium, Node, and `npm ci` in tests/interop"]
async fn every_task_works_in_chromium_and_no_page_breaks_wcag() -> TestResult {
    let world = World::start_with(60, |config| {
        config.public_url.as_mut().unwrap().set_host(Some("localhost")).unwrap();
        config.apps.passkey_domain = Some("localhost".to_owned());
    });
    let world = world.await?;
    let kari = world.signed_in("mentor").await?;
    let invitation =
        world.invite("hilde", json!({ "first_name": "Hilde", "role": "org_admin" })).await?;
    let given = json!({
        "server": world.url("/"), "password": world.sample.password, "invitation": invitation,
        "now": world.now().seconds(), "folder": world.folder.path(),
    });
    let mut node = tokio::process::Command::new("node");
    let ran = node
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/interop"))
        .args(["portal.js", &given.to_string()])
        .status()
        .await?;
    assert!(ran.success());
    assert_eq!(code(kari.sync().await), "session_ended");
    Ok(())
}
