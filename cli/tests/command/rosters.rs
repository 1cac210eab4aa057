//! Rosters as people really save them.

use std::io::Write;

use meander_tests::{TestResult, World};
use serde_json::{Value, json};

use crate::shell::Shell;

const PLAIN: &str = "email,first_name,last_name,phone,role\n\
    ase@example.org,Åse,Ødegård,41234567,coordinator\n\
    bjorn@example.org,Bjørn Kåre,Sæther,,peer_mentor\n";

const NORWEGIAN: &str = "Medlemsliste 2030;;;;;\r\n;;;;;\r\n\
    ETTERNAVN;Fornavn;E-post;Mobil;Rolle;Merknad\r\n\
    Ødegård;Åse; Ase@Example.org ;412 34 567;Koordinator;\"ring; gjerne\r\nom kvelden\"\r\n\
    ;;;;;\r\n\r\n\
    Sæther;Bjørn Kåre;bjorn@example.org;;LIKEPERSON;\r\n";

fn xlsx(rows: &[&[&str]]) -> TestResult<Vec<u8>> {
    let cell = |text: &&str| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let rows: String = rows
        .iter()
        .map(|row| format!("<row>{}</row>", row.iter().map(cell).collect::<String>()))
        .collect();
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relationship = |name, target| {
        format!(
            r#"<Relationships><Relationship Id="a" Type="{kind}/{name}" Target="{target}"/></Relationships>"#
        )
    };
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, xml) in [
        ("_rels/.rels", relationship("officeDocument", "xl/workbook.xml")),
        (
            "xl/workbook.xml",
            format!(
                r#"<workbook xmlns:r="{kind}"><sheets><sheet name="Ark1" sheetId="1" r:id="a"/></sheets></workbook>"#
            ),
        ),
        ("xl/_rels/workbook.xml.rels", relationship("worksheet", "worksheets/sheet1.xml")),
        (
            "xl/worksheets/sheet1.xml",
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ),
    ] {
        zip.start_file(
            name,
            zip::write::SimpleFileOptions::default()
                .compression_method(zip::CompressionMethod::Stored),
        )?;
        zip.write_all(xml.as_bytes())?;
    }
    Ok(zip.finish()?.into_inner())
}

pub async fn import(admin: &Shell, content: impl AsRef<[u8]>, flags: &str) -> TestResult<Value> {
    admin.run(format!("admin import {} {flags}", admin.file(content)).trim()).await
}

#[tokio::test]
async fn every_ordinary_way_to_save_a_roster_reads_the_same() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let expected = json!([
        { "email": "ase@example.org", "first_name": "Åse", "last_name": "Ødegård", "phone": "+4741234567",
            "role": "coordinator" },
        { "email": "bjorn@example.org", "first_name": "Bjørn Kåre", "last_name": "Sæther", "phone": null,
            "role": "peer_mentor" },
    ]);
    let utf16 = format!("\u{feff}{}", PLAIN.replace(',', "\t"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let workbook = xlsx(&[
        &["Medlemmer"],
        &["Navn", "E-postadresse", "Tlf.", "Rolle"],
        &["Ødegård, Åse", "ase@example.org", "4741234567.0", "koordinator"],
        &["Bjørn Kåre Sæther", "bjorn@example.org"],
    ])?;
    let files: [(&str, Vec<u8>); 7] = [
        ("plain", PLAIN.into()),
        ("a byte-order mark and a separator line", format!("\u{feff}sep=,\n{PLAIN}").into()),
        ("Norwegian Excel", NORWEGIAN.chars().map(|letter| letter as u8).collect()),
        ("carriage returns alone", PLAIN.replace('\n', "\r").into()),
        ("UTF-16 with tabs", utf16),
        ("a guarded number", PLAIN.replace("41234567", "'+47 412 34 567").into()),
        ("xlsx", workbook),
    ];
    for (case, content) in files {
        let report = import(&admin, content, "--dry-run").await?;
        assert_eq!(
            json!([report["rows"], report["invited"], report["unchanged"]]),
            json!([expected, 2, 0]),
            "{case}"
        );
    }
    assert_eq!(world.stored("SELECT COUNT(*) FROM users").await?, "5");
    Ok(())
}

#[tokio::test]
async fn one_bad_line_imports_nothing_and_every_bad_line_is_named() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let bad = "\nno address,A,B,,\nc@example.org,C,D,12,\ne@example.org,E,F,,emperor\ng@example.org,G,Jr,H,,x\n\
        ASE@example.org,Another,Person,,\n";
    let error = import(&admin, format!("{PLAIN}{bad}"), "").await?["error"].take();
    let named: Vec<_> = error["message"]
        .as_str()
        .unwrap()
        .lines()
        .skip(1)
        .map(|line| line.split(':').next().unwrap())
        .collect();
    assert_eq!(
        (named, &error["rule"]),
        (vec!["line 5", "line 6", "line 7", "line 8", "line 9"], &json!("email_format"))
    );

    let too_long = format!("{PLAIN}{}", "a@example.org,A,B\n".repeat(200_000));
    let all_bad = format!("{PLAIN}{}", "no address,A,B\n".repeat(1500));
    let unclosed = PLAIN.replace("coordinator", "\"coordinator");
    for (content, cause) in [
        (&too_long, "200,000 rows"),
        (&all_bad, "Only the first 1,000 faults"),
        (&unclosed, "Line 2 opens a quote"),
        (&"a;b\n".to_owned(), "No line names the columns"),
    ] {
        assert!(
            import(&admin, content, "").await?["error"]["message"]
                .as_str()
                .unwrap()
                .contains(cause),
            "{cause}"
        );
    }
    assert_eq!(world.stored("SELECT COUNT(*) FROM users").await?, "5");
    Ok(())
}

