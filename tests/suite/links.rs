//! Invitations, passwords and addresses, and the links that mail carries for them.

use crate::prelude::*;

const NEW_PASSWORD: &str = "rømmegrøt med kanel og smør";

#[tokio::test]
async fn an_invitation_works_once() -> TestResult {
    let world = World::start().await?;
    let link = world.invite("ola", json!({ "email": " Ola@Example.ORG" })).await?;
    let ola = world.phone().await?;
    assert_eq!(code(ola.sign_in("ola@example.org", PASSWORD).await), "invalid_credentials");
    ola.accept_invitation(&format!(" <{link}>."), PASSWORD).await?;
    assert!(
        ola.access().can(Permission::ReceiveAssignment)
            && ola.identity().user.email_verified_at.is_some()
    );
    assert_eq!(
        code(world.phone().await?.accept_invitation(&link, NEW_PASSWORD).await),
        "invalid_link"
    );
    assert!(!world.database.dump().await?.contains(link.split('#').nth(1).unwrap()));
    assert!(world.stored("SELECT hash FROM passwords").await?.starts_with("$2b$"));
    assert_eq!(meander_server::Config::new("").password_cost, 12);
    Ok(())
}

#[tokio::test]
async fn an_invitation_lasts_seven_days_and_can_be_sent_again() -> TestResult {
    let world = World::start().await?;
    let first = world.invite("ola", json!({})).await?;
    let ola = world.phone().await?;
    world.advance(7 * DAY);
    assert_eq!(
        rule(ola.accept_invitation(&first, PASSWORD).await),
        Some(Rule::InviteExpiryEnforcement)
    );
    let second = world.invite("ola", json!({})).await?;
    assert_eq!(
        rule(ola.accept_invitation(&first, PASSWORD).await),
        Some(Rule::InviteExpiryEnforcement)
    );
    Ok(ola.accept_invitation(&second, PASSWORD).await?)
}

#[tokio::test]
async fn a_password_is_long_enough_and_is_never_cut() -> TestResult {
    let world = World::start().await?;
    let link = world.invite("ola", json!({})).await?;
    let ola = world.phone().await?;
    for weak in [
        "fjorten tegn..",
        "passwordpassword",
        "123456789012345",
        "aaaaaaaaaaaaaaa",
        "sommer24sommer24",
    ] {
        assert_eq!(rule(ola.accept_invitation(&link, weak).await), Some(Rule::PasswordStrength));
    }
    let longest = format!(
        "å{}",
        "fjordland, tindetur og makrell i tomat på grovbrød ved kaia i Vadsø."[..70].to_owned()
    );
    for long in [format!("{longest}x"), "ø".repeat(37)] {
        assert_eq!(ola.accept_invitation(&link, &long).await, Err(Limit::Password.into()));
    }
    ola.accept_invitation(&link, &longest).await?;
    assert_eq!(
        ola.sign_in("ola@example.org", &format!("{longest}x")).await,
        Err(Limit::Password.into())
    );
    Ok(ola.sign_in("ola@example.org", &longest.replace('å', "a\u{30a}")).await?)
}

#[tokio::test]
async fn a_password_change_ends_the_other_sessions() -> TestResult {
    let world = World::start().await?;
    let here = world.signed_in("mentor").await?;
    let there = world.signed_in("mentor").await?;
    assert_eq!(code(here.change_password(PASSWORD, NEW_PASSWORD).await), "invalid_credentials");
    here.change_password(world.password_of("mentor"), NEW_PASSWORD).await?;
    here.sync().await?;
    assert_eq!(
        there.sync().await,
        Err(MeanderError::SessionEnded { reason: EndReason::PasswordChanged })
    );
    assert_eq!(code(world.sign_in(&there, "mentor").await), "invalid_credentials");
    Ok(there.sign_in("mentor@example.org", NEW_PASSWORD).await?)
}

#[tokio::test]
async fn a_reset_reveals_no_address_and_its_link_works_once_for_an_hour() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    world.link.traffic();
    kari.request_password_reset(" MENTOR@example.org").await?;
    kari.request_password_reset("nobody@example.org").await?;
    let traffic = world.link.traffic();
    assert!(traffic[0].reply == traffic[1].reply && world.mail_for("nobody").await?.is_empty());

    let late = world.link_for("mentor").await?;
    world.advance(HOUR);
    assert_eq!(code(kari.reset_password(&late, NEW_PASSWORD).await), "invalid_link");
    kari.request_password_reset("mentor@example.org").await?;
    let link = world.link_for("mentor").await?;
    assert_eq!(code(kari.accept_invitation(&link, NEW_PASSWORD).await), "invalid_link");
    kari.reset_password(&link, NEW_PASSWORD).await?;
    assert_eq!(code(kari.reset_password(&link, PASSWORD).await), "invalid_link");
    assert_eq!(code(kari.sync().await), "session_ended");
    Ok(kari.sign_in("mentor@example.org", NEW_PASSWORD).await?)
}

