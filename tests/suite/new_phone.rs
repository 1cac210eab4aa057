//! Approving a new phone from the old one.

use meander_core::platform::KeyPurpose;
use meander_domain::{KeyApproval, crypto};

use crate::assignments::{TEXT, deliver, pair};
use crate::prelude::*;

/// Signs in on a new phone, approves it from `old`, and signs that one out.
async fn change_phone(world: &World, name: &str, old: Phone) -> TestResult<Phone> {
    let new = world.signed_in(name).await?;
    old.sync().await?;
    assert_eq!(old.devices_to_approve().await?, [new.device_code().await?]);
    old.approve_device(&new.device_code().await?.replace(' ', "-")).await?;
    old.sync().await?;
    old.sign_out(false).await?;
    new.sync().await?;
    Ok(new)
}

#[tokio::test]
async fn assignments_open_on_an_approved_phone_and_the_sender_sees_no_change() -> TestResult {
    let world = World::start().await?;
    let (mut kari, torstein) = pair(&world).await?;
    let id = deliver(&torstein, &kari).await?;

    // The sender is away for two changes of phone.
    for _ in 0..2 {
        kari = change_phone(&world, "mentor", kari).await?;
        assert_eq!(kari.open_assignment(id).await?.content, TEXT);
    }
    torstein.sync().await?;
    assert_eq!(torstein.keys_of(kari.id()).await?.trust, KeyTrust::Known);
    assert_eq!(kari.open_assignment(deliver(&torstein, &kari).await?).await?.content, TEXT);
    Ok(())
}

#[tokio::test]
async fn a_senders_approved_phone_opens_what_they_sent_and_is_known_to_recipients() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let id = deliver(&torstein, &kari).await?;
    kari.open_assignment(id).await?;

    let torstein = change_phone(&world, "coordinator", torstein).await?;
    assert_eq!(torstein.open_assignment(id).await?.content, TEXT);
    assert_eq!(
        kari.open_assignment(deliver(&torstein, &kari).await?).await?.sender_trust,
        KeyTrust::Known
    );
    Ok(())
}

#[tokio::test]
async fn the_server_alone_approves_no_phone() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let id = deliver(&torstein, &kari).await?;
    let keys = async |order: &str| {
        let select = format!(
            "SELECT public_keys FROM devices WHERE user_id = '{}' ORDER BY id {order}",
            kari.id()
        );
        serde_json::from_str::<meander_domain::DeviceKey>(&world.stored(&select).await.unwrap())
            .unwrap()
    };
    let slipped = world.signed_in("mentor").await?;
    assert_eq!(code(kari.approve_device("00000").await), "not_found");

    // One is in the old phone's name, and the other is the slipped key's word for itself.
    let key_id = keys("DESC").await.id();
    let signature = Signer(slipped.keys.newest(KeyPurpose::Signing))
        .sign(KeyApproval::statement(kari.id(), &key_id).as_bytes());
    let forged = [keys("ASC").await, keys("DESC").await].map(|by| {
        json!({
            "by": by, "key_id": crypto::encode(key_id), "signature": crypto::encode(&signature),
        })
    });
    world.database.query(&format!("UPDATE users SET key_approvals = '{}'", json!(forged))).await?;
    world.place("mentor", json!({ "associations": [world.association("Oslo").await?] })).await?;

    for phone in [&kari, &torstein, &slipped] {
        phone.sync().await?;
    }
    assert_eq!(torstein.keys_of(kari.id()).await?.trust, KeyTrust::Changed);
    assert_eq!(code(slipped.open_assignment(id).await), "waiting_for_sender");
    Ok(())
}
