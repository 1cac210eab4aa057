//! Whom a row is about, and what its cells mean.

use super::calls::{assert_fault, faults, import};
use crate::prelude::*;

const HEADER: &str = "Medlemsnr;E-post;Fornavn;Etternavn;Rolle\n";

async fn with_ase() -> TestResult<(World, Phone)> {
    let world = World::start().await?;
    import(&world, &format!("{HEADER}1041;ase@example.org;Åse;Vik;\n"), &[]).await?;
    let ase = world.phone().await?;
    ase.accept_invitation(&world.link_for("ase").await?, PASSWORD).await?;
    Ok((world, ase))
}

#[tokio::test]
async fn a_number_with_another_name_and_address_is_a_question_and_nobody_goes_missing_by_it()
-> TestResult {
    let (world, _) = with_ase().await?;
    let before = world.listed("ase").await?;
    for row in
        ["1041;nils@example.org;Nils;Berg;Koordinator", "1041;ase@example.org;Nils;Vik;Koordinator"]
    {
        let file = format!(
            "{HEADER}{row}\n;mentor@example.org;Kari;Nordmann;\n;coordinator@example.org;Torstein;Solberg;Koordinator\n"
        );
        assert_fault(&import(&world, &file, &["update"]).await?, "that of Åse Vik");
        let skipped = import(&world, &file, &["update", "skip_bad", "remove_missing"]).await?;
        assert_eq!((faults(&skipped).len(), &skipped["removed"]), (1, &json!(0)), "{skipped}");
    }
    assert_eq!((world.listed("ase").await?, world.listed("nils").await?), (before, Value::Null));
    Ok(())
}

#[tokio::test]
async fn an_earlier_address_still_matches_and_its_mailbox_is_not_invited() -> TestResult {
    let (world, ase) = with_ase().await?;
    ase.change_email("ny@example.org", PASSWORD).await?;
    ase.verify_email(&world.link_for("ny").await?).await?;
    let mailed = world.mail_for("ase").await?.len();
    let report =
        import(&world, "E-post;Navn\nase@example.org;Åse Vik\n", &["update", "remove_missing"])
            .await?;
    assert_eq!((&report["invited"], &report["unchanged"]), (&json!(0), &json!(1)));
    assert_eq!(
        (world.listed("ny").await?["status"].as_str(), world.mail_for("ase").await?.len()),
        (Some("active"), mailed)
    );
    Ok(())
}

#[tokio::test]
async fn someone_who_is_erased_is_left_out_until_an_admin_invites_them() -> TestResult {
    for erases_herself in [true, false] {
        let (mut world, ase) = with_ase().await?;
        let backup = world.back_up().await?;
        if erases_herself {
            ase.erase_account("ase@example.org", PASSWORD).await?;
        } else {
            world.deactivate("ase").await?;
            world.admin_on("POST", "/erase", "ase", json!({ "confirm": true })).await?;
        }
        world.run_jobs().await?;
        world.restore(&backup).await?;
        let stale = format!("{HEADER}1041;Ase@Example.org;Åse;Vik;\n");
        let report = import(&world, &stale, &["update"]).await?;
        assert_eq!(
            (&report["invited"], &report["erased"]),
            (&json!(0), &json!(["ase@example.org"]))
        );
        assert_fault(
            &import(&world, &stale.replace("Ase@", "annen@"), &[]).await?,
            "someone who is erased",
        );
        assert_eq!(world.listed("ase").await?, Value::Null);

        world.invite("ase", json!({ "first_name": "Åse", "last_name": "Vik" })).await?;
        assert_eq!(import(&world, &stale, &["update"]).await?["erased"], json!([]));
    }
    Ok(())
}

#[tokio::test]
async fn a_file_is_judged_by_where_it_ends() -> TestResult {
    let world = World::start().await?;
    let first = format!(
        "{HEADER}1;a@example.org;Anne;Li;\n2;b@example.org;Bjørn;Mo;\n3;c@example.org;Geir;Ås;\n"
    );
    import(&world, &first, &[]).await?;
    let next = format!(
        "{HEADER}1;b@example.org;Anne;Li;\n2;a@example.org;Bjørn;Mo;\n4;c@example.org;Geir;Ås;\n"
    );
    assert_eq!(import(&world, &next, &["update"]).await?["updated"], 3);
    for (name, first_name, number) in [("a", "Bjørn", "2"), ("b", "Anne", "1"), ("c", "Geir", "4")]
    {
        let listed = world.listed(name).await?;
        assert_eq!([&listed["first_name"], &listed["member_number"]], [first_name, number]);
    }
    assert_eq!(import(&world, &next, &["update"]).await?["unchanged"], 3);
    assert_fault(
        &import(&world, &format!("{next}5;a@example.org;Liv;Mo;\n"), &["update"]).await?,
        "Line 3 has this address",
    );
    Ok(())
}

