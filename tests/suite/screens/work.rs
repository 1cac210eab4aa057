//! The screens for assignments, keys, members and the outbox.

use meander_tests::screens::Screens;

use crate::assignments::{deliver, pair, sync_all};
use crate::prelude::*;

#[tokio::test]
async fn an_assignment_is_written_once_for_two_taps_and_read_only_after_the_agreement_that_was_shown()
-> TestResult {
    let world = World::start().await?;
    world.admin("PATCH", "", json!({ "nda_text": "Jeg lover." })).await?;
    let (kari, torstein) = pair(&world).await?;
    let (hers, his) = (Screens::of(&kari, Screen::Home), Screens::of(&torstein, Screen::Home));
    his.press_all(&["Nytt oppdrag", "Kari Nordmann", "Send"]).await;
    his.shows("Skriv hva som skal gjøres").await;
    his.fill("Tittel", "Besøk").await;
    his.fill("Hva skal gjøres", "Storgata 1").await;
    let tap = ScreenEvent::Pressed { id: his.id_of("Send").await };
    tokio::join!(his.0.send(tap.clone()), his.0.send(tap));
    his.shows("på vei til Kari Nordmann").await;
    sync_all(&[&torstein, &kari]).await?;

    hers.shows("Oppdrag\nUleste: 1").await;
    hers.press("Signer taushetserklæringen").await;
    let as_drawn = hers.id_of("Jeg har lest").await;
    world.admin("PATCH", "", json!({ "nda_text": "Jeg lover mer." })).await?;
    kari.sync().await?;
    hers.0.send(ScreenEvent::Pressed { id: as_drawn }).await;
    hers.shows("Jeg lover mer.").await;
    hers.press("Jeg har lest").await;
    kari.sync_times(2).await?;

    hers.press_all(&["Oppdrag", "Besøk"]).await;
    hers.shows("Storgata 1").await;
    hers.press_all(&["Ta oppdraget", "Besøk", "Meld som utført", "Meld som utført"]).await;
    sync_all(&[&kari, &torstein]).await?;
    Screens::of(&torstein, Screen::Inbox).shows("Besøk\nUtført\nTil Kari Nordmann").await;
    Ok(())
}

#[tokio::test]
async fn an_open_assignment_leaves_the_screen_when_it_is_recalled_and_when_the_app_locks()
-> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    kari.enable_biometrics().await?;
    let id = torstein.send_assignment(kari.id(), b"Storgata 1".to_vec()).await?;
    sync_all(&[&torstein, &kari]).await?;
    let screen = Screens::of(&kari, Screen::Assignment { id });
    screen.shows("Storgata").await;
    kari.lock().await?;
    assert!(!screen.text().await.contains("Storgata"));
    kari.unlock().await?;
    screen.shows("Storgata").await;

    Screens::of(&torstein, Screen::Assignment { id })
        .press_all(&["Trekk oppdraget", "Trekk oppdraget"])
        .await;
    sync_all(&[&torstein, &kari]).await?;
    assert!(!screen.text().await.contains("Storgata"));
    Ok(())
}

#[tokio::test]
async fn a_new_phone_shows_the_code_that_the_sender_is_asked_to_compare() -> TestResult {
    let world = World::start().await?;
    let (old, torstein) = pair(&world).await?;
    let id = deliver(&torstein, &old).await?;
    let new = world.signed_in("mentor").await?;
    let (hers, his) =
        (Screens::of(&new, Screen::Assignment { id }), Screens::of(&torstein, Screen::Home));
    hers.press("Sikkerhetskode").await;
    torstein.sync().await?;
    his.press("Kari Nordmann har fått ny telefon").await;
    let words = spoken_code(&new.keys_of(new.id()).await?.fingerprint).replace(", ", ",\n");
    hers.shows(&words).await;
    his.shows(&words).await;

    let as_drawn = his.id_of("Kodene er like").await;
    let _third = world.signed_in("mentor").await?;
    torstein.sync().await?;
    his.0.send(ScreenEvent::Pressed { id: as_drawn }).await;
    assert_eq!(torstein.needs().await?.len(), 1);
    his.press("Kodene er like").await;
    sync_all(&[&torstein, &new]).await?;
    hers.back().await;
    hers.shows("Ta oppdraget").await;

    old.sync().await?;
    let approval = Screens::of(&old, Screen::Needs);
    approval.press_all(&["Du har logget inn", "Kodene er like"]).await;
    approval.shows("Enheten er godkjent").await;
    Ok(())
}