#[tokio::test]
async fn a_second_import_changes_nothing_and_an_export_reads_back_with_formulas_as_text()
-> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    for name in ["Oslo, sentrum", "Bergen"] {
        world.association(name).await?;
    }
    let roster = "E-post;Fornavn;Etternavn;Telefon;Lokallag\n\
        ola@example.org;=1+1;-Hansen;+46701234567;oslo, sentrum\nola@example.org;=1+1;-Hansen;+46701234567;Bergen\n";
    let first = import(&admin, roster, "").await?;
    let entries = "SELECT COUNT(*) FROM audit_log WHERE action <> 'roster.exported'";
    let logged = world.stored(entries).await?;
    assert_eq!([&first["invited"], &import(&admin, roster, "").await?["unchanged"]], [1, 1]);

    let out = admin.file("");
    assert_eq!(admin.ok(&format!("admin export --out {out}")).await?["rows"], 4);
    let exported = std::fs::read_to_string(&out)?;
    assert!(
        exported.starts_with("\u{feff}email;")
            && exported.contains(
                ";'=1+1;'-Hansen;'+46701234567;peer_mentor;Oslo, sentrum | Bergen;;;invited;;\r\n"
            )
    );
    let again = import(&admin, exported, "").await?;
    assert_eq!((&again["rows"][0], &again["unchanged"]), (&first["rows"][0], &json!(4)));
    assert_eq!((world.stored(entries).await?, world.mail_for("ola").await?.len()), (logged, 1));
    Ok(())
}