#[test]
fn only_a_status_that_is_wholly_understood_leaves_anyone_out() {
    for (status, has_left, is_a_question) in [
        ("Aktiv", false, false),
        ("UTMELDT", true, false),
        ("Aktiv (tidligere leder)", false, true),
        ("Ikke utmeldt", false, true),
        ("Utmeldt?", false, true),
        ("✝", false, true),
        ("Medlem 2015-2019", false, true),
        ("Utmeldt fra 31.12.2098", false, true),
    ] {
        let roster = meander_roster::read(
            format!("E-post;Navn;Status\nola@example.org;Ola Li;{status}\n").as_bytes(),
            &[],
        )
        .unwrap();
        assert_eq!(
            (roster.rows.is_empty(), !roster.bad_lines.is_empty()),
            (has_left, is_a_question),
            "{status}"
        );
    }
}

#[tokio::test]
async fn an_associations_name_is_unique_within_its_region() -> TestResult {
    let world = World::start().await?;
    let file = "E-post;Navn;Region;Lokallag\na@example.org;Anne Li;Vest;Os\nb@example.org;Bjørn Mo;Innlandet;os\n";
    assert_eq!(
        import(&world, file, &["create_units"]).await?["new_units"].as_array().unwrap().len(),
        4
    );
    assert_ne!(world.listed("a").await?["associations"], world.listed("b").await?["associations"]);
    let unclear = "E-post;Navn;Lokallag\n\
        c@example.org;Geir Ås;Os\nd@example.org;Liv Ås;Vest\ne@example.org;Eli Ås;Vest/Os\n";
    let report = import(&world, unclear, &["skip_bad"]).await?;
    assert_fault(
        &report,
        "2: Several units have this name. Write one of these: Innlandet/os, Vest/Os.",
    );
    assert_fault(&report, "3: Vest is a region.");
    assert_eq!(world.listed("e").await?["associations"], world.listed("a").await?["associations"]);
    Ok(())
}

#[tokio::test]
async fn a_certificates_date_is_read_as_people_write_it_unless_it_could_be_two() -> TestResult {
    let world = World::start().await?;
    let file = |day: &str| {
        format!("E-post;Navn;Sertifikat gyldig til\nmentor@example.org;Kari Nordmann;{day}\n")
    };
    for day in [
        "2097-01-31",
        "31.01.2097",
        "31.1.2097",
        "31/01/2097",
        "1/31/2097",
        "31. januar 2097",
        "2097-01-31 00:00:00",
    ] {
        world.admin_on("PUT", "/certificate", "mentor", json!({})).await?;
        import(&world, &file(day), &["update"]).await?;
        assert_eq!(
            world.listed("mentor").await?["certificate_expires_at"],
            "2097-01-31T23:00:00.000Z",
            "{day}"
        );
    }
    assert_fault(&import(&world, &file("02/03/2097"), &["update"]).await?, "two ways");
    assert_fault(&import(&world, &file("31.02.2097"), &["update"]).await?, "Write a date");
    assert_eq!(
        import(&world, &file("31.01.2001"), &["update"]).await?["expired_certificates"],
        json!(["mentor@example.org"])
    );
    assert_eq!(world.listed("mentor").await?["paused_by"], "certificate");
    Ok(())
}

#[tokio::test]
async fn a_word_processors_apostrophe_and_a_terminals_colours_are_mended_in_every_field()
-> TestResult {
    let world = World::start().await?;
    let cells = ["7", "siv.o’dal@example.org", "Siv", "O’Dal", "Likeperson", "41234567", "Bergen"];
    let coloured = cells.map(|it| format!("\u{1b}[32m{it}\u{1b}[0m")).join(";");
    let report = import(
        &world,
        &format!("Medlemsnr;E-post;Fornavn;Etternavn;Rolle;Mobil;Lokallag\n{coloured}\n"),
        &["create_units"],
    )
    .await?;
    assert_eq!(faults(&report), [""; 0]);
    let siv = world.listed("siv.o'dal").await?;
    assert_eq!(
        [&siv["first_name"], &siv["member_number"], &siv["phone"]],
        ["Siv", "7", "+4741234567"]
    );
    assert_eq!(world.stored("SELECT name FROM units").await?, "Bergen");
    Ok(())
}

