//! The gate, and links.

use meander_tests::screens::{RETURN_TO, Screens};

use crate::prelude::*;

const NEW_PASSWORD: &str = "fjellrev spiser blåbær om natta";

async fn with_providers() -> TestResult<(World, Provider)> {
    let provider = Provider::start().await;
    let world = World::start_with(0, |config| {
        provider.serve(config);
        config.apps.redirects = vec![RETURN_TO.parse().unwrap()];
    });
    Ok((world.await?, provider))
}

/// Where the browser comes back to.
async fn browse(world: &World, sheet: Option<SystemSheet>) -> TestResult<String> {
    let Some(SystemSheet::Browser { mut url, .. }) = sheet else { panic!("no browser opens") };
    while url.scheme() == "http" {
        url = world.http.get(url).send().await?.headers()["location"].to_str()?.parse()?;
    }
    Ok(url.into())
}

#[tokio::test]
async fn an_invitation_says_who_invites_and_checks_the_password_while_it_is_typed() -> TestResult {
    let world = World::start().await?;
    let (link, phone) = (world.invite("ola", json!({})).await?, world.phone().await?);
    let gate = Screens::of(&phone, Screen::Gate);
    gate.press("Jeg har en invitasjon").await;
    gate.fill("Lenke", "hei").await;
    gate.press("Fortsett").await;
    gate.shows("Lenken er brukt").await;
    let wrapped = url::form_urlencoded::byte_serialize(link.as_bytes()).collect::<String>();
    gate.fill("Lenke", &format!(" https://safelinks.example.org/?url={wrapped}&data=1\n")).await;
    gate.press("Fortsett").await;
    gate.shows("Velkommen, ola\nDu er invitert til Fjordvenner.\nRolle\nLikeperson").await;

    for (typed, hint) in
        [("kort", "Minst 15"), ("ola example ola org 1", "Minst 15"), (NEW_PASSWORD, "langt nok")]
    {
        gate.fill("Nytt passord", typed).await;
        gate.shows(hint).await;
    }
    gate.press("Godta invitasjonen").await;
    assert!(gate.shows_app().await);
    Ok(())
}

#[tokio::test]
async fn a_link_that_comes_while_locked_outlasts_the_unlock_and_a_foreign_one_does_nothing()
-> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let gate = Screens::of(&kari, Screen::Gate);
    gate.follow("https://app.example.org/visits?state=1&code=2").await;
    assert!(gate.shows_app().await);

    kari.enable_biometrics().await?;
    kari.lock().await?;
    gate.shows("Appen er låst").await;
    gate.follow(&world.invite_to_other("mentor", json!({})).await?).await;
    gate.shows("Passordet ditt").await;
    kari.unlock().await?;
    gate.press("Godta invitasjonen").await;
    gate.shows("Du er nå medlem av").await;
    gate.press("Fortsett").await;
    assert!(gate.shows_app().await && kari.identity().organizations.len() == 2);
    Ok(())
}

#[tokio::test]
async fn a_forgotten_password_is_reset_and_the_lost_phone_is_told_apart_and_shut_out() -> TestResult
{
    let world = World::start().await?;
    let named = async || world.phone_with(|it| it.device_name = "iPhone".into()).await;
    let (kept, lost, new) = (named().await?, named().await?, world.phone().await?);
    for phone in [&kept, &lost, &kept] {
        world.sign_in(phone, "mentor").await?;
    }
    let gate = Screens::of(&new, Screen::Gate);
    gate.press("Glemt passord").await;
    gate.fill("E-postadresse", "Mentor@example.org ").await;
    gate.press("Send lenken").await;
    gate.shows("er en lenke på vei").await;

    gate.follow(&world.link_for("mentor").await?).await;
    gate.fill("Nytt passord", NEW_PASSWORD).await;
    gate.press_all(&["iPhone 2", "Lagre passordet"]).await;
    gate.shows("Logg inn\nDet nye passordet er lagret").await;
    gate.fill("E-postadresse", "mentor@example.org").await;
    gate.press("Logg inn").await;
    gate.shows("passordet er feil").await;
    gate.fill("Passord", NEW_PASSWORD).await;
    gate.press("Logg inn").await;
    assert!(gate.shows_app().await);
    assert!(new.devices().await?.iter().all(|it| it.name.as_str() != "iPhone 2"));
    Ok(())
}

