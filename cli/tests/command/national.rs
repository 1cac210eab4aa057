//! A national organisation, from one file to its report.

use meander_domain::DAY;
use meander_tests::{PASSWORD, TestResult, World};
use serde_json::json;

use crate::shell::Shell;

const FILE: &str = "E-post;Navn;Fylke;Lokallag;Sertifikat gyldig til\n\
    anne@example.org;Anne Li;Vestland;Os;31.12.2099\n\
    bjorn@example.org;Bjørn Mo;Innlandet;Os;\n\
    ;Eli Uten;Innlandet;Tynset;\n\
    geir@example.org;Geir Ås;Innlandet;Tynset;\n";

#[tokio::test]
async fn one_file_goes_in_and_its_bad_lines_come_back_to_be_mended() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let (file, bad) = (admin.file(FILE), admin.file(""));
    assert!(admin.run(&format!("admin import {file} --create-units")).await?["error"].is_object());
    assert!(
        admin.run(&format!("admin import {file} --skip-bad {file}")).await?["error"].is_object()
    );
    let line = format!("admin import {file} --create-units --no-mail --skip-bad {bad}");
    let preview = admin.ok(&format!("{line} --dry-run --keep-plan")).await?;
    assert_eq!(admin.ok("admin unit list").await?["units"], json!([]));
    assert_eq!(
        admin.ok(&format!("admin apply {}", preview["plan"].as_str().unwrap())).await?["invited"],
        3
    );

    let mended = std::fs::read_to_string(&bad)?.replace(";Eli", "eli@example.org;Eli");
    std::fs::write(&bad, &mended)?;
    admin.ok(&format!("{line} --dry-run")).await?;
    assert_eq!(std::fs::read_to_string(format!("{bad}.before"))?, mended);
    assert_eq!(
        admin.ok(&format!("admin import {} --no-mail", admin.file(mended))).await?["invited"],
        1
    );
    assert!(world.mail_for("anne").await?.is_empty());
    assert!(
        admin.run("admin send-invitations --unit Os").await?["error"]["message"]
            .as_str()
            .unwrap()
            .contains("Vestland/Os")
    );
    assert_eq!(admin.ok("admin send-invitations --unit Vestland/Os").await?["invited"], 1);
    assert_eq!(admin.ok("admin send-invitations").await?["invited"], 3);
    Ok(())
}

#[tokio::test]
async fn units_change_and_the_report_has_them_as_they_were() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    admin
        .ok(&format!(
            "admin import {} --create-units --skip-bad {}",
            admin.file(FILE),
            admin.file("")
        ))
        .await?;
    for name in ["anne", "geir"] {
        world.phone().await?.accept_invitation(&world.link_for(name).await?, PASSWORD).await?;
    }
    let period = format!("--from {} --until {}", world.now() - DAY, world.now() + DAY);
    world.advance(2 * DAY);

    assert_eq!(
        admin.ok("admin unit move Tynset --region Vestland --dry-run").await?["members"][0]["name"],
        "Geir Ås"
    );
    for line in
        ["move Tynset --region Vestland", "merge Innlandet/Os Vestland/Os", "close Innlandet"]
    {
        admin.ok(&format!("admin unit {line}")).await?;
    }
    assert_eq!(admin.ok("admin unit list").await?["units"].as_array().unwrap().len(), 3);
    admin.ok("admin role anne@example.org org_admin --scope Vestland").await?;

    let out = admin.file("");
    assert_eq!(admin.ok(&format!("admin report {period} --out {out}")).await?["total"], 3);
    let rows = "\u{feff}region;association;peer_mentors\r\n\
        Innlandet;Os;0\r\nInnlandet;Tynset;1\r\nVestland;Os;1\r\n;;1\r\n";
    assert_eq!(std::fs::read_to_string(&out)?, rows);
    admin.ok(&format!("admin report {period} --out {out}.xlsx")).await?;
    assert!(std::fs::read(format!("{out}.xlsx"))?.starts_with(b"PK"));
    Ok(())
}
