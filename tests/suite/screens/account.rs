//! The account's screens.

use meander_tests::screens::Screens;

use crate::prelude::*;

#[tokio::test]
async fn a_profile_sends_only_what_was_changed_and_a_bad_number_loses_nothing_typed() -> TestResult
{
    let world = World::start().await?;
    let (kari, tablet) = (world.signed_in("mentor").await?, world.signed_in("mentor").await?);
    let profile = Screens::of(&kari, Screen::Profile);
    profile.fill("Etternavn", "Ås").await;
    profile.fill("Telefonnummer", "12").await;
    profile.press("Lagre").await;
    profile.shows("åtte").await;
    tablet.rename("Karianne").await?;
    tablet.sync().await?;
    profile.fill("Telefonnummer", "912 34 567").await;
    profile.press("Lagre").await;
    kari.sync().await?;
    assert_eq!(kari.identity().user.display_name(), "Karianne Ås");
    Ok(())
}

#[tokio::test]
async fn a_pause_lasts_until_the_day_that_is_typed_begins_where_the_person_is() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let pause = Screens::of(&kari, Screen::Pause);
    pause.press_all(&["Til en dato", "Start pausen"]).await;
    assert!(pause.content().await.alert.is_some());
    pause.fill("Første dag", " 3.2.2099").await;
    pause.press("Start pausen").await;
    pause.shows("Du har pause til 3. februar 2099.").await;
    assert_eq!(
        kari.identity().membership.unwrap().paused_until,
        Some("2099-02-02T23:00:00Z".parse()?)
    );
    pause.press("Avslutt pausen").await;
    assert!(kari.access().can(Permission::ReceiveAssignment));
    Ok(())
}

#[tokio::test]
async fn a_passkey_asks_for_a_fresh_proof_and_then_goes_on_by_itself() -> TestResult {
    let world = crate::passkeys::world().await?;
    let kari = world.signed_in("mentor").await?;
    world.advance(HOUR);
    let credentials = Screens::of(&kari, Screen::Credentials);
    assert!(credentials.press("Legg til passnøkkel").await.is_none());
    credentials.shows("Bekreft at det er deg").await;
    credentials.fill("Passordet ditt", world.password_of("mentor")).await;
    let Some(SystemSheet::Passkey { challenge, is_new: true }) =
        credentials.press("Fortsett").await
    else {
        panic!()
    };
    assert!(credentials.press("Legg til passnøkkel").await.is_none(), "a second tap");
    let mut authenticator = crate::passkeys::passkey_sheet();
    let answer = authenticator(&challenge, true).await;
    credentials.0.send(ScreenEvent::Answered { answer }).await;
    credentials.shows("Passnøkkelen er lagt til").await;

    let phone = world.phone().await?;
    let gate = Screens::of(&phone, Screen::Gate);
    gate.press("Logg inn med passnøkkel").await;
    gate.0.send(ScreenEvent::Failed { error: MeanderError::SignInCancelled }).await;
    assert_eq!(gate.content().await.alert, None);
    let Some(SystemSheet::Passkey { challenge, .. }) = gate.press("Logg inn med passnøkkel").await
    else {
        panic!()
    };
    gate.0.send(ScreenEvent::Answered { answer: authenticator(&challenge, false).await }).await;
    assert!(gate.shows_app().await);
    Ok(())
}

#[tokio::test]
async fn signing_out_says_what_it_would_cost_and_asks_again_if_that_has_grown() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let screen = Screens::of(&kari, Screen::SignOut);
    let as_drawn = screen.id_of("Logg ut").await;
    kari.rename("Karianne").await?;
    screen.0.send(ScreenEvent::Pressed { id: as_drawn }).await;
    screen.shows("som går tapt: 1").await;

    screen.press("Logg ut, og mist").await;
    let yes = screen.id_of("Logg ut, og mist").await;
    kari.rename("Kari Anne").await?;
    screen.0.send(ScreenEvent::Pressed { id: yes }).await;
    screen.shows("som går tapt: 2").await;
    screen.press_all(&["Logg ut, og mist", "Logg ut, og mist"]).await;
    assert_eq!(kari.state(), SessionState::SignedOut);
    Ok(())
}

#[tokio::test]
async fn a_list_that_needs_the_server_says_so_and_can_be_tried_again() -> TestResult {
    let mut world = World::start().await?;
    let lost = world.phone_with(|it| it.device_name = "Gammel".into()).await?;
    world.sign_in(&lost, "mentor").await?;
    let kari = world.signed_in("mentor").await?;
    world.stop_server().await?;
    let devices = Screens::of(&kari, Screen::Devices);
    devices.shows(&MeanderError::offline("").sentence("nb")).await;
    world.restart_server().await?;
    devices.press_all(&["Prøv igjen", "Logg ut Gammel"]).await;
    devices.back().await;
    assert_eq!(kari.devices().await?.len(), 2);
    devices.press_all(&["Logg ut Gammel", "Logg ut Gammel"]).await;
    devices.shows("Gammel er logget ut").await;
    assert_eq!(code(lost.sync().await), "session_ended");
    Ok(())
}

#[tokio::test]
async fn leaving_asks_first_and_says_when_it_closes_the_account() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    let screen = Screens::of(&kari, Screen::Organizations);
    screen.press_all(&["Meld deg ut", "Meld deg ut"]).await;
    screen.shows("Du har meldt deg ut").await;
    screen.press("Meld deg ut av Fjordvenner").await;
    screen.shows("kontoen blir stengt").await;
    Ok(())
}