#[tokio::test]
async fn the_ways_to_sign_in_are_drawn_before_the_server_answers_and_while_it_is_away() -> TestResult
{
    let (mut world, _provider) = with_providers().await?;
    let mut phone = world.phone().await?;
    let methods = phone.sign_in_methods().await?;
    world.stop_server().await?;
    phone.restart().await?;
    assert_eq!(phone.sign_in_methods().await?, methods);
    let first = Screens::of(&phone, Screen::Gate).0.content().await;
    let is_vipps =
        |it: &_| matches!(it, ScreenElement::Button { label, .. } if label == "Logg inn med Vipps");
    assert!(first.elements.iter().any(is_vipps));
    Ok(())
}

#[tokio::test]
async fn one_call_knows_what_a_providers_redirect_is_for_even_after_the_app_was_killed()
-> TestResult {
    let (world, _provider) = with_providers().await?;
    let mut phone = world.phone().await?;
    let gate = Screens::of(&phone, Screen::Gate);
    gate.follow(&world.invite("ola", json!({})).await?).await;
    gate.follow(&browse(&world, gate.press("Godta med BankID").await).await?).await;
    assert!(gate.shows_app().await);
    phone.sync().await?;

    // The proof's redirect comes to the gate, and the page that needed it goes on to Vipps.
    world.advance(HOUR);
    let credentials = Screens::of(&phone, Screen::Credentials);
    credentials.press("Koble til Vipps").await;
    let redirect = browse(&world, credentials.press("Bekreft med BankID").await).await?;
    for _ in 0..2 {
        assert_eq!(phone.open_link(&redirect).await?, OpenedLink::Proved);
    }
    assert!(credentials.0.content().await.is_loading);
    gate.follow(&browse(&world, credentials.0.send(ScreenEvent::Load).await).await?).await;
    credentials.content().await;
    credentials.shows("Fjern Vipps").await;

    let erase = Screens::of(&phone, Screen::Erase);
    erase.press("Jeg forstår").await;
    let redirect = browse(&world, erase.press("Slett med BankID").await).await?;
    phone.restart().await?;
    let gate = Screens::of(&phone, Screen::Gate);
    gate.follow(&redirect).await;
    gate.shows("Kontoen din er slettet").await;
    assert_eq!(world.stored("SELECT COUNT(*) FROM identities").await?, "0");
    Ok(())
}

#[tokio::test]
async fn a_session_that_has_ended_says_why_and_that_the_work_is_kept() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.rename("Karianne").await?;
    world.deactivate("mentor").await?;
    assert_eq!(code(kari.sync().await), "session_ended");
    let gate = Screens::of(&kari, Screen::Gate);
    gate.shows("Det du ikke har sendt, er tatt vare på").await;
    gate.press("Få kopi").await;
    gate.fill("E-postadresse", "mentor@example.org").await;
    gate.fill("Passordet ditt", world.password_of("mentor")).await;
    let Some(SystemSheet::Save { text, .. }) = gate.press("Lagre filen").await else { panic!() };
    assert!(text.contains("Nordmann"));
    gate.0.send(ScreenEvent::Answered { answer: String::new() }).await;
    gate.shows("Filen er lagret").await;
    Ok(())
}

#[tokio::test]
async fn an_app_that_is_too_old_says_so_and_lets_the_person_work_on() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let old = kari.request("POST", "/v1/sync").await?.json(&json!({})).send().await?;
    world.link.fail_once(
        "/v1/sync",
        0,
        Fault::answer(old.status().as_u16(), "", old.text().await?),
    );
    assert_eq!(code(kari.sync().await), "update_required");
    let gate = Screens::of(&kari, Screen::Gate);
    gate.shows("Oppdater appen").await;
    assert!(!gate.shows_app().await);
    gate.press("Fortsett uten").await;
    assert!(gate.shows_app().await);
    Ok(())
}

#[tokio::test]
async fn the_lock_takes_a_password_that_was_being_typed_with_it() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.enable_biometrics().await?;
    kari.request_password_reset("mentor@example.org").await?;
    let gate = Screens::of(&kari, Screen::Gate);
    gate.follow(&world.link_for("mentor").await?).await;
    gate.fill("Nytt passord", NEW_PASSWORD).await;
    kari.lock().await?;
    gate.shows("Appen er låst").await;
    Ok(())
}