#[tokio::test]
async fn a_colleague_asks_to_take_over_and_the_mentor_agrees() -> TestResult {
    let world = World::start().await?;
    let ola = world.joined("ola", json!({ "role": "coordinator" })).await?;
    let (kari, torstein) = pair(&world).await?;
    let id = deliver(&torstein, &kari).await?;
    ola.sync().await?;
    Screens::of(&ola, Screen::Team).press("Be om å overta").await;
    sync_all(&[&ola, &kari]).await?;
    Screens::of(&kari, Screen::Home).press_all(&["ola Hansen ber om", "Kodene er like"]).await;
    sync_all(&[&kari, &ola]).await?;
    Screens::of(&ola, Screen::Assignment { id })
        .shows(str::from_utf8(crate::assignments::TEXT)?)
        .await;
    Ok(())
}

#[tokio::test]
async fn a_refused_request_is_shown_with_its_reason_and_can_be_tried_again_or_discarded()
-> TestResult {
    let mut world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let mut request = AppRequest::new("POST", world.url("/v1/nothing"));
    request.label = Some("Besøk hos Per".into());
    kari.queue_request(request).await?;
    world.stop_server().await?;
    assert_eq!(code(kari.sync().await), "offline");
    let home = Screens::of(&kari, Screen::Home);
    home.shows("Ingen forbindelse. Endringer lagret på telefonen: 1").await;
    world.restart_server().await?;
    home.press_all(&["Utboks", "Send nå"]).await;
    home.shows("Besøk hos Per\nAvvist").await;
    home.press_all(&[
        "Besøk hos Per",
        "Prøv igjen",
        "Send nå",
        "Besøk hos Per",
        "Forkast",
        "Forkast",
    ])
    .await;
    home.shows("Det er forkastet.\nAlt er sendt.").await;
    Ok(())
}

#[tokio::test]
async fn a_long_list_of_members_comes_a_page_at_a_time_and_follows_the_search() -> TestResult {
    let world = World::start_with(100, |_| {}).await?;
    let torstein = world.signed_in("coordinator").await?;
    let members = Screens::of(&torstein, Screen::Members);
    let rows = async || {
        members
            .content()
            .await
            .elements
            .iter()
            .filter(|it| matches!(it, ScreenElement::Row { .. }))
            .count()
    };
    assert_eq!(rows().await, 30);
    members.press("Vis flere").await;
    assert_eq!(rows().await, 60);
    members.fill("Søk", "torstein solb").await;
    members.press("Torstein Solberg").await;
    members.shows("Rolle\nKoordinator").await;
    Ok(())
}

#[tokio::test]
async fn going_back_from_a_half_written_assignment_asks_first() -> TestResult {
    let torstein = std::sync::Arc::new(Meander::preview(PreviewState::Coordinator)?);
    let home = Screens::of(&torstein, Screen::Home);
    home.press_all(&["Nytt oppdrag", "Kari"]).await;
    home.fill("Hva skal gjøres", "Storgata 1").await;
    assert!(home.content().await.has_draft);
    for page in ["Er du sikker?", "Nytt oppdrag", "Er du sikker?"] {
        home.back().await;
        assert_eq!(home.content().await.title, page);
    }
    home.press("Forkast").await;
    home.shows("Hvem skal få det?").await;
    Ok(())
}

#[tokio::test]
async fn a_press_that_waits_for_the_network_holds_up_no_other_page() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.rename("Karianne").await?;
    let (home, stall) = (Screens::of(&kari, Screen::Home), world.link.hold("/v1/sync"));
    home.press("Utboks").await;
    let meanwhile = async {
        stall.reached().await;
        home.back().await;
        home.press_all(&["Min konto", "Få kopi"]).await;
        // A sheet's answer that this page has not asked for is not taken for its own.
        home.0.send(ScreenEvent::Answered { answer: String::new() }).await;
        home.shows("Lagre filen").await;
        stall.open();
    };
    tokio::join!(home.press("Send nå"), meanwhile);
    Ok(())
}