#[tokio::test]
async fn an_untidy_roster_is_read_right_or_refused_with_its_cause() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let latin = |text: &str| text.chars().map(|letter| letter as u8).collect::<Vec<_>>();
    for (content, expected) in [
        (latin("Navn;Etternavn;E-post;Telefon privat;Verv\nMáret;Gaup;a@example.org;41234567;Koordinator\n¿: 1\n"),
            "Máret|Gaup|+4741234567|coordinator"),
        ("Navn;E-post;Tlf (privat);Tlf (jobb);Notat\nOla Hansen, jr.;a@example.org;-;+46 (0)70 123 45 67;†\n\n\
          Sum;;\n".into(), "Ola|Hansen, jr.|+46701234567|peer_mentor"),
        ("Navn;Mellomnavn;E-post;Telefon pårørende\nKari Anne Berg;Anne;a@example.org;41234567\n".into(),
            "Kari Anne|Berg||peer_mentor"),
        ("E-post;Navn\na@example.org;\"Kari Berg\nb@example.org;Ola Hansen\n".into(), "Line 2 opens a quote"),
        ("E-post;Navn\na@example.org;BjÃ¸rn Berg\n".into(), "line 2: Its letters are garbled"),
        ("E-post;Navn\na@example.org;AndrÃ© Berg\n".into(), "garbled"),
        (xlsx(&[&["E-post", "Navn"], &["a@example.org", "BjÃ¸rn Berg"]])?, "garbled"),
        ("E-post;Etternavn Fornavn\na@example.org;Ås Kari Anne\n".into(), "Kari Anne|Ås||peer_mentor"),
        ("E-post;Etternavn, fornavn\na@example.org;Berg Lie, Kari\nI alt;kr 3 600\n".into(),
            "Kari|Berg Lie||peer_mentor"),
        ("E-post;Navn;Status\nb@example.org;A B;Avdød\nc@example.org;C D;Ikke-aktiv\n\
          d@example.org;E F;Har meldt ut\na@example.org;Kari Berg;Betalt\n".into(), "Kari|Berg||peer_mentor"),
        ("Medlem;;Mor;\nNavn;E-post;Tlf;Rolle\nKari Berg;a@example.org;41234567;Administrator\n".into(),
            "Kari|Berg||org_admin"),
        ("Foresatt;Medlem;\nTlf;Navn;E-post\n41234567;Kari Berg;a@example.org\n".into(), "Kari|Berg||peer_mentor"),
        (format!("E-post;Navn\n{}", ";".repeat(45 << 20)).into(), "Line 2 is longer than"),
        ("E-post;Navn\na@example.org;Mi?kal Gaup\n".into(), "save the file as CSV UTF-8"),
        (encoding_rs::MACINTOSH.encode(PLAIN).0.into_owned(), "save the file as CSV UTF-8"),
        ("\u{feff}E-post;Navn\na@example.org;Kari? Berg\n".into(), "Kari?|Berg||peer_mentor"),
        (vec![b'\n'; (50 << 20) + 1], "50 megabytes"),
    ] {
        let report = import(&admin, content, "--dry-run").await?;
        let read = ["first_name", "last_name", "phone",
            "role"].map(|it| report["rows"][0][it].as_str().unwrap_or_default()).join("|");
        assert!(read == expected || report["error"]["message"].as_str().is_some_and(|it| it.contains(expected)),
            "{expected}: {report}");
    }
    Ok(())
}

#[tokio::test]
async fn an_imported_coordinator_leads_the_association_on_their_row() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let oslo = world.association("Oslo").await?;
    import(&admin, "E-post;Navn;Rolle;Lokallag\nola@example.org;Ola Hansen;Koordinator;Oslo\n", "")
        .await?;
    assert_eq!(admin.ok("admin members").await?["members"][3]["scope"], json!([oslo]));
    Ok(())
}

#[tokio::test]
async fn a_coordinator_whose_unit_stands_under_an_unknown_title_does_not_lead_everyone()
-> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let bergen = world.association("Bergen").await?;
    let roster = |title: &str| {
        format!("E-post;Navn;Rolle;{title}\nola@example.org;Ola Hansen;Koordinator;Bergen\n")
    };
    for title in ["Avdeling", "Fylkeslag", "Lokallag/forening", "Chapter"] {
        let refused = import(&admin, roster(title), "").await?;
        assert!(
            refused["error"]["message"].as_str().unwrap().contains("someone to lead"),
            "{title}"
        );
    }
    let ignored = import(&admin, roster("Fylke"), "--dry-run --column D=none").await?;
    assert!(ignored["error"]["message"].as_str().unwrap().contains("someone to lead"));
    import(&admin, roster("Avdeling"), "--column Avdeling=association").await?;
    assert_eq!(admin.ok("admin members").await?["members"][3]["scope"], json!([bergen]));
    Ok(())
}

#[tokio::test]
async fn a_title_is_read_only_if_all_of_it_is_about_the_member() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let others = [
        "Tlf (forelder)",
        "Assistant's Phone",
        "Mors mobil",
        "Mobil [verge]",
        "Telefon, ledsager",
        "Phone 1 - Label",
    ];
    let own = ["Phone 1 - Value", "Business Phone", "Tlf. (privat)", "Mobile Number", "Telefon2"];
    for title in others.into_iter().chain(own) {
        let report = import(
            &admin,
            format!("Navn;E-post;{title}\nOla Hansen;a@example.org;41234567\n"),
            "--dry-run",
        )
        .await?;
        assert_eq!(report["rows"][0]["phone"].is_string(), own.contains(&title), "{title}");
        assert_eq!(
            (report["columns"][2]["title"].as_str(), report["columns"][2]["read_as"].is_string()),
            (Some(title), own.contains(&title))
        );
    }
    let grouped =
        "Medlem;;Foresatt;\nNavn;E-post;Navn;Tlf\nOla Hansen;a@example.org;Gro Hansen;41234567\n";
    assert!(import(&admin, grouped, "--dry-run").await?["rows"][0]["phone"].is_null());

    let unclear = "Hvem;E-post;Tlf;Tlf\nOla Hansen;a@example.org;41234567;91234567\n";
    assert!(
        import(&admin, unclear, "--column Hvem=full_name").await?["error"]["message"]
            .as_str()
            .unwrap()
            .contains("column D")
    );
    let chosen = import(&admin, unclear, "--column hvem=full_name --column C=none").await?;
    assert_eq!(chosen["rows"][0]["phone"], "+4791234567");
    Ok(())
}

