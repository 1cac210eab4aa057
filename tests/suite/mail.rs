//! What mail says, how it leaves, and the page behind its link.

use std::sync::Arc;

use parking_lot::Mutex;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};

use crate::prelude::*;

fn relay_at(url: String) -> impl FnOnce(&mut meander_server::Config) {
    move |config| {
        config.smtp =
            serde_json::from_value(json!({ "url": url, "from": "Meander <meander@example.org>" }))
                .unwrap()
    }
}

/// A relay with no SMTPUTF8. It answers `NNN-WORDS@…` with that code and those words. Returns the commands
/// that it has heard.
async fn with_a_plain_relay() -> TestResult<(World, Arc<Mutex<Vec<String>>>)> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("smtp://{}", listener.local_addr()?);
    let heard = Arc::new(Mutex::new(Vec::new()));
    let noted = heard.clone();
    tokio::spawn(async move {
        while let Ok((mut socket, _)) = listener.accept().await {
            let (from, mut to) = socket.split();
            let (mut lines, mut is_in_data) = (BufReader::new(from).lines(), false);
            to.write_all(b"220 hei\r\n").await.ok();
            while let Ok(Some(line)) = lines.next_line().await {
                if is_in_data && line != "." {
                    continue;
                }
                is_in_data = line == "DATA";
                let asked = line
                    .strip_prefix("RCPT TO:<")
                    .filter(|it| it.starts_with(['4', '5']))
                    .and_then(|it| Some(it.split_once('@')?.0.replace('-', " ")));
                let answer = asked.unwrap_or(if is_in_data { "354" } else { "250" }.to_owned());
                noted.lock().push(line);
                to.write_all(format!("{answer} ok\r\n").as_bytes()).await.ok();
            }
        }
    });
    Ok((World::start_with(0, relay_at(url)).await?, heard))
}

async fn invitation_states(world: &World) -> TestResult<Vec<String>> {
    world.run_jobs().await?;
    let members = world.admin("GET", "/members", Value::Null).await?;
    Ok(members["items"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|it| Some(it["invitation"].as_str()?.to_owned()))
        .collect())
}

#[tokio::test]
async fn an_address_is_one_mailbox_however_its_domain_is_spelt() -> TestResult {
    let (world, heard) = with_a_plain_relay().await?;
    for email in ["kari@blåbær.example", "kari@xn--blbr-roah.example", "KARI@BLA\u{30a}BÆR.example"]
    {
        world
            .admin("POST", "/invitations", World::invitation("kari", json!({ "email": email })))
            .await?;
    }
    assert_eq!(invitation_states(&world).await?, ["sent"]);
    assert_eq!(
        heard.lock().iter().filter(|it| *it == "RCPT TO:<kari@xn--blbr-roah.example>").count(),
        3
    );
    Ok(())
}

#[tokio::test]
async fn a_final_refusal_is_not_retried_and_the_admin_sees_the_bounce() -> TestResult {
    let (mut world, heard) = with_a_plain_relay().await?;
    for name in ["550-5.1.1", "553-no-such-user", "bjørn", "451", "535"] {
        world.admin("POST", "/invitations", World::invitation(name, json!({}))).await?;
    }
    assert_eq!(
        invitation_states(&world).await?,
        ["bounced", "bounced", "bounced", "not_sent", "not_sent"]
    );

    world.config.public_url = Some("https://id.example.org".parse()?);
    world.stop_server().await?;
    heard.lock().clear();
    world.restart_server().await?;
    world.run_jobs().await?;
    let retried: Vec<_> =
        heard.lock().iter().filter(|it| it.starts_with(['R', 'E'])).cloned().collect();
    assert_eq!(
        retried,
        [
            "EHLO id.example.org",
            "RCPT TO:<451@example.org>",
            "EHLO id.example.org",
            "RCPT TO:<535@example.org>"
        ]
    );
    Ok(())
}

#[tokio::test]
async fn a_refusal_is_final_only_if_it_is_about_the_recipient() -> TestResult {
    let (world, _) = with_a_plain_relay().await?;
    let mendable = [
        "550-5.4.5",
        "554-5.2.252",
        "550-5.7.30",
        "553-5.1.8",
        "550-sender-unverified",
        "554-5.7.1",
        "550",
    ];
    for answer in ["554-5.1.1", "550-5.7.1-user-unknown"].iter().chain(&mendable) {
        world.admin("POST", "/invitations", World::invitation(answer, json!({}))).await?;
    }
    assert_eq!(invitation_states(&world).await?, [&["bounced"; 2][..], &["not_sent"; 7]].concat());
    assert_eq!(world.faults().await?, ["notifications"]);
    assert!(World::server_log().contains("the relay answered 550 5.4.5"));
    Ok(())
}

#[tokio::test]
async fn with_no_relay_on_a_public_url_mail_waits_and_goes_once_it_can() -> TestResult {
    for days in [0, 3, 40] {
        let (mut world, heard) = with_a_plain_relay().await?;
        let relay = world.config.smtp.take();
        let local = world.config.public_url.replace("https://id.example.org".parse()?);
        world.restart_server().await?;
        assert_eq!(world.faults().await?, ["smtp"]);
        // The browser reaches that server on loopback.
        world.config.public_url = local;
        let browser = Browser::signed_in(&world, "admin").await?;
        let ola = [
            ("email", "ola@example.org"),
            ("first_name", "Ola"),
            ("last_name", "Berg"),
            ("role", "peer_mentor"),
        ];
        browser.post("/admin/invitations", &ola).await?;
        world.run_jobs().await?;
        assert!(browser.get("/admin/members").await?.html.contains("Invitation not sent"));

        world.advance(days * DAY);
        world.config.smtp = relay;
        world.restart_server().await?;
        assert_eq!(invitation_states(&world).await?, ["sent"]);
        assert_eq!(heard.lock().iter().filter(|it| it.starts_with("RCPT TO:<ola@")).count(), 1);
    }
    Ok(())
}

