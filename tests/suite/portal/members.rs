//! An admin's daily work with members.

use crate::prelude::*;

#[tokio::test]
async fn members_are_paged_in_norwegian_order_and_found_as_typed() -> TestResult {
    let world = World::start_with(130, |_| {}).await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let mut page = ingrid.open("/admin/members").await?;
    let mut names = page.says("Members: 133.").texts("tbody a");
    while page.text().contains("Next page") {
        page = ingrid.follow(&page, "Next page").await?;
        names.extend(page.texts("tbody a"));
    }
    let torstein = world.signed_in("coordinator").await?;
    assert_eq!(
        names,
        torstein.roster().await?.iter().map(Member::display_name).collect::<Vec<_>>()
    );

    world
        .joined(
            "anne",
            json!({ "first_name": "Anne Marie", "last_name": "Li", "phone": "90001234" }),
        )
        .await?;
    torstein.sync().await?;
    for (typed, count) in [
        ("odegaard", 10),
        ("%", 0),
        ("0047 90001234", 1),
        ("(+47) 90001234", 1),
        ("9000-1234", 1),
        ("Anne-Marie", 1),
    ] {
        let on_the_page =
            ingrid.press(&page, "Show", &[("search", typed)]).await?.texts("tbody a").len();
        let on_the_phone =
            torstein.members(MemberQuery::default().search(typed)).await?.members.len();
        assert_eq!((on_the_page, on_the_phone), (count, count), "{typed}");
    }
    world.deactivate("anne").await?;
    let nobody = ingrid.open("/admin/members?search=Marie").await?;
    ingrid.follow(nobody.says("Nobody matches"), "Former members").await?.says("Anne Marie Li");
    Ok(())
}

#[tokio::test]
async fn each_filter_finds_those_that_it_names() -> TestResult {
    let world = World::start_in(0, 18, |_| {}).await?;
    let region: Uuid = world.stored("SELECT id FROM units WHERE name = 'Oslo'").await?.parse()?;
    world.place("coordinator", json!({ "scope": [region] })).await?;
    world.admin("PATCH", "", json!({ "settings": { "nda_version": 1 } })).await?;
    world.joined("ola", json!({})).await?;
    world.admin_on("POST", "/suspend", "ola", json!({})).await?;
    world
        .admin_on("PUT", "/certificate", "mentor", json!({ "until": world.now() + 5 * DAY }))
        .await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    for (query, names) in [
        ("unit_search=oslo", "Torstein Solberg"),
        ("unit_search=agder", "Kari Nordmann"),
        ("status=held", "ola Hansen"),
        ("certificate=expiring", "Kari Nordmann"),
        ("certificate=none", "ola Hansen"),
        ("agreement=unsigned", "ola Hansen, Kari Nordmann"),
        ("agreement=signed", ""),
        ("last_use=never", "Kari Nordmann, Torstein Solberg"),
    ] {
        assert_eq!(
            ingrid.open(&format!("/admin/members?{query}")).await?.texts("tbody a").join(", "),
            names,
            "{query}"
        );
    }
    ingrid.open("/admin/members?role=coordinator").await?.says("leads Oslo (region)");
    Ok(())
}

#[tokio::test]
async fn a_unit_is_chosen_by_a_search_and_a_wider_role_is_asked_about() -> TestResult {
    let world = World::start_in(0, 144, |_| {}).await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let step =
        ingrid.follow(ingrid.member("Kari").await?.says("Almdal (Agder)"), "Change role").await?;
    let unclear = ingrid.press(&step, "Change role", &[("associations_search", "soldal")]).await?;
    assert_eq!((unclear.status, unclear.texts(".hits label").len()), (422, 9));
    let found =
        ingrid.press(&unclear, "Find", &[("associations_search", "soldal trøndelag")]).await?;
    assert_eq!(found.texts(".ticked label"), ["Almdal (Agder)", "Soldal (Trøndelag)"]);

    let asked = ingrid.press(&found, "Change role", &[("role", "coordinator")]).await?;
    let done =
        ingrid.press(asked.says("everyone whom they lead").says("are deleted"), "Yes", &[]).await?;
    done.says("Role: Peer mentor → Coordinator").says("Belongs to: Almdal (Agder) → ");
    let step = ingrid.follow(&done, "Change role").await?;
    let asked = ingrid
        .press(&step, "Change role", &[("role", "org_admin"), ("scope_search", "Agder/")])
        .await?;
    ingrid
        .press(asked.says("can appoint other admins"), "Yes", &[])
        .await?
        .says("Leads Agder (region)");
    Ok(())
}