#[tokio::test]
async fn address_books_and_member_systems_read_as_they_export() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    for content in [
        "First Name,Middle Name,Last Name,Phonetic First Name,E-mail 1 - Label,E-mail 1 - Value,E-mail 2 - Value,\
         Phone 1 - Value\nOla,,Hansen,,* Home,a@example.org ::: b@example.org,c@example.org,412 34 567 ::: 22334455\n",
        "First Name,Last Name,E-mail Address,E-mail 2 Address,E-mail Display Name,Assistant's Phone,Home Phone,\
         Mobile Phone,Manager's Name\nOla,Hansen,a@example.org,,Ola (a),22334455,22334456,41234567,Gro\n",
        "First Name,Last Name,Display Name,Primary Email,Secondary Email,Mobile Number\n\
         Ola,Hansen,Ola H,,a@example.org,41234567.0\n",
        "Medlemsnr.;Navn;E-postadresse;Mobiltlf;Status\n7.0;Hansen, Ola;a@example.org;4.1234567E7;Aktiv\n\
         8;Berg, Gro;g@example.org;;Utmeldt\nTotalt;2 medlemmer;;;\n",
        "Navn;E-post;Mobil;Kontingent\nOla Hansen;a@example.org;41234567,00;300\n;;1;300\n",
    ] {
        let rows = import(&admin, content, "--dry-run").await?["rows"].take();
        let read: Vec<_> = rows
            .as_array()
            .expect(content)
            .iter()
            .map(|row| ["email", "first_name", "last_name", "phone"].map(|it| row[it].as_str()))
            .collect();
        assert_eq!(
            read,
            [["a@example.org", "Ola", "Hansen", "+4741234567"].map(Some)],
            "{content}"
        );
    }
    let bad = "Navn;E-post;Mobil\nOla Hansen;ola;4,74123E+09\n#I/T;b@example.org;\nGro Berg;c@example.org;#REF!\n";
    let message = import(&admin, bad, "").await?["error"]["message"].take();
    let named: Vec<_> =
        message.as_str().unwrap().lines().filter_map(|it| Some(it.split_once(" In ")?.1)).collect();
    assert_eq!(named, ["E-post: «ola»", "Mobil: «4,74123E+09»", "Navn: «#I/T»", "Mobil: «#REF!»"]);
    Ok(())
}

#[tokio::test]
async fn what_a_workbook_hides_is_left_out_and_a_merged_value_holds_for_each_row() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let bergen = world.association("Bergen").await?;
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for is_hidden in [false, true] {
        let sheet = workbook.add_worksheet().set_hidden(is_hidden);
        sheet.write_row(0, 0, ["Navn", "E-post", "Rolle", "Lokallag"])?;
        for (row, name) in (1..).zip(["skjult", "flat", "ola", "gro"]) {
            sheet.write_row(row, 0, [format!("{name} Hansen"), format!("{name}@example.org")])?;
        }
        sheet.merge_range(3, 2, 4, 2, "Koordinator", &Default::default())?.merge_range(
            1,
            3,
            4,
            3,
            "Bergen",
            &Default::default(),
        )?;
        sheet.set_row_hidden(1)?.set_row_height(2, 0)?;
    }
    let report = import(&admin, workbook.save_to_buffer()?, "").await?;
    assert_eq!(
        json!([
            report["added"],
            report["left_out"]["hidden_rows"],
            report["left_out"]["hidden_sheets"]
        ]),
        json!([["ola@example.org", "gro@example.org"], [2, 3], ["Sheet2"]])
    );
    assert_eq!(admin.ok("admin members").await?["members"][4]["scope"], json!([bergen]));

    let blank =
        import(&admin, "Navn;E-post;Rolle;Lokallag\nPer Berg;per@example.org;Koordinator;\n", "")
            .await?;
    assert!(blank["error"]["message"].as_str().unwrap().contains("someone to lead"));
    Ok(())
}