#[tokio::test]
async fn a_file_makes_a_national_admin_only_by_name_and_the_preview_says_so() -> TestResult {
    let world = World::start().await?;
    let vest = world.region("Vest", &["Os"]).await?[0];
    let file = |scope| {
        format!("E-post;Navn;Rolle;Scope\nnils@example.org;Nils Berg;Administrator;{scope}\n")
    };
    assert_fault(&import(&world, &file(""), &[]).await?, "Say what this admin is to run");
    assert_eq!(
        import(&world, &file("*"), &["dry_run"]).await?["new_admins"],
        json!(["nils@example.org"])
    );
    import(&world, &file("Vest"), &[]).await?;
    assert_eq!(world.listed("nils").await?["scope"], json!([vest]));
    Ok(())
}

#[tokio::test]
async fn nobody_takes_over_a_record_or_a_role_by_sharing_its_mailbox() -> TestResult {
    let world = World::start().await?;
    world.invite("post", json!({ "first_name": "Liv", "role": "org_admin" })).await?;
    let before = (world.listed("mentor").await?, world.listed("post").await?);
    let file = "E-post;Navn\nmentor@example.org;Karl Nordmann\nmentor@example.org;Kari Nordmann\n\
        post@example.org;Ola Hansen\n";
    assert_eq!(faults(&import(&world, file, &["update", "skip_bad"]).await?).len(), 3);
    assert_eq!((world.listed("mentor").await?, world.listed("post").await?), before);
    Ok(())
}

#[tokio::test]
async fn a_stale_register_does_not_undo_the_correction_of_an_invitations_address() -> TestResult {
    for number in ["", "7"] {
        let world = World::start().await?;
        let file = format!("{HEADER}{number};olla@example.org;Ola;Hansen;\n");
        import(&world, &file, &[]).await?;
        let ingrid = Browser::signed_in(&world, "admin").await?;
        let step = ingrid.follow(&ingrid.member("olla@").await?, "Correct").await?;
        ingrid.press(&step, "Correct", &[("email", "ola@example.org")]).await?;
        assert_eq!(import(&world, &file, &["update", "remove_missing"]).await?["unchanged"], 1);
        assert_eq!(
            (world.listed("olla").await?, world.listed("ola").await?["status"].as_str()),
            (Value::Null, Some("invited"))
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_name_in_a_list_or_a_scope_is_not_taken_for_another_regions() -> TestResult {
    let world = World::start().await?;
    let (vest, agder) =
        (world.region("Vest", &["Os"]).await?, world.region("Agder", &["Arendal"]).await?);
    let file = "E-post;Navn;Rolle;Fylke;Lokallag;Scope\n\
        a@example.org;Anne Li;;Agder;Os | Arendal;\nb@example.org;Bjørn Mo;Koordinator;Agder;Arendal;Os\n";
    assert_eq!(faults(&import(&world, file, &["create_units"]).await?).len(), 2);

    world.place("coordinator", json!({ "associations": [agder[1]], "scope": [vest[1]] })).await?;
    world.place("mentor", json!({ "associations": [agder[1], vest[1]] })).await?;
    let export = world.admin("GET", "/export", Value::Null).await?;
    assert_eq!(import(&world, export.as_str().unwrap(), &["update"]).await?["unchanged"], 3);
    Ok(())
}

#[test]
fn a_dash_is_no_value_and_a_units_number_is_not_its_name() {
    let file = "Medlemsnr;E-post;Fornavn;Mellomnavn;Etternavn;Lokallag nr;Lokallag\n\
        -;a@example.org;Kari;-;Li;1201;Os\n0;b@example.org;Kari;;Li;1201;Os\n";
    for row in meander_roster::read(file.as_bytes(), &[]).unwrap().rows {
        assert_eq!(
            (row.member_number.as_str(), row.first_name.trim(), row.associations),
            ("", "Kari", vec!["Os".into()])
        );
    }
}
