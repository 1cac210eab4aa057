//! The same register, month after month.

use meander_domain::DAY;
use meander_tests::{PASSWORD, TestResult, World};
use serde_json::{Value, json};

use crate::rosters::import;
use crate::shell::Shell;

const HEADER: &str = "Medlemsnr;E-post;Fornavn;Etternavn;Mobil;Rolle\n";

fn differences(list: &Value) -> Vec<String> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{} {}", it["field"], it["in_file"]).replace('"', ""))
        .collect()
}

#[tokio::test]
async fn an_update_corrects_what_the_organisation_typed_and_never_what_the_person_set() -> TestResult
{
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    import(
        &admin,
        format!(
            "{HEADER}007;ola@example.org;Ola;Hansen;;\n8;gor@example.org;Gro;Berg;;\n\
        9;per@example.org;Per;Lie;;\n"
        ),
        "",
    )
    .await?;
    let stale_link = world.link_for("gor").await?;
    let ola = world.phone().await?;
    ola.accept_invitation(&world.link_for("ola").await?, PASSWORD).await?;
    ola.rename("Olav").await?;
    ola.sync().await?;

    let next = format!(
        "{HEADER}7;ola@example.org;Ole;Hanssen;41234567;\n8;gro@example.org;Gro;Berg;;Koordinator\n\
         1;admin@example.org;Ingrid;Johansen;;Likeperson\n"
    );
    let ignored = import(&admin, &next, "").await?;
    assert_eq!([&ignored["unchanged"], &ignored["updated"]], [3, 0]);
    let tried = import(&admin, &next, "--update --dry-run").await?;
    assert_eq!(world.user("ola", "last_name").await?, "Hansen");
    assert_eq!(import(&admin, &next, "--update").await?, tried);
    assert_eq!(differences(&tried["kept"]), ["first_name Ole", "role peer_mentor"]);
    assert_eq!(
        differences(&tried["changes"]),
        [
            "last_name Hanssen",
            "phone +4741234567",
            "email gro@example.org",
            "role coordinator",
            "scope *",
            "member_number 1"
        ]
    );
    ola.sync().await?;
    assert_eq!(ola.identity().user.display_name(), "Olav Hanssen");
    assert!(ola.preview_invitation(&stale_link).await.is_err());
    assert_eq!(
        ola.preview_invitation(&world.link_for("gro").await?).await?.first_name.as_str(),
        "Gro"
    );

    let missing: Vec<_> = tried["missing"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["name"].as_str().unwrap())
        .collect();
    assert_eq!(missing, ["Kari Nordmann", "Torstein Solberg", "Per Lie"]);
    assert_eq!(world.user("mentor", "status").await?, "active");
    let removed = import(&admin, &next, "--update --remove-missing").await?;
    assert_eq!(
        (&removed["removed"], &removed["updated"], world.user("mentor", "status").await?.as_str()),
        (&json!(3), &json!(0), "deactivated")
    );

    let taken =
        import(&admin, format!("{HEADER}10;gro@example.org;Knut;Berg;;\n"), "--update").await?;
    assert!(taken["error"]["message"].as_str().unwrap().contains("that of Gro Berg"));
    Ok(())
}

#[tokio::test]
async fn an_organisation_corrects_only_an_account_that_it_began_and_learns_of_no_other()
-> TestResult {
    let world = World::start().await?;
    world.advance(std::time::Duration::from_secs(1));
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let (kari, oddvar) = (world.signed_in("mentor").await?, world.signed_in("outsider").await?);
    oddvar.join_organization(&world.invite("outsider", json!({})).await?).await?;
    let surname = world.user("outsider", "last_name").await?;
    let roster = format!(
        "{HEADER};mentor@example.org;Karen;Nordmann;;\n;outsider@example.org;Odd;{surname};;\n"
    );
    let report = import(&admin, &roster, "--update --dry-run").await?;
    assert_eq!(differences(&report["changes"]), ["first_name Karen"]);
    assert_eq!(differences(&report["kept"]), ["first_name Odd"]);

    kari.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    assert_eq!(import(&admin, &roster, "--update").await?, report);
    assert_eq!(world.user("outsider", "first_name").await?, "Oddvar");
    Ok(())
}

#[tokio::test]
async fn another_name_at_a_pending_address_is_named_in_the_report() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let roster = |name: &str| format!("{HEADER};hansen@example.org;{name};Hansen;;\n");
    import(&admin, roster("Ola"), "").await?;
    assert_eq!(import(&admin, roster("OLA"), "").await?["other_names"], json!([]));
    assert_eq!(
        import(&admin, roster("Liv"), "").await?["other_names"],
        json!(["hansen@example.org"])
    );
    Ok(())
}

