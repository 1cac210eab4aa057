//! An account belongs to an installation, and not to a URL.

use crate::assignments::{TEXT, deliver, pair};
use crate::prelude::*;

fn paths(world: &World) -> Vec<String> {
    world.link.traffic().into_iter().map(|it| it.path).collect()
}

#[tokio::test]
async fn an_app_with_a_new_url_carries_on_with_its_outbox_and_keys() -> TestResult {
    let mut world = World::start().await?;
    let (mut kari, mut torstein) = pair(&world).await?;
    let id = deliver(&torstein, &kari).await?;
    kari.rename("Karianne").await?;
    kari.enable_biometrics().await?;

    world.move_server().await?;
    kari.point_at(world.url("/")).await?;
    kari.unlock().await?;
    assert_eq!((kari.first_name().as_str(), kari.sync_status().pending), ("Karianne", 1));
    kari.api("GET", "/v1/me", Value::Null).await.ok();
    assert_eq!(paths(&world)[0], "/v1/installation-proofs");
    kari.sync().await?;
    assert_eq!(kari.open_assignment(id).await?.content, TEXT);

    torstein.point_at(world.url("/")).await?;
    torstein.sync().await?;
    assert_eq!(torstein.sees().await?[1], "Karianne");
    assert_eq!(torstein.keys_of(kari.id()).await?.trust, KeyTrust::Known);
    let store = kari.store_file();
    kari.sign_out(false).await?;
    assert!(!store.exists());
    Ok(())
}

#[tokio::test]
async fn another_installation_is_sent_no_token_and_takes_nothing_away() -> TestResult {
    let world = World::start().await?;
    let other = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    kari.rename("Karianne").await?;

    kari.point_at(other.url("/")).await?;
    assert_eq!(code(kari.authorize("GET", other.url("/v1/me")).await), "session_ended");
    assert_eq!(
        (kari.state(), paths(&other)),
        (SessionState::SignedOut, vec!["/v1/installation-proofs".to_owned()])
    );
    other.sign_in(&kari, "mentor").await?;
    assert_eq!(kari.first_name(), "Kari");

    kari.point_at(world.url("/")).await?;
    kari.sync().await?;
    assert_eq!(world.user("mentor", "first_name").await?, "Karianne");
    Ok(())
}

#[tokio::test]
async fn a_server_that_passes_the_question_on_or_makes_up_an_answer_is_sent_no_token() -> TestResult
{
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    let relay = Link::start();
    relay.lead_to(world.server_address());
    kari.point_at(format!("http://{}", relay.address).parse()?).await?;

    assert_eq!(code(kari.sync().await), "invalid_proof");
    relay.fail(Fault::answer(200, "", r#"{"code":"AAAA"}"#));
    assert_eq!(code(kari.sync().await), "signed_out");
    assert!(relay.traffic().iter().all(|it| it.path == "/v1/installation-proofs"));
    Ok(())
}

#[tokio::test]
async fn an_empty_server_at_the_new_url_is_only_offline() -> TestResult {
    let mut world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    world.move_server().await?;
    world.start_empty().await?;
    kari.point_at(world.url("/")).await?;
    assert_eq!((code(kari.sync().await).as_str(), kari.state().name()), ("offline", "active"));
    world.restart_server().await?;
    Ok(kari.sync().await?)
}

#[tokio::test]
async fn after_a_restore_on_a_new_host_a_sign_in_finds_the_edits() -> TestResult {
    let mut world = World::start().await?;
    let backup = world.back_up().await?;
    let mut kari = world.signed_in("mentor").await?;
    kari.rename("Karianne").await?;
    world.restore(&backup).await?;
    world.move_server().await?;

    kari.point_at(world.url("/")).await?;
    world.sign_in(&kari, "mentor").await?;
    assert_eq!(world.user("mentor", "first_name").await?, "Karianne");
    assert!(!paths(&world).contains(&"/v1/revoke".to_owned()));
    Ok(())
}
