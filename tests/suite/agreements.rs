//! The confidentiality agreement's text, in versions.

use crate::assignments::{mails_about, needs};
use crate::prelude::*;

const FIRST: &str = "§ 1 <b>Taushet</b>\n\n  Jeg lover å tie.";

async fn publish(world: &World, text: &str) -> Result<Value> {
    Ok(world.admin("PATCH", "", json!({ "nda_text": text })).await?["settings"]["nda_version"]
        .take())
}

async fn shown(phone: &Phone) -> TestResult<(u32, Option<String>, bool)> {
    let nda = phone.nda().await?.unwrap();
    Ok((nda.version, nda.text, nda.signed_at.is_some()))
}

#[tokio::test]
async fn the_text_is_on_the_phone_offline_and_a_signature_names_the_version_that_was_shown()
-> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    assert_eq!(kari.nda().await?, None);
    assert_eq!(publish(&world, FIRST).await?, 1);
    assert_eq!(mails_about(&world, "mentor", "taushet").await?.len(), 1);
    kari.sync().await?;
    kari.restart().await?;
    assert_eq!(shown(&kari).await?, (1, Some(FIRST.into()), false));
    assert_eq!(needs(&kari).await?, ["sign_agreement Fjordvenner"]);

    kari.sign_nda(1).await?;
    assert_eq!((shown(&kari).await?.2, needs(&kari).await?), (true, vec![]));
    assert_eq!(publish(&world, "Ny tekst").await?, 2);
    kari.sync().await?;
    assert_eq!(kari.outbox_states().await?, ["failed: refused"]);
    assert_eq!(shown(&kari).await?, (2, Some("Ny tekst".into()), false));

    world.link.traffic();
    kari.sign_nda(2).await?;
    kari.sync().await?;
    assert!(!format!("{:?}", world.link.traffic()).contains("Ny tekst"));
    world.advance(2 * HOUR);
    assert_eq!(mails_about(&world, "mentor", "taushet").await?.len(), 2);
    assert!(mails_about(&world, "coordinator", "taushet").await?.is_empty());
    Ok(())
}

#[tokio::test]
async fn a_number_alone_keeps_working_and_no_text_gets_a_version_that_someone_has_signed()
-> TestResult {
    let world = World::start().await?;
    let number = async |version: u32| {
        world
            .admin(
                "PATCH",
                "",
                json!({ "settings": { "nda_version": version, "nda_valid_days": 10 } }),
            )
            .await
    };
    number(3).await?;
    let kari = world.signed_in("mentor").await?;
    kari.sign_nda(3).await?;
    kari.sync().await?;
    assert_eq!(shown(&kari).await?, (3, None, true));
    let before = mails_about(&world, "mentor", "taushet").await?.len();
    world.advance(10 * DAY);
    assert_eq!(
        (shown(&kari).await?.2, mails_about(&world, "mentor", "taushet").await?.len()),
        (false, before + 1)
    );

    number(0).await?;
    assert_eq!(publish(&world, FIRST).await?, 4);
    number(5).await?;
    kari.sync().await?;
    assert_eq!(shown(&kari).await?, (5, None, false));
    Ok(())
}

#[tokio::test]
async fn the_same_text_is_no_new_version_and_what_is_no_text_is_refused() -> TestResult {
    let world = World::start().await?;
    for same in [FIRST.to_owned(), format!("\u{feff}{} \r\n", FIRST.replace('\n', " \r\n"))] {
        assert_eq!(publish(&world, &same).await?, 1);
    }
    for (text, refusal) in [
        (" \n", "blank"),
        ("%PDF-1.7", "plain text"),
        ("PK\u{3}\u{4}", "plain text"),
        (&"å".repeat(51_201), "100 kilobytes"),
    ] {
        assert!(publish(&world, text).await.unwrap_err().to_string().contains(refusal));
    }
    assert_eq!(publish(&world, &"å".repeat(51_200)).await?, 2);
    Ok(())
}

#[tokio::test]
async fn each_organisation_has_its_own_text_and_it_outlasts_a_restore() -> TestResult {
    let mut world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    world.other_admin("PATCH", "", json!({ "nda_text": "Vidde" })).await?;
    let backup = world.back_up().await?;
    publish(&world, FIRST).await?;
    world.put_folder_back(&backup).await?;
    kari.sync().await?;
    assert_eq!(needs(&kari).await?, ["sign_agreement Fjordvenner", "sign_agreement Viddevenner"]);
    assert_eq!(shown(&kari).await?.1.unwrap(), "Vidde");
    kari.switch_organization(world.organization()).await?;
    assert_eq!(shown(&kari).await?.1.unwrap(), FIRST);
    Ok(())
}

#[tokio::test]
async fn an_admin_publishes_it_in_the_portal_where_it_stays_text() -> TestResult {
    let world = World::start().await?;
    let browser = Browser::signed_in(&world, "admin").await?;
    let page = browser.follow(&browser.open("/admin/settings").await?, "Read or change").await?;
    let asked =
        browser.press(page.says("No agreement is required"), "Publish", &[("text", FIRST)]).await?;
    let done = browser.press(asked.says("must sign it"), "Yes, do it", &[]).await?;
    assert!(done.says("Version 1 is published").texts("textarea")[0].contains("<b>Taushet</b>"));
    browser.press(&done, "Publish", &[("text", FIRST)]).await?.says("nothing is published");
    assert_eq!(shown(&world.signed_in("mentor").await?).await?.1.unwrap(), FIRST);
    Ok(())
}