#[tokio::test]
async fn a_silent_relay_holds_up_no_other_job() -> TestResult {
    let relay = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let world = World::start_with(0, relay_at(format!("smtp://{}", relay.local_addr()?))).await?;
    world.admin_on("POST", "/pause", "mentor", json!({ "until": world.now() + HOUR })).await?;
    let _never_answered = relay.accept().await?;

    world.advance(2 * HOUR);
    eventually("the pause's end", async || {
        world.user("mentor", "status").await.unwrap() == "active"
    })
    .await;
    assert_eq!(world.metric("meander_failed_deliveries_total").await?, 0);
    Ok(())
}

#[tokio::test]
async fn a_fault_in_tls_is_logged_as_one() -> TestResult {
    let (mut world, _) = with_a_plain_relay().await?;
    let smtp = world.config.smtp.as_mut().unwrap();
    smtp.url = smtp.url.expose().replace("smtp:", "smtps:").into();
    world.restart_server().await?;
    world.admin("POST", "/invitations", World::invitation("ola", json!({}))).await?;
    assert_eq!(invitation_states(&world).await?, ["not_sent"]);
    assert!(World::server_log().contains("TLS with the relay failed"));
    Ok(())
}

#[tokio::test]
async fn an_invitation_names_who_invites_in_the_readers_language() -> TestResult {
    let world = World::start().await?;
    for (locale, words) in
        [("nb", "Lenken virker"), ("nn", "Lenkja verkar"), ("en", "The link works")]
    {
        let link = world.invite(locale, json!({ "locale": locale })).await?;
        let mail = world.mail_for(locale).await?.remove(0);
        for part in [&mail.text, &mail.html] {
            assert!(
                [words, "Ingrid Johansen", "Fjordvenner", &link].iter().all(|it| part.contains(it)),
                "{part}"
            );
        }
        assert!(mail.html.contains(&format!(r#"<html lang="{locale}">"#)));
    }
    Ok(())
}

#[tokio::test]
async fn nothing_that_a_person_types_becomes_a_link_or_markup() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    for name in [
        "Se https://example.org/x",
        "www.example.org",
        "meg@example.org",
        "<a href=x>{organization}</a>",
    ] {
        kari.rename(name).await?;
        kari.pause(None, None).await?;
        kari.resume().await?;
        kari.sync().await?;
        let mail = world.mail_for("coordinator").await?.pop().unwrap();
        for part in [&mail.subject, &mail.text, &mail.html] {
            assert!(
                part.contains("Nordmann") && !part.contains("example.org") && !part.contains("://"),
                "{part}"
            );
        }
        assert!(!mail.html.contains("<a ") && !mail.subject.contains("Fjordvenner"));
    }
    Ok(())
}

#[tokio::test]
async fn someone_with_no_app_accepts_and_resets_in_the_browser() -> TestResult {
    let store = "https://play.example.org/app";
    let world =
        World::start_with(0, |config| config.apps.play_store_url = store.parse().ok()).await?;
    let post = async |link: &str, password: &str| -> TestResult<(u16, String)> {
        let reply =
            world.http.post(link).form(&[("link", link), ("password", password)]).send().await?;
        Ok((reply.status().as_u16(), reply.text().await?))
    };
    let link = world.invite("ola", json!({})).await?;
    assert!(world.http.get(&link).send().await?.text().await?.contains(store));
    let (status, page) = post(&link, "kort").await?;
    assert!(
        status == 422 && page.contains(&link) && page.contains(r##"href="#password""##),
        "{page}"
    );
    assert_eq!(post(&link, PASSWORD).await?.0, 200);

    let phone = world.signed_in("ola").await?;
    assert_eq!(phone.devices().await?.len(), 1);
    phone.request_password_reset("ola@example.org").await?;
    assert_eq!(post(&world.link_for("ola").await?, "multer og krem på fjellet").await?.0, 200);
    Ok(phone.sign_in("ola@example.org", "multer og krem på fjellet").await?)
}

#[tokio::test]
#[ignore = "needs Mailpit"]
async fn a_real_mail_server_reads_both_parts() -> TestResult {
    let (smtp, api, folder) = (ReservedPort::pick(), ReservedPort::pick(), tempfile::tempdir()?);
    let mut mailpit = tokio::process::Command::new("mailpit");
    mailpit.args([
        "--disable-version-check",
        "--smtp-disable-rdns",
        "--smtp",
        &smtp.address.to_string(),
        "--listen",
        &api.address.to_string(),
    ]);
    let _mailpit = api.serve(mailpit.arg("--database").arg(folder.path().join("mail.db"))).await;
    let world = World::start_with(0, relay_at(format!("smtp://{}", smtp.address))).await?;
    world
        .admin(
            "POST",
            "/invitations",
            World::invitation("ola", json!({ "first_name": "Åse", "locale": "nn" })),
        )
        .await?;
    assert_eq!(invitation_states(&world).await?, ["sent"]);
    let mail =
        world.send(world.http.get(format!("http://{}/api/v1/message/latest", api.address))).await?;
    assert!(
        ["Text", "HTML"].iter().all(|part| mail[part].as_str().unwrap().contains("Hei Åse,")),
        "{mail}"
    );
    Ok(())
}
