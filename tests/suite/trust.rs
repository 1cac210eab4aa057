//! New phones, new keys, and whom a device believes.

use meander_domain::envelope::Envelope;
use meander_domain::{DeviceKey, crypto};

use crate::assignments::{TEXT, deliver, pair, states};
use crate::prelude::*;

async fn accept(by: &Phone, of: &Phone) -> TestResult {
    of.sync().await?;
    by.sync().await?;
    by.accept_keys(of.id(), &of.keys_of(of.id()).await?.fingerprint).await?;
    by.sync().await?;
    Ok(of.sync().await?)
}

pub async fn envelope_of(world: &World, id: Uuid) -> TestResult<Vec<u8>> {
    Ok(crypto::decode(
        &world.stored(&format!("SELECT envelope FROM assignments WHERE id = '{id}'")).await?,
    )
    .unwrap())
}

#[tokio::test]
async fn two_people_read_the_same_fingerprint_and_another_is_not_accepted() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let his = torstein.keys_of(kari.id()).await?;
    let hers = kari.keys_of(kari.id()).await?;
    assert!(
        his.fingerprint == hers.fingerprint && his.fingerprint.split(' ').map(str::len).eq([5; 8])
    );
    world.signed_in("mentor").await?;
    torstein.sync().await?;
    assert_eq!(code(torstein.accept_keys(kari.id(), &hers.fingerprint).await), "key_changed");
    Ok(())
}

#[tokio::test]
async fn a_new_phone_waits_for_the_sender_who_need_not_enter_anything_again() -> TestResult {
    let world = World::start().await?;
    let (lost, torstein) = pair(&world).await?;
    let old = deliver(&torstein, &lost).await?;
    let new = world.signed_in("mentor").await?;
    new.revoke_other_devices().await?;
    torstein.sync().await?;
    new.sync().await?;
    assert_eq!(
        (states(&new).await?, code(new.open_assignment(old).await).as_str()),
        (vec![AssignmentState::WaitingForSender], "waiting_for_sender")
    );
    assert_eq!(torstein.keys_of(new.id()).await?.trust, KeyTrust::Changed);
    assert_eq!(
        torstein.send_assignment(new.id(), vec![]).await,
        Err(MeanderError::KeyChanged { user_id: new.id() })
    );

    accept(&torstein, &new).await?;
    assert_eq!(new.open_assignment(old).await?.content, TEXT);
    let later = deliver(&torstein, &new).await?;
    assert_eq!(new.open_assignment(later).await?.content, TEXT);
    assert_eq!(
        Envelope::verify(&envelope_of(&world, later).await?)?.wraps.len(),
        2,
        "only the new phone and the sender"
    );
    Ok(())
}

#[tokio::test]
async fn assignments_queued_across_a_key_change_are_held_and_then_delivered_once() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    for _ in 0..2 {
        torstein.send_assignment(kari.id(), TEXT.to_vec()).await?;
    }
    torstein.rename("Tor").await?;
    // The key arrives between the upload and the command, so only the server knows of it.
    world.link.fail_once("/v1/sync", 1, Fault::Reset);
    assert_eq!(code(torstein.sync().await), "offline");
    let tablet = world.signed_in("mentor").await?;
    torstein.sync().await?;
    let held: Vec<_> =
        torstein.outbox().await?.into_iter().map(|it| (it.state, it.error)).collect();
    assert_eq!(
        held,
        vec![(EditState::Held, Some(MeanderError::KeyChanged { user_id: kari.id() })); 2]
    );

    accept(&torstein, &tablet).await?;
    assert_eq!(
        (states(&tablet).await?, torstein.outbox().await?),
        (vec![AssignmentState::Delivered; 2], vec![])
    );
    Ok(())
}

#[tokio::test]
async fn a_key_that_the_server_slips_in_gets_no_content_key() -> TestResult {
    for victim in ["mentor", "coordinator"] {
        let world = World::start().await?;
        let (kari, torstein) = pair(&world).await?;
        let first = deliver(&torstein, &kari).await?;
        let slipped = DeviceKey::new(Signer::random().public(), Signer::random().public());
        let id = world.sample.accounts[victim].id;
        world.signed_in_on(Surface::Admin, victim).await?;
        world
            .database
            .query(&format!(
                "UPDATE devices SET public_keys = '{}' WHERE public_keys IS NULL
            AND user_id = '{id}'",
                json!(slipped)
            ))
            .await?;
        // Any change makes the server send the person's row again.
        let (oslo, leads) = (world.association("Oslo").await?, victim == "coordinator");
        world.place(victim, json!({ "associations": [oslo], "whole_organization": leads })).await?;
        torstein.sync().await?;
        assert_eq!(torstein.keys_of(id).await?.device_count, 2);

        let second = deliver(&torstein, &kari).await.ok();
        assert_eq!(second.is_some(), victim == "coordinator");
        for id in second.into_iter().chain([first]) {
            assert!(!Envelope::verify(&envelope_of(&world, id).await?)?.is_for(&slipped));
        }
    }
    Ok(())
}