#[tokio::test]
async fn an_account_moves_to_a_new_address_only_once_that_is_verified() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let password = world.password_of("mentor");
    kari.change_email("coordinator@example.org", password).await?;
    assert_eq!(
        rule(kari.verify_email(&world.link_for("coordinator").await?).await),
        Some(Rule::EmailGloballyUnique)
    );

    kari.change_email("kari@example.org", password).await?;
    let late = world.link_for("kari").await?;
    world.advance(DAY);
    assert_eq!(code(kari.verify_email(&late).await), "invalid_link");
    kari.change_email("kari@example.org", password).await?;
    assert_eq!(code(kari.sign_in("kari@example.org", password).await), "invalid_credentials");
    let link = world.link_for("kari").await?;
    kari.verify_email(&link).await?;
    assert_eq!(code(kari.verify_email(&link).await), "ok", "it can be repeated");
    Ok(kari.sign_in("kari@example.org", password).await?)
}

#[tokio::test]
async fn an_unverified_address_cannot_sign_in_by_password() -> TestResult {
    let world = World::start().await?;
    world.database.query("UPDATE users SET email_verified_at = NULL").await?;
    assert_eq!(
        rule(world.sign_in(&world.phone().await?, "mentor").await),
        Some(Rule::EmailVerifiedRequiredForEmailAuth)
    );
    Ok(())
}

#[tokio::test]
async fn a_new_password_is_neither_common_nor_the_persons_own_details() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    for weak in [
        "mentor@example.org",
        "MENTOR@example.org1",
        "Kari Nordmann 1975",
        "nordmann.kari.40000001",
        "iloveyouiloveyou1",
        "correcthorsebatterystaple",
    ] {
        let changed = kari.change_password(world.password_of("mentor"), weak).await;
        assert_eq!(rule(changed), Some(Rule::PasswordStrength), "{weak}");
    }
    Ok(kari.change_password(world.password_of("mentor"), "Kari baker lefser hver fredag").await?)
}

#[tokio::test]
async fn a_step_whose_reply_was_lost_can_be_repeated() -> TestResult {
    let world = World::start().await?;
    let ola = world.phone().await?;
    let lose = |path| world.link.fail_once(path, 0, Fault::LoseReply);

    let link = world.invite("ola", json!({})).await?;
    lose("/v1/sessions");
    for expected in ["offline", "ok"] {
        assert_eq!(code(ola.accept_invitation(&link, PASSWORD).await), expected);
    }
    lose("/v1/me/password");
    for expected in ["offline", "ok"] {
        assert_eq!(code(ola.change_password(PASSWORD, NEW_PASSWORD).await), expected);
    }
    ola.request_password_reset("ola@example.org").await?;
    let link = world.link_for("ola").await?;
    lose("/v1/password-resets/complete");
    for expected in ["offline", "ok"] {
        assert_eq!(code(ola.reset_password(&link, PASSWORD).await), expected);
    }
    Ok(world.sign_in(&ola, "ola").await?)
}

#[tokio::test]
async fn the_first_of_two_reset_mails_works_and_the_owner_is_told() -> TestResult {
    let world = World::start().await?;
    let phone = world.phone().await?;
    let mut links = Vec::new();
    for _ in 0..2 {
        phone.request_password_reset("mentor@example.org").await?;
        links.push(world.link_for("mentor").await?);
    }
    phone.reset_password(&links[0], NEW_PASSWORD).await?;
    assert_eq!(code(phone.reset_password(&links[1], PASSWORD).await), "invalid_link");
    assert_eq!(world.mail_for("mentor").await?.pop().unwrap().subject, "Passordet ditt er endret");
    Ok(())
}

#[tokio::test]
async fn an_invitee_who_asks_for_a_reset_gets_a_fresh_invitation() -> TestResult {
    let world = World::start().await?;
    world.invite("ola", json!({})).await?;
    world.advance(8 * DAY);
    let ola = world.phone().await?;
    ola.request_password_reset("ola@example.org").await?;
    ola.accept_invitation(&world.link_for("ola").await?, PASSWORD).await?;
    assert_eq!(ola.state().name(), "active");
    Ok(())
}
