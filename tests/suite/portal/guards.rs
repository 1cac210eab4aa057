//! Who gets into the portal, and what a browser is kept safe from.

use base64::prelude::{BASE64_STANDARD, Engine};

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
    ("GET /admin/language/{tag}", Anyone),
    ("GET /", Anyone),
    ("GET /admin/", Anyone),
    ("GET /account", Anyone),
    ("GET /account/", Anyone),
    ("GET /start", Anyone),
    ("GET /admin/security", AnyAdmin),
    ("POST /admin/security", AnyAdmin),
    ("POST /admin/security/challenge", AnyAdmin),
    ("POST /admin/security/codes", AnyAdmin),
    ("POST /admin/switch", AnyAdmin),
    ("GET /admin", Insiders),
    ("GET /admin/members", Insiders),
    ("GET /admin/members/{id}", Insiders),
    ("POST /admin/members/{id}", Insiders),
    ("GET /admin/export", Insiders),
    ("GET /admin/grants", Admins),
    ("POST /admin/export", Insiders),
    ("GET /admin/bulk", Insiders),
    ("POST /admin/bulk", Insiders),
    ("GET /admin/send-invitations", Insiders),
    ("POST /admin/send-invitations", Insiders),
    ("GET /admin/previews/{id}", Insiders),
    ("GET /admin/lists/{id}", Insiders),
    ("GET /admin/plans/{id}", Insiders),
    ("POST /admin/plans/{id}", Insiders),
    ("GET /admin/import/{id}", Insiders),
    ("POST /admin/import/{id}", Insiders),
    ("GET /admin/lines-to-mend/{id}", Insiders),
    ("GET /admin/report", Insiders),
    ("GET /admin/unit-search", Admins),
    ("GET /admin/units/{id}", Admins),
    ("POST /admin/units/{id}", Admins),
    ("GET /admin/audit", Insiders),
    ("GET /admin/invitations", Admins),
    ("POST /admin/invitations", Admins),
    ("GET /admin/import", Insiders),
    ("POST /admin/import", Insiders),
    ("GET /admin/units", Admins),
    ("POST /admin/units", Admins),
    ("GET /admin/agreement", Admins),
    ("POST /admin/agreement", Admins),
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
    let unit = world.association("Bergen").await?.to_string();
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
                let path = path
                    .replace("units/{id}", &format!("units/{unit}"))
                    .replace("{id}", &id)
                    .replace("{intent}", "admin")
                    .replace("{tag}", "en")
                    .replace("bulk", "bulk?all=yes")
                    .replace("unit-search", "unit-search?search=a");
                // No plan or preview has this id, which is told only to those who are let in.
                let is_about_a_record =
                    route.contains("members/{id}") || route.contains("units/{id}");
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
                let is_missing = seen.status == 404 && is_about_a_record;
                let may = match (open, name) {
                    (Anyone, _) | (GlobalAdmins | AnyAdmin | Admins, "support") => true,
                    (Insiders, "support") => has_grant,
                    (GlobalAdmins, _) => false,
                    // They are in their own organisation, whatever they have asked for.
                    (_, "other-admin") => {
                        !is_about_a_record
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
    assert_eq!(world.stored("SELECT COUNT(*) FROM units").await?, "0");

    let support = Browser::signed_in(&world, "support").await?;
    let switch =
        async |to: Uuid| support.post("/admin/switch", &[("organization", &to.to_string())]).await;
    switch(world.organization()).await?;
    let old_tab = support.open("/admin/units").await?;
    switch(world.other_organization()).await?;
    support.press(&old_tab, "Add", &[("name", "Bergen")]).await?.says("another organisation");
    assert_eq!(world.stored("SELECT COUNT(*) FROM units").await?, "0");
    support.press(&old_tab, "Sign out", &[]).await?.says("You are signed out");
    assert_eq!(support.get("/admin/organizations").await?.location, "/admin/sign-in");
    assert_eq!(ingrid.send(add(&own)).await?.status, 303);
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
    let ready = ask("export", "").await?;
    let file =
        BASE64_STANDARD.decode(ready.says("Your data is ready").between("json;base64,", '"'))?;
    assert_eq!(serde_json::from_slice::<Value>(&file)?["user"]["first_name"], "Kari");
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
    assert!(on_her_page("invite_back").await?.html.contains("already in use"));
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
        !["switch", "{tag}", "sign-out", "unit-search"].iter().any(|it| route.ends_with(it))
    }) {
        let (method, path) = route.split_once(' ').unwrap();
        let path = path.replace("units/{id}", &format!("units/{unit}"));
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
    // The path that the app claims would take a phone's browser to the app.
    let at_vipps =
        Browser::new(&world).post("/admin/sign-in", &[("provider", "vipps")]).await?.location;
    assert!(at_vipps.contains("%2Fv1%2Fvisits%2Fvipps%2Fbrowser-callback"));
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