#[tokio::test]
async fn rotated_keys_open_old_assignments_and_a_new_sender_key_is_pointed_out() -> TestResult {
    let world = World::start().await?;
    let (mut kari, torstein) = pair(&world).await?;
    let old = deliver(&torstein, &kari).await?;
    kari.open_assignment(old).await?;
    kari.rotate_keys().await?;
    kari.sync().await?;
    kari.restart().await?;
    assert_eq!(kari.open_assignment(old).await?.sender_trust, KeyTrust::Known);

    torstein.rotate_keys().await?;
    accept(&torstein, &kari).await?;
    let new = deliver(&torstein, &kari).await?;
    assert_eq!(kari.open_assignment(new).await?.sender_trust, KeyTrust::Changed);
    accept(&kari, &torstein).await?;
    assert_eq!(kari.open_assignment(new).await?.sender_trust, KeyTrust::Known);
    torstein.sign_out(false).await?;
    kari.sync().await?;
    assert_eq!(kari.open_assignment(old).await?.content, TEXT);
    Ok(())
}

#[tokio::test]
async fn an_ended_session_or_a_new_password_changes_no_key() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let id = deliver(&torstein, &kari).await?;
    kari.request_password_reset("mentor@example.org").await?;
    kari.reset_password(&world.link_for("mentor").await?, PASSWORD).await?;
    assert_eq!(code(kari.sync().await), "session_ended");
    kari.sign_in("mentor@example.org", PASSWORD).await?;
    kari.sync().await?;
    torstein.sync().await?;
    assert_eq!(
        (&kari.open_assignment(id).await?.content[..], torstein.keys_of(kari.id()).await?.trust),
        (TEXT, KeyTrust::Known)
    );
    Ok(())
}

#[tokio::test]
async fn a_rotation_whose_registration_fails_loses_nothing() -> TestResult {
    let world = World::start().await?;
    let (mut kari, torstein) = pair(&world).await?;
    let id = deliver(&torstein, &kari).await?;
    kari.rotate_keys().await?;
    world.link.fail_once("/v1/me/keys/proof", 0, Fault::LoseReply);
    assert_eq!(code(kari.sync().await), "offline");
    kari.restart().await?;
    accept(&torstein, &kari).await?;
    for id in [id, deliver(&torstein, &kari).await?] {
        assert_eq!(kari.open_assignment(id).await?.content, TEXT);
    }
    Ok(())
}

#[tokio::test]
async fn a_key_is_registered_only_well_formed_and_with_proof_of_both_halves() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let signer = Signer::random();
    let registered = world.stored("SELECT public_keys FROM devices").await?;
    let pem = String::from(signer.public());
    let off_the_curve = format!("{}AAAA{}", &pem[..80], &pem[84..]);
    for malformed in
        ["", "-----BEGIN PUBLIC KEY-----\nAAAA\n-----END PUBLIC KEY-----", &off_the_curve]
    {
        let offered = kari
            .api("POST", "/v1/me/keys", json!({ "agreement": malformed, "signing": pem }))
            .await;
        assert_eq!(rule(offered), Some(Rule::PublicKeyPemFormat));
    }

    // The signing key is held, but the agreement key is someone else's, so the shared secret is a guess.
    let keys = DeviceKey::new(Signer::random().public(), signer.public());
    kari.api("POST", "/v1/me/keys", json!(keys)).await?;
    let statement =
        meander_domain::wire::KeyChallenge::statement(kari.devices().await?[0].id, &keys, &[0; 32]);
    let proof = json!({ "signature": crypto::encode(signer.sign(statement.as_bytes())) });
    assert_eq!(code(kari.api("POST", "/v1/me/keys/proof", proof).await), "invalid_argument");
    assert_eq!(world.stored("SELECT public_keys FROM devices").await?, registered);
    Ok(())
}

#[tokio::test]
async fn a_key_that_is_hidden_while_fingerprints_are_compared_must_be_accepted_again() -> TestResult
{
    let world = World::start().await?;
    let _hidden = world.signed_in("mentor").await?;
    let (kari, torstein) = pair(&world).await?;
    let device = kari.devices().await?[0].id;
    let oslo = world.association("Oslo").await?;
    let keys =
        world.stored(&format!("SELECT public_keys FROM devices WHERE id = '{device}'")).await?;
    deliver(&torstein, &kari).await?;
    for (listed, associations, expected) in [
        ("NULL".to_owned(), vec![oslo], KeyTrust::Known),
        (format!("'{keys}'"), vec![], KeyTrust::Changed),
    ] {
        world
            .database
            .query(&format!("UPDATE devices SET public_keys = {listed} WHERE id = '{device}'"))
            .await?;
        world.place("mentor", json!({ "associations": associations })).await?;
        torstein.sync().await?;
        assert_eq!(torstein.keys_of(kari.id()).await?.trust, expected);
    }
    Ok(())
}
