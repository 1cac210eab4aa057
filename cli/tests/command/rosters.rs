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

async fn import(admin: &Shell, content: impl AsRef<[u8]>, flags: &str) -> TestResult<Value> {
    admin.run(format!("admin import {} {flags}", admin.file(content)).trim()).await
}

#[tokio::test]
async fn every_ordinary_way_to_save_a_roster_reads_the_same() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let expected = json!([
        { "email": "ase@example.org", "first_name": "Åse", "last_name": "Ødegård", "phone": "+4741234567", "role": "coordinator" },
        { "email": "bjorn@example.org", "first_name": "Bjørn Kåre", "last_name": "Sæther", "phone": null, "role": "peer_mentor" },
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
        ("an old Mac", encoding_rs::MACINTOSH.encode(&PLAIN.replace('\n', "\r")).0.into_owned()),
        ("UTF-16 with tabs", utf16),
        ("a guarded number", PLAIN.replace("41234567", "'+47 412 34 567").into()),
        ("xlsx", workbook),
    ];
    for (case, content) in files {
        assert_eq!(
            import(&admin, content, "--dry-run").await?,
            json!({ "rows": expected, "invited": 2, "unchanged": 0 }),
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
    let bad = "\nno address,A,B,,\nc@example.org,C,D,12,\ne@example.org,E,F,,emperor\ng@example.org,G,Jr,H,,x\nASE@example.org,Another,Person,,\n";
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
    let unclosed = PLAIN.replace("coordinator", "\"coordinator");
    for (content, cause) in [
        (&too_long, "200,000 rows"),
        (&unclosed, "line 2 opens a quote"),
        (&"a;b\n".to_owned(), "no line names the columns"),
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
    let roster = "E-post;Fornavn;Etternavn;Telefon;Lokallag\nola@example.org;=1+1;-Hansen;+46701234567;oslo, sentrum\nola@example.org;=1+1;-Hansen;+46701234567;Bergen\n";
    let first = import(&admin, roster, "").await?;
    let entries = "SELECT COUNT(*) FROM audit_log";
    let logged = world.stored(entries).await?;
    assert_eq!([&first["invited"], &import(&admin, roster, "").await?["unchanged"]], [1, 1]);

    let out = admin.file("");
    assert_eq!(admin.ok(&format!("admin export --out {out}")).await?["rows"], 4);
    let exported = std::fs::read_to_string(&out)?;
    assert!(
        exported.starts_with("\u{feff}email;")
            && exported
                .contains(";'=1+1;'-Hansen;'+46701234567;peer_mentor;Oslo, sentrum | Bergen\r\n")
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
        (latin("Navn;Etternavn;E-post;Telefon privat;Verv\nMáret;Gaup;a@example.org;41234567;Koordinator\n¿: 1\n"), "Máret|Gaup|+4741234567|coordinator"),
        ("Navn;E-post;Tlf (privat);Tlf (jobb);Notat\nOla Hansen, jr.;a@example.org;-;+46 (0)70 123 45 67;†\n\nSum;;\n".into(), "Ola|Hansen, jr.|+46701234567|peer_mentor"),
        ("Navn;Mellomnavn;E-post;Telefon pårørende\nKari Anne Berg;Anne;a@example.org;41234567\n".into(), "Kari Anne|Berg||peer_mentor"),
        ("E-post;Navn\na@example.org;\"Kari Berg\nb@example.org;Ola Hansen\n".into(), "line 2 opens a quote"),
        ("E-post;Navn\na@example.org;BjÃ¸rn Berg\n".into(), "line 2 is not readable"),
        ("E-post;Navn\na@example.org;Mi?kal Gaup\n".into(), "line 2: The request is not valid. (a letter"),
        ("\u{feff}E-post;Navn\na@example.org;Kari? Berg\n".into(), "Kari?|Berg||peer_mentor"),
        (vec![b'\n'; (50 << 20) + 1], "50 megabytes"),
    ] {
        let report = import(&admin, content, "--dry-run").await?;
        let read = ["first_name", "last_name", "phone", "role"].map(|it| report["rows"][0][it].as_str().unwrap_or_default()).join("|");
        assert!(read == expected || report["error"]["message"].as_str().is_some_and(|it| it.contains(expected)), "{expected}: {report}");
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
