//! Getting one's data, and having it erased.

use crate::assignments::deliver;
use crate::prelude::*;

const DETAILS: [&str; 8] = [
    "Sunniva",
    "Tvedestrand",
    "sunniva@",
    "47654321",
    "Sykehusopphold",
    "Klagesak",
    "rullestol",
    "Sunnivas telefon",
];

/// Someone who has left her details in every place that takes any, and her coordinator.
async fn sunniva(world: &World) -> TestResult<(Phone, Phone)> {
    let details =
        json!({ "first_name": "Sunniva", "last_name": "Tvedestrand", "phone": "47654321" });
    let sunniva =
        world.phone_with(|options| options.device_name = "Sunnivas telefon".into()).await?;
    sunniva.accept_invitation(&world.invite("sunniva", details).await?, PASSWORD).await?;
    let torstein = world.signed_in("coordinator").await?;
    deliver(&torstein, &sunniva).await?;
    world.advance(MINUTE);
    world.admin_on("POST", "/suspend", "mentor", json!({})).await?;
    for is_of_role in [false, true] {
        let edit = json!({ "metadata": { "behov": "rullestol" }, "is_of_role": is_of_role });
        world.admin_on("PUT", "/metadata", "sunniva", edit).await?;
    }
    world
        .admin_on(
            "PUT",
            "/certificate",
            "sunniva",
            json!({ "until": world.now() + DAY, "reason": "Klagesak" }),
        )
        .await?;
    sunniva.pause(Some("Sykehusopphold".into()), None).await?;
    sunniva.sync().await?;
    torstein.sync().await?;
    world.run_jobs().await?;
    Ok((sunniva, torstein))
}

/// Those of her details that the server's database, files or log, or the coordinator's phone, hold.
async fn found(world: &World, torstein: &Phone) -> TestResult<Vec<&'static str>> {
    torstein.sync().await?;
    let mail = format!("{:?}", Mail::all_in(&world.config.data.join("mail")));
    let mut held = [world.database.dump().await?, World::server_log(), mail].concat().into_bytes();
    held.extend(bytes_in(&world.config.data));
    held.extend(json!(torstein.roster().await?).to_string().bytes());
    Ok(DETAILS.into_iter().filter(|detail| contains(&held, detail)).collect())
}

#[tokio::test]
async fn an_export_has_all_of_the_persons_details_and_no_secret() -> TestResult {
    let world = World::start().await?;
    let (sunniva, _) = sunniva(&world).await?;
    let export = sunniva.export_account().await?;
    assert!(DETAILS.iter().all(|detail| export.contains(detail)), "{export}");
    assert!(!export.contains("$2b$") && !export.contains("digest") && !export.contains("Solberg"));
    assert_eq!(serde_json::from_str::<Value>(&export)?["assignments"][0]["progress"], "delivered");
    Ok(())
}

#[tokio::test]
async fn an_erasure_leaves_none_of_the_persons_details_and_all_of_their_periods() -> TestResult {
    let world = World::start().await?;
    let (sunniva, torstein) = sunniva(&world).await?;
    let tablet = world.signed_in("sunniva").await?;
    let id = sunniva.id();
    assert_eq!(found(&world, &torstein).await?, DETAILS);

    assert_eq!(
        code(sunniva.erase_account("sunniva@example.org", "wrong").await),
        "invalid_credentials"
    );
    world.advance(HOUR);
    sunniva.erase_account("sunniva@example.org", PASSWORD).await?;
    assert_eq!(found(&world, &torstein).await?, [""; 0]);
    assert_eq!(world.stored("SELECT COUNT(*) FROM parts").await?, "0");
    assert_eq!(
        Database::Sqlite(torstein.store_file()).query("SELECT COUNT(*) FROM parts").await?,
        [["0"]]
    );

    assert_eq!(code(tablet.sync().await), "session_ended");
    for phone in [sunniva, tablet] {
        assert_eq!((phone.state(), phone.accounts().await?), (SessionState::SignedOut, vec![]));
    }
    let period = json!({ "from": world.now() - DAY, "until": world.now() + DAY });
    let report = world
        .send(world.as_service("GET", "/v1/services/bufdir-memberships").query(&period))
        .await?;
    let hers = report["items"].as_array().unwrap().iter().find(|it| it["user_id"] == json!(id));
    assert_eq!(hers.unwrap()["counts_until"], json!(world.now() - HOUR));
    Ok(())
}

