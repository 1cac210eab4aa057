//! Input that is small to send and large to hold. benches/memory.sh measures what it costs.

use meander_tests::bulky;

use crate::avatars::photo;
use crate::prelude::*;

#[tokio::test]
async fn a_picture_that_would_take_too_much_to_decode_is_refused_and_not_sent_again() -> TestResult
{
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    let mut progressive = photo();
    let frame = progressive.windows(4).position(|it| it == [0xff, 0xc0, 0, 17]).unwrap();
    progressive[frame + 1] = 0xc2;
    progressive[frame + 5..frame + 9].copy_from_slice(&[0x14, 0, 0x14, 0]);
    for picture in [
        bulky::png_header(49_000_000, 1, 8),
        bulky::png_header(1, 40_000, 8),
        bulky::png_header(5000, 5000, 16),
        progressive,
    ] {
        kari.set_avatar(picture).await?;
        kari.sync().await?;
        kari.restart().await?;
        let item = kari.outbox().await?.remove(0);
        assert_eq!((item.state, item.error), (EditState::Failed, Some(Limit::AvatarPixels.into())));
    }
    Ok(())
}

#[test]
fn a_workbook_or_a_list_that_unpacks_to_too_much_is_refused_by_its_limit() {
    let long = "a".repeat(600);
    for file in [
        bulky::workbook(&[("<si><t>", 1), (&long, 10_000), ("</t></si>", 1)], &[]),
        bulky::workbook(
            &[],
            &[
                ("<c t=\"inlineStr\"><is>", 1),
                (&format!("<r><t>{long}</t></r><row/>"), 10_000),
                ("</is></c>", 1),
            ],
        ),
        bulky::workbook(&[(&"<si/>".repeat(1000), 3000)], &[]),
        bulky::workbook(
            &[],
            &[("<row><c t=\"inlineStr\"><is><t>", 1), (&long, 10_000), ("</t></is></c></row>", 1)],
        ),
        format!(
            "E-post;Fornavn;Etternavn\n{}",
            format!("a@example.org;{};B\n", long.repeat(100)).repeat(600)
        )
        .into(),
    ] {
        assert_eq!(meander_roster::read(&file, &[]).err(), Some(Limit::RosterText.into()));
    }
    let endless = format!("E-post;Fornavn;Etternavn\n{}", "\"\n\";;;;".repeat(100_000));
    let refusal = meander_roster::read(endless.as_bytes(), &[]).err().unwrap();
    assert!(refusal.to_string().contains("Line 2 opens a quote"), "{refusal}");
}

#[tokio::test]
async fn a_refusal_quotes_little_of_what_was_sent() -> TestResult {
    let world = World::start().await?;
    let long = "\u{7f}".repeat(500_000);
    for (path, body) in [
        ("/import", json!({ "dry_run": long })),
        ("/units", json!({ "name": "Oslo", "kind": [long] })),
    ] {
        let refusal = world.admin("POST", path, body).await.unwrap_err();
        assert!(refusal.code() == "invalid_argument" && refusal.to_string().len() < 1000);
    }
    let longer = json!({ "rows": [{ "email": long.repeat(3) }] });
    assert_eq!(world.admin("POST", "/import", longer).await, Err(Limit::RosterText.into()));
    Ok(())
}

#[tokio::test]
async fn a_sender_that_stalls_holds_up_nobody() -> TestResult {
    use tokio::io::AsyncWriteExt;
    let world = World::start().await?;
    let mut stalled = Vec::new();
    for _ in 0..8 {
        let mut socket = tokio::net::TcpStream::connect(world.server_address().unwrap()).await?;
        let head = "POST /admin/sign-in HTTP/1.1\r\nHost: x\r\nContent-Length: 1000000\r\n\r\n";
        socket.write_all(format!("{head}{}", "&a".repeat(400_000)).as_bytes()).await?;
        stalled.push(socket);
    }
    let kari = world.signed_in("mentor").await?;
    kari.set_avatar(photo()).await?;
    kari.sync().await?;
    assert_eq!(kari.outbox().await?, []);

    let crowded = Browser::new(&world).get(&format!("/admin/sign-in?{}", "a&".repeat(200))).await?;
    assert!(crowded.status == 400 && crowded.html.contains("at most 100 fields"));
    Ok(())
}

#[tokio::test]
async fn a_change_to_over_ten_thousand_people_is_refused_at_once() -> TestResult {
    let world = World::start().await?;
    let changes = vec![json!({ "email": "mentor@example.org" }); 10_001];
    assert_eq!(
        world.admin("PUT", "/roles", json!({ "changes": changes })).await,
        Err(Limit::BulkChange.into())
    );
    Ok(())
}