#[tokio::test]
async fn a_bulk_change_is_previewed_and_logged_for_each_person() -> TestResult {
    let world = World::start_in(60, 9, |_| {}).await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let list = ingrid.open("/admin/members?unit_search=Agder").await?;
    ingrid.press(&list, "Continue", &[]).await?.says("Tick some members").says("Kari Nordmann");
    let step =
        ingrid.press(&list, "Continue", &[("all", "yes"), ("change", "certificate")]).await?;
    let preview =
        ingrid.press(step.says("Selected: 8."), "Preview", &[("day", "2001-01-15")]).await?;
    preview
        .says(": 15 Jan 2001")
        .says("People that it changes: 7.")
        .says("Only peer mentors have a certificate");
    assert_eq!(world.user("mentor", "status").await?, "active");

    ingrid.press(&preview, "Yes", &[]).await?.says("Changed: 7.");
    ingrid.member("Kari").await?.says("The certificate has expired").says("Ingrid Johansen");
    let entries = ingrid.open("/admin/audit").await?.texts("tbody tr");
    assert_eq!(entries.iter().filter(|it| it.contains("→ 15 Jan 2001")).count(), 7, "{entries:?}");

    let kari = ingrid.member("Kari").await?.place.replace("/admin/members/", "");
    let step = ingrid.press(&list, "Continue", &[("member", &kari), ("change", "export")]).await?;
    assert_eq!(ingrid.press(&step, "Download CSV", &[]).await?.html.lines().count(), 2);
    ingrid.open("/admin/audit").await?.says("exported a roster. Members: 1");
    Ok(())
}

#[tokio::test]
async fn whoever_is_stuck_is_helped_from_the_overview() -> TestResult {
    let world = World::start().await?;
    world.invite("olla", json!({ "first_name": "Ola" })).await?;
    world.advance(8 * DAY);
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let overview = ingrid.open("/admin").await?;
    overview.says("Lapsed invitations 1").says("People with no device 2").says("Total 4 3 1");

    let details = ingrid
        .follow(&ingrid.follow(&overview, "Ola Hansen").await?, "Correct the details")
        .await?;
    ingrid
        .press(&details, "Correct", &[("email", "ola@example.org"), ("phone", "412 34 567")])
        .await?
        .says("+4741234567");
    world.phone().await?.accept_invitation(&world.link_for("ola").await?, PASSWORD).await?;

    let preview =
        ingrid.press(&ingrid.follow(&overview, "Mail how").await?, "Preview", &[]).await?;
    ingrid.press(&preview, "Yes", &[]).await?;
    assert!(world.mail_for("mentor").await?[0].text.contains(world.url("/start").as_str()));
    ingrid.open("/start").await?.says("Get the app");
    Ok(())
}

#[tokio::test]
async fn a_page_reads_as_it_was_typed_and_offers_only_what_can_be_done() -> TestResult {
    let world = World::start().await?;
    for _ in 0..2 {
        world.signed_in("mentor").await?;
        world.advance(MINUTE);
    }
    let ingrid = Browser::signed_in(&world, "admin").await?;
    assert!(!ingrid.member("Ingrid").await?.text().contains("Put on hold"));
    let take = async |step: &str, fields: &[(&str, &str)]| {
        ingrid.press(&ingrid.follow(&ingrid.member("Kari").await?, step).await?, step, fields).await
    };
    take("Pause", &[("until", "2099-01-15"), ("reason", "Syk")])
        .await?
        .says("Paused through 15 Jan 2099")
        .says("An admin has");
    let kari = take("Change the pause", &[("until", "2099-02-01")]).await?;
    kari.says("15 Jan 2099 → 1 Feb 2099").says("Unsent work 0");
    let phones =
        Vec::from_iter(kari.texts("a").into_iter().filter(|it| it.starts_with("Sign out Meander")));
    assert!(phones.len() == 2 && phones[0] != phones[1], "{phones:?}");
    take("Set the certificate", &[("until", "2001-01-01")]).await?.says("Pause Kari Nordmann now?");
    take("Change the email", &[("email", "coordinator@example.org")]).await?.says("already in use");
    take("Change the email", &[("email", "outsider@example.org")]).await?.says("is not used yet");
    ingrid.post("/link/verify", &[("link", &world.link_for("outsider").await?)]).await?;
    ingrid.member("Kari").await?.says("is another account's");

    world.invite("ola", json!({})).await?;
    let ola = ingrid.member("ola@").await?;
    let withdrawn =
        ingrid.press(&ingrid.follow(&ola, "Deactivate").await?, "Deactivate", &[]).await?;
    ingrid.open(&ola.link("Deactivate")).await?.says("cannot be done now");
    ingrid
        .press(&ingrid.follow(&withdrawn, "Invite back").await?, "Invite back", &[])
        .await?
        .says("on its way");
    let again = [
        ("first_name", "ola"),
        ("last_name", "Hansen"),
        ("email", "ola@example.org"),
        ("locale", "en"),
    ];
    let asked = ingrid.press(&ingrid.open("/admin/invitations").await?, "Send the", &again).await?;
    ingrid.press(asked.says("invited already"), "Yes", &[]).await?;
    assert_eq!(world.mail_for("ola").await?.last().unwrap().subject, "Invitation to Fjordvenner");
    Ok(())
}