#[tokio::test]
async fn an_erasure_takes_the_mail_that_is_still_queued() -> TestResult {
    let relay = tokio::net::TcpSocket::new_v4()?;
    relay.bind(([127, 0, 0, 1], 0).into())?;
    let smtp =
        json!({ "url": format!("smtp://{}", relay.local_addr()?), "from": "post@example.org" });
    let world =
        World::start_with(0, |config| config.smtp = serde_json::from_value(smtp).unwrap()).await?;
    world.admin_on("POST", "/pause", "mentor", json!({})).await?;
    assert_eq!(world.stored("SELECT COUNT(*) FROM notifications").await?, "1");

    world.phone().await?.erase_account("mentor@example.org", world.password_of("mentor")).await?;
    assert_eq!(world.stored("SELECT COUNT(*) FROM notifications").await?, "0");
    Ok(())
}

#[tokio::test]
async fn an_admin_erases_a_former_members_record_and_no_live_ones() -> TestResult {
    let world = World::start().await?;
    let (_sunniva, torstein) = sunniva(&world).await?;
    let erase = async |confirm: bool| {
        world.admin_on("POST", "/erase", "sunniva", json!({ "confirm": confirm })).await
    };
    assert_eq!(rule(erase(true).await), Some(Rule::StatusTransitionMustBeValid));

    world.deactivate("sunniva").await?;
    erase(false).await?;
    assert!(found(&world, &torstein).await?.contains(&"Tvedestrand"));
    erase(true).await?;
    assert_eq!(found(&world, &torstein).await?, [""; 0]);
    Ok(())
}

#[tokio::test]
async fn erasing_one_organisations_record_leaves_the_account_that_works_in_another() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    world.deactivate("mentor").await?;
    world.admin_on("POST", "/erase", "mentor", json!({ "confirm": true })).await?;

    assert!(!world.admin("GET", "/members", Value::Null).await?.to_string().contains("Kari"));
    kari.sync().await?;
    assert_eq!(kari.first_name(), "Kari");
    Ok(())
}

#[tokio::test]
async fn erasing_one_organisations_record_takes_its_mail_and_its_reason() -> TestResult {
    let world = World::start().await?;
    let (sunniva, _) = sunniva(&world).await?;
    sunniva.join_organization(&world.invite_to_other("sunniva", json!({})).await?).await?;
    sunniva.leave_organization(world.other_organization()).await?;
    let ending = json!({ "confirm": true, "reason": "Klagesak" });
    world.admin_on("POST", "/deactivate", "sunniva", ending).await?;
    world.admin_on("POST", "/erase", "sunniva", json!({ "confirm": true })).await?;

    assert!(!world.database.dump().await?.contains("Klagesak"));
    assert!(world.mail_for("coordinator").await?.is_empty());
    assert_eq!(world.mail_for("sunniva").await?.len(), 1, "the other organisation's invitation");
    Ok(())
}

#[tokio::test]
async fn an_erasure_takes_the_invitations_that_name_the_person_as_their_sender() -> TestResult {
    let world = World::start().await?;
    world.invite("ola", json!({})).await?;
    world.place("coordinator", json!({ "role": "org_admin" })).await?;
    world.phone().await?.erase_account("admin@example.org", world.password_of("admin")).await?;
    assert!(world.mail_for("ola").await?.is_empty());
    Ok(())
}

#[tokio::test]
async fn the_last_admin_is_told_what_to_do_first_and_a_lost_reply_erases_once() -> TestResult {
    let world = World::start().await?;
    let ingrid = world.signed_in("admin").await?;
    let erase =
        async || ingrid.erase_account("admin@example.org", world.password_of("admin")).await;
    assert_eq!(erase().await, Err(MeanderError::LastAdmin));

    world.place("coordinator", json!({ "role": "org_admin" })).await?;
    world.link.fail_once("/v1/erasures", 0, Fault::LoseReply);
    assert_eq!([code(erase().await), code(erase().await)], ["offline", "ok"]);
    assert_eq!(ingrid.state(), SessionState::SignedOut);
    Ok(())
}
