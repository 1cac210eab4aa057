//! A mailbox is not a person, and an invitation is not an account.

use crate::prelude::*;

const HIS_PASSWORD: &str = "rømmegrøt med kanel og smør";

#[tokio::test]
async fn the_successor_to_a_mailbox_is_a_new_person() -> TestResult {
    let world = World::start().await?;
    let hers =
        world.joined("kasserer", json!({ "first_name": "Liv", "phone": "41234567" })).await?.id();
    world.deactivate("kasserer").await?;

    let his = world.phone().await?;
    world.invite("kasserer", json!({ "first_name": "Per" })).await?;
    his.request_password_reset("kasserer@example.org").await?;
    let mail = world.mail_for("kasserer").await?;
    assert!(mail.iter().filter_map(Mail::link).all(|link| link.contains("/link/invitation")));

    his.accept_invitation(&world.link_for("kasserer").await?, HIS_PASSWORD).await?;
    assert!(his.id() != hers && his.first_name() == "Per" && his.identity().user.phone.is_none());
    assert_eq!(code(world.sign_in(&world.phone().await?, "kasserer").await), "invalid_credentials");
    Ok(())
}

#[tokio::test]
async fn a_reset_link_from_before_a_deactivation_opens_nothing() -> TestResult {
    let world = World::start().await?;
    let phone = world.phone().await?;
    phone.request_password_reset("mentor@example.org").await?;
    let link = world.link_for("mentor").await?;
    world.deactivate("mentor").await?;
    assert_eq!(code(phone.reset_password(&link, HIS_PASSWORD).await), "invalid_link");
    Ok(())
}

#[tokio::test]
async fn reinstating_is_the_admins_word_that_it_is_the_same_person() -> TestResult {
    let world = World::start().await?;
    world.deactivate("mentor").await?;
    world.admin_on("POST", "/reinstate", "mentor", json!({})).await?;

    let kari = world.phone().await?;
    kari.accept_invitation(&world.link_for("mentor").await?, HIS_PASSWORD).await?;
    assert_eq!((kari.id(), kari.state().name()), (world.sample.accounts["mentor"].id, "active"));
    Ok(())
}

#[tokio::test]
async fn a_mistyped_invitation_leaves_nothing_with_the_addresss_owner() -> TestResult {
    let world = World::start().await?;
    world.invite("ola", json!({ "first_name": "Feil", "phone": "41234567" })).await?;
    world.deactivate("ola").await?;

    let invited =
        world.other_admin("POST", "/invitations", World::invitation("ola", json!({}))).await?;
    let ola = world.phone().await?;
    ola.accept_invitation(&world.link_for("ola").await?, PASSWORD).await?;
    assert_eq!((ola.first_name().as_str(), ola.identity().user.phone), ("ola", None));
    assert_eq!(json!(ola.id()), invited["id"]);
    Ok(())
}

#[tokio::test]
async fn an_invitation_reserves_no_address() -> TestResult {
    let world = World::start().await?;
    world.invite("oddvar", json!({})).await?;
    let oddvar = world.signed_in("outsider").await?;
    oddvar.change_email("oddvar@example.org", world.password_of("outsider")).await?;
    oddvar.verify_email(&world.link_for("oddvar").await?).await?;
    assert_eq!(world.user("oddvar", "first_name").await?, "Oddvar");
    Ok(())
}

#[tokio::test]
async fn another_name_at_a_pending_address_is_the_admins_choice() -> TestResult {
    let world = World::start().await?;
    world.invite("hansen", json!({ "first_name": "Ola" })).await?;
    let second = World::invitation("hansen", json!({ "first_name": "Liv" }));
    assert_eq!(
        rule(world.admin("POST", "/invitations", second).await),
        Some(Rule::OneInviteePerAddress)
    );

    let liv = world.joined("hansen", json!({ "first_name": "Liv", "is_correction": true })).await?;
    assert_eq!(liv.first_name(), "Liv");
    Ok(())
}

#[tokio::test]
async fn an_expired_invitation_passes_nothing_on_to_another_name() -> TestResult {
    let world = World::start().await?;
    let his = json!({ "first_name": "Ola", "phone": "41234567", "associations": [world.association("Oslo").await?] });
    world.invite("hansen", his).await?;
    world.advance(31 * DAY);
    world.run_jobs().await?;

    let liv = world.joined("hansen", json!({ "first_name": "Liv" })).await?;
    let shown = liv.member(liv.id()).await?.unwrap();
    assert_eq!((shown.phone, shown.associations), (None, vec![]));
    Ok(())
}

#[tokio::test]
async fn the_old_address_is_told_of_a_move_and_can_object() -> TestResult {
    let world = World::start().await?;
    let borrowed = world.signed_in("mentor").await?;
    borrowed.change_email("new@example.org", world.password_of("mentor")).await?;
    borrowed.verify_email(&world.link_for("new").await?).await?;

    world.phone().await?.object_to_email_change(&world.link_for("mentor").await?).await?;
    assert_eq!(
        borrowed.sync().await,
        Err(MeanderError::SessionEnded { reason: EndReason::Suspended })
    );
    assert!(world.mail_for("support").await?[0].subject.contains("innsigelse"));
    Ok(())
}

#[tokio::test]
async fn an_admin_moves_only_an_account_that_is_theirs_alone() -> TestResult {
    let world = World::start().await?;
    let phone = world.signed_in("coordinator").await?;
    phone.join_organization(&world.invite_to_other("coordinator", json!({})).await?).await?;
    let to = |name: &str| json!({ "new_email": format!("{name}@example.org") });

    world.admin_on("POST", "/address", "mentor", to("kari")).await?;
    phone.verify_email(&world.link_for("kari").await?).await?;
    assert_eq!(world.user("kari", "first_name").await?, "Kari");

    world.admin_on("POST", "/address", "coordinator", to("torstein")).await?;
    assert_eq!(world.mail_for("torstein").await?[0].link(), None);
    let change = json!({ "email": "coordinator@example.org", "new_email": "torstein@example.org" });
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    support.api("POST", &format!("/v1/organizations/{}/address", Uuid::nil()), change).await?;
    phone.verify_email(&world.link_for("torstein").await?).await?;
    assert_eq!(world.user("torstein", "first_name").await?, "Torstein");
    Ok(())
}