#[tokio::test]
async fn a_filtered_or_empty_file_deactivates_nobody() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet().write_row(0, 0, ["Navn", "E-post"])?;
    sheet.write_row(1, 0, ["Kari Nordmann", "mentor@example.org"])?.set_row_hidden(1)?;
    sheet.write_row(2, 0, ["Torstein Solberg", "coordinator@example.org"])?;
    let refused = import(&admin, workbook.save_to_buffer()?, "--update --remove-missing").await?;
    assert!(refused["error"]["message"].as_str().unwrap().contains("Line 2 is hidden"));
    let refused = import(&admin, HEADER, "--update --remove-missing").await?;
    assert!(refused["error"]["message"].as_str().unwrap().contains("has no member"));
    assert_eq!(world.user("mentor", "status").await?, "active");
    Ok(())
}

#[tokio::test]
async fn lapsed_invitations_are_named_and_sent_again_in_one_step() -> TestResult {
    let world = World::start().await?;
    world.set_time(world.now() - 8 * DAY);
    let rows = json!([{ "email": "ola@example.org", "first_name": "Ola", "last_name": "Hansen" }]);
    world.admin("POST", "/import", json!({ "rows": rows })).await?;
    world.run_jobs().await?;
    world.advance(8 * DAY);
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let roster = format!("{HEADER};ola@example.org;Ola;Hansen;;\n");
    assert_eq!(admin.ok("admin members").await?["members"][3]["invitation"], "lapsed");
    assert_eq!(import(&admin, &roster, "").await?["lapsed"], json!(["ola@example.org"]));
    assert_eq!(import(&admin, &roster, "--resend-lapsed").await?["invited"], 1);
    let link = world.link_for("ola").await?;
    assert_eq!(admin.ok("admin members").await?["members"][3]["invitation"], "sent");
    Ok(world.phone().await?.accept_invitation(&link, PASSWORD).await?)
}

#[tokio::test]
async fn an_export_since_a_day_has_those_who_changed_or_left_and_comes_as_a_workbook_too()
-> TestResult {
    let world = World::start().await?;
    world.advance(std::time::Duration::from_secs(1));
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    world.deactivate("mentor").await?;
    let out = admin.file("");
    assert_eq!(
        admin.ok(&format!("admin export --out {out} --since {}", world.now())).await?["rows"],
        1
    );
    assert!(
        std::fs::read_to_string(&out)?
            .ends_with("mentor@example.org;Kari;Nordmann;400 00 001;;;;;deactivated;;\r\n")
    );
    assert_eq!(
        admin.ok(&format!("admin export --out {out}.XLSX --since 01.01.2020")).await?["rows"],
        3
    );
    let report = admin.ok(&format!("admin import {out}.XLSX --update")).await?;
    assert_eq!(json!([report["unchanged"], report["left_out"]["former_members"]]), json!([2, [3]]));
    assert!(std::fs::read(format!("{out}.XLSX"))?.starts_with(b"PK"));
    Ok(())
}

#[tokio::test]
async fn a_member_number_is_the_same_with_its_thousands_marked() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    for (typed, read) in [
        ("1 041", "1041"),
        ("1\u{a0}041", "1041"),
        ("1.041", "1041"),
        ("12.41", "12.41"),
        ("104123.0", "104123"),
    ] {
        let roster = format!("{HEADER}{typed};ola@example.org;Ola;Hansen;;\n");
        assert_eq!(import(&admin, roster, "--dry-run").await?["rows"][0]["member_number"], read);
    }
    Ok(())
}

#[tokio::test]
async fn an_import_that_stops_halfway_says_so_and_is_finished_by_the_next_server() -> TestResult {
    let mut world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let last_name = |number| if number < 120 { "Tidlig" } else { "Sen" };
    let rows: String =
        (0..250).map(|it| format!("{it};ny{it}@example.org;Ola;{};;\n", last_name(it))).collect();
    let count = "SELECT COUNT(*) FROM users WHERE invited_address LIKE 'ny%'";

    world.database.fail_at_second("Sen").await?;
    let stopped = import(&admin, format!("{HEADER}{rows}"), "").await?;
    assert!(stopped["error"].to_string().contains("finishes it by itself"), "{stopped}");
    world.stop_server().await?;
    assert_eq!(world.stored(count).await?, "100");

    world.database.mend().await?;
    world.restart_server().await?;
    for name in ["ny0", "ny120", "ny249"] {
        assert_eq!(world.mail_for(name).await?.len(), 1, "{name}");
    }
    assert_eq!(world.stored(count).await?, "250");
    Ok(())
}
