//! Signing out, several accounts on one phone, and one person's several devices.

use crate::prelude::*;

const LIVE_SESSIONS: &str = "SELECT COUNT(*) FROM sessions WHERE ended_at IS NULL";

#[tokio::test]
async fn signing_out_stops_the_last_token_and_leaves_nothing_behind() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let last = kari.request("GET", "/v1/me").await?;
    let store = kari.store_file();
    kari.sign_out(false).await?;
    assert_eq!(code(world.send(last).await), "invalid_token");
    assert!(
        !store.exists() && kari.secrets.items.lock().is_empty() && kari.keys.live.lock().is_empty()
    );
    assert_eq!(world.stored("SELECT public_keys FROM devices").await?, "");
    Ok(())
}

#[tokio::test]
async fn signing_out_offline_is_at_once_and_is_revoked_at_the_next_contact() -> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    world.link.close().await;
    kari.sign_out(false).await?;
    kari.restart().await?;
    assert_eq!(
        (kari.state(), world.stored(LIVE_SESSIONS).await?.as_str()),
        (SessionState::SignedOut, "1")
    );
    let kept: Value = serde_json::from_slice(kari.secrets.items.lock().values().next().unwrap())?;
    assert!(kept.as_object().unwrap().keys().eq(["revocation_token"]));

    kari.start_sync();
    world.link.heal();
    eventually("the revocation", async || world.stored(LIVE_SESSIONS).await.unwrap() == "0").await;
    Ok(())
}

#[tokio::test]
async fn signing_out_refuses_to_lose_edits_unless_told_to() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.rename("Karianne").await?;
    assert_eq!(kari.sign_out(false).await, Err(MeanderError::UnsentChanges { count: 1 }));
    assert_eq!(kari.first_name(), "Karianne");
    kari.sign_out(true).await?;

    world.sign_in(&kari, "outsider").await?;
    assert_eq!((kari.sees().await?, kari.outbox().await?), (vec!["Oddvar".to_owned()], vec![]));
    assert_eq!(world.stored("SELECT COUNT(*) FROM commands").await?, "0");
    Ok(())
}

#[tokio::test]
async fn a_second_person_sees_nothing_of_the_first_and_destroys_nothing() -> TestResult {
    let world = World::start().await?;
    let mut phone = world.signed_in("mentor").await?;
    let kari = phone.id();
    phone.enable_biometrics().await?;
    phone.rename("Karianne").await?;
    world.sign_in(&phone, "outsider").await?;
    let oddvar = phone.id();
    assert_eq!((phone.sees().await?, phone.sync_status().pending), (vec!["Oddvar".to_owned()], 0));
    let listed: Vec<_> = phone
        .accounts()
        .await?
        .iter()
        .map(|it| (it.user_id, it.is_current, it.first_name.is_some()))
        .collect();
    assert_eq!(listed, [(kari, false, false), (oddvar, true, true)]);
    assert_eq!(
        phone.remove_account(kari, false).await,
        Err(MeanderError::UnsentChanges { count: 1 })
    );

    world.link.close().await;
    phone.switch_account(kari).await?;
    phone.restart().await?;
    assert_eq!(phone.state(), SessionState::Locked);
    phone.unlock().await?;
    phone.remove_account(oddvar, false).await?;
    world.link.heal();
    phone.sync().await?;
    assert_eq!((phone.first_name().as_str(), phone.accounts().await?.len()), ("Karianne", 1));
    assert_eq!(
        (
            world.user("outsider", "first_name").await?.as_str(),
            world.stored(LIVE_SESSIONS).await?.as_str()
        ),
        ("Oddvar", "1")
    );
    Ok(())
}

#[tokio::test]
async fn a_revoked_device_learns_why_wipes_others_data_and_keeps_its_edits() -> TestResult {
    let world = World::start_with(20, |_| {}).await?;
    let mut lost = world.signed_in("coordinator").await?;
    let other = world.signed_in("coordinator").await?;
    lost.rename("Tor").await?;
    let devices = other.devices().await?;
    assert!(devices.iter().map(|it| it.is_current).eq([false, true]));
    assert_eq!(
        code(world.signed_in("mentor").await?.revoke_device(devices[0].id).await),
        "not_found"
    );
    assert_eq!(other.revoke_device(devices[0].id).await?, devices[1..]);

    assert_eq!(lost.sync().await, Err(MeanderError::SessionEnded { reason: EndReason::Revoked }));
    lost.restart().await?;
    assert_eq!(
        (lost.state(), code(lost.roster().await).as_str()),
        (needs_sign_in(EndReason::Revoked), "session_ended")
    );
    assert_eq!(
        Database::Sqlite(lost.store_file()).query("SELECT COUNT(*) FROM cache").await?,
        [["0"]]
    );
    world.sign_in(&lost, "coordinator").await?;
    assert_eq!(
        (world.user("coordinator", "first_name").await?.as_str(), lost.roster().await?.len()),
        ("Tor", 23)
    );

    assert_eq!(lost.revoke_other_devices().await?.len(), 1);
    assert_eq!(code(other.sync().await), "session_ended");
    Ok(())
}

#[tokio::test]
async fn a_process_that_missed_a_new_sign_in_does_not_end_it() -> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    let widget = kari.second_process().await?;
    world.sign_in(&kari, "mentor").await?;
    assert_eq!(code(widget.sync().await), "session_ended");
    widget.sync().await?;
    kari.restart().await?;
    Ok(kari.sync().await?)
}
