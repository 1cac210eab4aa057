//! Every form, posted from a page that is out of date, and posted twice.

use std::collections::BTreeSet;

use crate::prelude::*;

/// What a second admin does while the page is open.
#[derive(Clone, Copy)]
enum Meanwhile {
    /// The form is about no record, so nothing can be overwritten.
    Nothing,
    Edits(&'static str),
    RenamesUnit,
    ChangesSettings,
    Grants,
    HoldsAccount,
    /// The same form from a second page.
    DoesTheSame,
}

use Meanwhile::*;

/// What is done on the way to the form. The last is its button.
#[derive(Clone, Copy)]
enum Do {
    Open(&'static str),
    Member(&'static str),
    Upload(&'static str),
    Follow(&'static str),
    Press(&'static str, &'static [(&'static str, &'static str)]),
}

use Do::*;

const YES: Do = Press("Yes, do it", &[]);
const BERGEN: [Do; 2] = [Open("/admin/units"), Follow("Bergen")];
const OLA: &[(&str, &str)] =
    &[("first_name", "Ola"), ("last_name", "Ny"), ("email", "ola@example.org")];
const ROSTER: &str =
    "E-post;Fornavn;Etternavn;Mobil\ninvited@example.org;invited;Hansen;41234567\n";

/// Its route, who posts it, what makes it out of date, and the way to it.
type Case = (&'static str, &'static str, Meanwhile, Vec<Do>);

fn on_member(name: &'static str, step: &'static str, fields: &'static [(&str, &str)]) -> Case {
    (
        "/admin/members/{id}",
        "admin",
        Edits(name),
        vec![Member(name), Follow(step), Press(step, fields)],
    )
}

fn on_former(step: &'static str) -> Case {
    let way = vec![
        Open("/admin/members?status=deactivated"),
        Follow("former"),
        Follow(step),
        Press(step, &[]),
    ];
    ("/admin/members/{id}", "admin", DoesTheSame, way)
}

fn on_unit(steps: &[Do]) -> Case {
    ("/admin/units/{id}", "admin", RenamesUnit, [&BERGEN, steps].concat())
}

fn member_cases() -> Vec<Case> {
    let asked = |name, way: &[Do]| {
        ("/admin/members/{id}", "admin", Edits(name), [&[Member(name)], way, &[YES]].concat())
    };
    let bulk = [Open("/admin/bulk?all=yes&search=Kari&change=pause"), Press("Preview", &[]), YES];
    vec![
        on_member("mentor", "Change role", &[("associations_search", "Bergen")]),
        asked("mentor", &[Follow("Change role"), Press("Change role", &[("role", "org_admin")])]),
        on_member("mentor", "Correct the details", &[("member_number", "7")]),
        on_member("mentor", "Pause", &[]),
        on_member("paused", "Change the pause", &[("until", "2099-01-01")]),
        on_member("paused", "End the pause", &[]),
        on_member("mentor", "Set the certificate", &[("until", "2099-01-01")]),
        asked(
            "mentor",
            &[
                Follow("Set the certificate"),
                Press("Set the certificate", &[("until", "2001-01-01")]),
            ],
        ),
        on_member("mentor", "Change the email", &[("email", "ny@example.org")]),
        on_member("mentor", "Mail how", &[]),
        (
            "/admin/members/{id}",
            "admin",
            Edits("paused"),
            vec![Member("paused"), Follow("Sign out"), Press("Sign the phone", &[])],
        ),
        on_member("mentor", "Put on hold", &[]),
        on_member("held", "Lift the hold", &[]),
        on_member("mentor", "Deactivate", &[]),
        on_member("invited", "Send the invitation again", &[]),
        on_former("Invite back"),
        on_former("Erase the record"),
        ("/admin/plans/{id}", "admin", Edits("mentor"), bulk.to_vec()),
        (
            "/admin/import/{id}",
            "admin",
            Edits("invited"),
            vec![Upload(ROSTER), Press("Import", &[])],
        ),
        (
            "/admin/invitations",
            "admin",
            DoesTheSame,
            vec![Open("/admin/invitations"), Press("Send the", OLA)],
        ),
    ]
}

fn other_cases() -> Vec<Case> {
    const GRANT: &[(&str, &str)] = &[("email", "support@example.org"), ("until", "2099-01-01")];
    const NEW: &[(&str, &str)] = &[
        ("name", "Ny"),
        ("first_name", "Liv"),
        ("last_name", "Moen"),
        ("email", "liv@example.org"),
    ];
    const HOLD: &[(&str, &str)] = &[("email", "mentor@example.org"), ("reason", "Misbruk")];
    vec![
        (
            "/admin/units",
            "admin",
            DoesTheSame,
            vec![Open("/admin/units"), Press("Add", &[("name", "Os")])],
        ),
        on_unit(&[Follow("Rename"), Press("Save", &[("name", "Bjørgvin")])]),
        on_unit(&[Follow("Move"), Press("Preview", &[("region_search", "Vest")]), YES]),
        on_unit(&[Follow("Merge"), Press("Preview", &[("into_search", "Voss")]), YES]),
        on_unit(&[Follow("Close"), Press("Preview", &[]), YES]),
        (
            "/admin/settings",
            "admin",
            ChangesSettings,
            vec![Open("/admin/settings"), Press("Save", &[("nda_version", "3")])],
        ),
        (
            "/admin/agreement",
            "admin",
            ChangesSettings,
            vec![Open("/admin/agreement"), Press("Publish", &[("text", "Jeg lover.")]), YES],
        ),
        (
            "/admin/grants",
            "admin",
            Grants,
            vec![Open("/admin/settings"), Press("Grant access", GRANT)],
        ),
        (
            "/admin/organizations",
            "support",
            DoesTheSame,
            vec![Open("/admin/organizations"), Press("Create", NEW)],
        ),
        (
            "/admin/holds",
            "support",
            HoldsAccount,
            vec![Open("/admin/holds"), Press("Hold the account", HOLD), YES],
        ),
        (
            "/admin/holds",
            "support",
            DoesTheSame,
            vec![Open("/admin/holds"), Press("Lift the hold", &[]), YES],
        ),
        (
            "/admin/security",
            "admin",
            DoesTheSame,
            vec![Open("/admin/security"), Press("Sign out Meander", &[]), YES],
        ),
        (
            "/admin/forgotten",
            "admin",
            Nothing,
            vec![Open("/admin/forgotten"), Press("Send me", &[("email", "held@example.org")])],
        ),
    ]
}

/// These change no record. They preview, download, or begin or end a session.
const HARMLESS: [(&str, &str); 6] = [
    ("/admin/bulk", "/admin/bulk?all=yes&change=pause"),
    ("/admin/send-invitations", "/admin/send-invitations"),
    ("/admin/import", "/admin/import"),
    ("/admin/export", "/admin/import"),
    ("/admin/switch", "/admin"),
    ("/admin/sign-out", "/admin"),
];

/// The tests of `signing_in` post these twice. A challenge is asked for by script, and each is a new one.
const ELSEWHERE: [&str; 4] = [
    "/admin/sign-in",
    "/admin/security/codes",
    "/admin/sign-in/challenge",
    "/admin/security/challenge",
];

#[test]
fn the_cases_have_every_form() {
    let cases = member_cases().into_iter().chain(other_cases()).map(|it| it.0);
    let listed = BTreeSet::from_iter(cases.chain(HARMLESS.map(|it| it.0)).chain(ELSEWHERE));
    let routes = meander_server::portal_routes();
    assert_eq!(listed, routes.iter().filter_map(|it| it.strip_prefix("POST ")).collect());
}

async fn scene() -> TestResult<World> {
    let world = World::start().await?;
    world.admin("POST", "/units", json!({ "name": "Vest", "kind": "region" })).await?;
    for name in ["Bergen", "Voss"] {
        world.association(name).await?;
    }
    world.invite("invited", json!({})).await?;
    for (name, step) in [("paused", "/pause"), ("held", "/suspend"), ("former", "/deactivate")] {
        world.joined(name, json!({})).await?;
        world.admin_on("POST", step, name, json!({ "confirm": true })).await?;
    }
    hold_account(&world, "outsider").await?;
    world.signed_in("admin").await?;
    Ok(world)
}

async fn hold_account(world: &World, name: &str) -> TestResult {
    let (support, path) = (
        world.signed_in_on(Surface::Admin, "support").await?,
        format!("/v1/organizations/{}/suspend", Uuid::nil()),
    );
    support.api("POST", &path, json!({ "email": format!("{name}@example.org") })).await?;
    Ok(())
}

async fn reach(browser: &Browser<'_>, way: &[Do]) -> TestResult<Filled> {
    let mut page = browser.open("/admin").await?;
    let (Press(button, fields), before) = way.split_last().unwrap() else {
        panic!("a way ends with a button")
    };
    for step in before {
        page = match *step {
            Open(path) => browser.open(path).await?,
            Member(name) => browser.member(&format!("{name}@")).await?,
            Upload(file) => browser.preview(file).await?,
            Follow(link) => browser.follow(&page, link).await?,
            Press(button, fields) => browser.press(&page, button, fields).await?,
        };
    }
    Ok(page.form(button).with(fields))
}

/// All that a form can change or send.
async fn state(world: &World) -> TestResult<Vec<Vec<Vec<String>>>> {
    world.run_jobs().await?;
    let mut all = vec![vec![vec![Mail::all_in(&world.config.data.join("mail")).len().to_string()]]];
    for rows in ["organizations", "units", "memberships", "role_assignments", "support_grants"] {
        all.push(world.database.query(&format!("SELECT * FROM {rows} ORDER BY 1, 2")).await?);
    }
    let entries = "SELECT COUNT(*) FROM audit_log
        WHERE action NOT IN ('roster.imported', 'roster.exported') AND action NOT LIKE 'session.%'";
    all.push(world.database.query(entries).await?);
    Ok(all)
}

async fn interfere(world: &World, (_, who, meanwhile, way): &Case) -> TestResult {
    match *meanwhile {
        Nothing => {}
        Edits(name) => {
            drop(world.admin_on("PUT", "/metadata", name, json!({ "metadata": { "a": 1 } })).await?)
        }
        RenamesUnit => {
            let id = world.stored("SELECT id FROM units WHERE name = 'Bergen'").await?;
            world
                .admin("PATCH", &format!("/units/{id}"), json!({ "name": "Bergen sentrum" }))
                .await?;
        }
        ChangesSettings => drop(
            world
                .admin("PATCH", "", json!({ "settings": { "coordinators_may_invite": true } }))
                .await?,
        ),
        Grants => drop(
            world
                .admin_on("PUT", "/support-grant", "support", json!({ "until": world.now() + DAY }))
                .await?,
        ),
        HoldsAccount => hold_account(world, "mentor").await?,
        DoesTheSame => {
            let second = Browser::signed_in(world, who).await?;
            second.send_form(&reach(&second, way).await?).await?;
        }
    }
    Ok(())
}

async fn check(cases: Vec<Case>) -> TestResult {
    for (number, case) in cases.iter().enumerate() {
        let (route, who, meanwhile, way) = case;
        let mut world = scene().await?;
        if !matches!(meanwhile, Nothing) {
            let browser = Browser::signed_in(&world, who).await?;
            let left_open = reach(&browser, way).await?;
            interfere(&world, case).await?;
            let theirs = state(&world).await?;
            let page = browser.onward(browser.send_form(&left_open).await?).await?;
            let is_told = page.status >= 400
                || ["Passed over", "invited already"].iter().any(|it| page.text().contains(it));
            assert!(is_told && page.status < 500, "case {number}, {route}: {}", page.text());
            assert!(state(&world).await? == theirs, "case {number}, {route} overwrote a change");
        }
        if matches!(meanwhile, DoesTheSame | HoldsAccount) {
            world = scene().await?;
        }
        let browser = Browser::signed_in(&world, who).await?;
        let (form, before) = (reach(&browser, way).await?, state(&world).await?);
        assert!(
            form.action.starts_with(route.trim_end_matches("{id}")),
            "case {number}: {}",
            form.action
        );
        let (first, second) = tokio::try_join!(browser.send_form(&form), browser.send_form(&form))?;
        let once = state(&world).await?;
        assert!(
            first.status < 400 && once != before,
            "case {number}, {route} did nothing: {}",
            first.text()
        );
        assert_eq!(
            (&second, &browser.send_form(&form).await?),
            (&first, &first),
            "case {number}, {route}"
        );
        assert!(state(&world).await? == once, "case {number}, {route} was done twice");
    }
    Ok(())
}

#[tokio::test]
async fn no_form_about_members_overwrites_a_change_or_is_done_twice() -> TestResult {
    check(member_cases()).await
}

#[tokio::test]
async fn no_other_form_overwrites_a_change_or_is_done_twice() -> TestResult {
    check(other_cases()).await
}

#[tokio::test]
async fn a_form_that_only_shows_something_changes_nothing_however_often_it_is_posted() -> TestResult
{
    let world = scene().await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let before = state(&world).await?;
    for (route, page) in HARMLESS {
        ingrid.open(page).await?;
        for _ in 0..2 {
            let seen = match route {
                "/admin/import" => ingrid.upload(route, ROSTER).await?,
                _ => ingrid.post(route, &[("all", "yes"), ("change", "pause")]).await?,
            };
            assert!(seen.status < 400, "{route}: {}", seen.text());
        }
    }
    assert!(state(&world).await? == before);
    Ok(())
}