#[tokio::test]
async fn the_log_says_what_changed_and_is_searched_by_name() -> TestResult {
    let world = World::start().await?;
    let (bergen, voss) = (world.association("Bergen").await?, world.association("Voss").await?);
    for unit in [bergen, voss] {
        world.place("coordinator", json!({ "scope": [unit] })).await?;
    }
    world.admin("PATCH", "", json!({ "settings": { "nda_version": 2 } })).await?;
    world.admin("PATCH", &format!("/units/{voss}"), json!({ "name": "Vossa" })).await?;
    world.admin_on("POST", "/pause", "mentor", json!({})).await?;
    world.deactivate("mentor").await?;
    world.admin_on("POST", "/reinstate", "mentor", json!({})).await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let log = ingrid.open("/admin/audit").await?;
    log.says("Leads: Bergen → Vossa").says("agreement: – → 2").says("Name: Voss → Vossa");
    let hers = ingrid.press(&log, "Show", &[("search", "kari")]).await?;
    assert!(!hers.says("paused Kari Nordmann").text().contains("Torstein"));
    Ok(())
}

#[tokio::test]
async fn support_sees_what_waits_for_it_and_can_withdraw_a_first_admin() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.accept_invitation(
        &world.invite_to_other("mentor", json!({})).await?,
        world.password_of("mentor"),
    )
    .await?;
    world.admin_on("POST", "/address", "mentor", json!({ "new_email": "ny@example.org" })).await?;
    let sigrun = Browser::signed_in(&world, "support").await?;
    let waiting = sigrun.open("/admin/holds").await?;
    let asked = sigrun
        .press(waiting.says("move the account to ny@example.org"), "Move the account", &[])
        .await?;
    let ask_for = async |email| {
        world.admin_on("POST", "/address", "mentor", json!({ "new_email": email })).await
    };
    ask_for("annen@example.org").await?;
    sigrun.press(&asked, "Yes", &[]).await?.says("nothing is overwritten");
    ask_for("ny@example.org").await?;
    sigrun.press(&asked, "Yes", &[]).await?.says("A link goes to ny@example.org");
    sigrun.post("/link/verify", &[("link", &world.link_for("ny").await?)]).await?;
    sigrun.post("/link/objection", &[("link", &world.link_for("mentor").await?)]).await?;

    let waiting = sigrun.open("/admin/holds").await?;
    let asked = sigrun
        .press(waiting.says("mentor@example.org, has objected"), "Lift the hold", &[])
        .await?;
    assert!(!sigrun.press(&asked, "Yes", &[]).await?.text().contains("has objected"));

    let typo = [
        ("name", "Skogvenner"),
        ("first_name", "Liv"),
        ("last_name", "Moen"),
        ("email", "lib@example.org"),
    ];
    let made = sigrun.press(&sigrun.open("/admin/organizations").await?, "Create", &typo).await?;
    let link = world.link_for("lib").await?;
    sigrun.press(&made, "Withdraw the invitation to lib@", &[]).await?.says("is withdrawn");
    assert_eq!(code(world.phone().await?.accept_invitation(&link, PASSWORD).await), "invalid_link");
    Ok(())
}

#[tokio::test]
async fn no_step_leaves_or_makes_someone_a_national_admin_unsaid() -> TestResult {
    let world = World::start_in(0, 9, |_| {}).await?;
    world.joined("hilde", json!({ "role": "org_admin" })).await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let hilde = ingrid.member("hilde@").await?;
    let step = ingrid.follow(&hilde, "Change role").await?;
    ingrid
        .press(&step, "Change role", &[("whole_organization", "")])
        .await?
        .says("Say what this admin is to run");
    world.deactivate("hilde").await?;
    let step = ingrid.follow(&ingrid.open(&hilde.place).await?, "Invite back").await?;
    step.says("can appoint other admins").says("Leads The whole organisation");
    Ok(())
}
