//! A secret store and device keys that fail as real ones do.

use crate::prelude::*;

async fn with_an_unsent_edit(world: &World) -> TestResult<Phone> {
    let kari = world.signed_in("mentor").await?;
    kari.rename("Karianne").await?;
    Ok(kari)
}

#[tokio::test]
async fn a_secret_store_that_is_unavailable_or_wrongly_empty_wipes_nothing() -> TestResult {
    let world = World::start().await?;
    let mut kari = with_an_unsent_edit(&world).await?;
    let before = (kari.secrets.items.lock().clone(), bytes_in(kari.folder()));

    *kari.secrets.is_unavailable.lock() = true;
    let error = kari.restart().await.unwrap_err();
    assert!(error.code() == "keystore_unavailable" && error.is_retryable());
    *kari.secrets.is_unavailable.lock() = false;

    *kari.secrets.false_absences.lock() = 1;
    kari.restart().await?;
    assert_eq!(kari.state().name(), "active");

    *kari.secrets.false_absences.lock() = 100;
    kari.restart().await?;
    assert_eq!(kari.state(), SessionState::SignedOut);
    assert!(before == (kari.secrets.items.lock().clone(), bytes_in(kari.folder())));
    *kari.secrets.false_absences.lock() = 0;
    kari.set_foreground(true);
    eventually("the account opens", async || kari.state().name() == "active").await;
    assert_eq!((kari.first_name().as_str(), kari.sync_status().pending), ("Karianne", 1));
    Ok(())
}

#[tokio::test]
async fn a_restored_backup_starts_signed_out_and_leaves_the_first_phone_alone() -> TestResult {
    let world = World::start().await?;
    let first = with_an_unsent_edit(&world).await?;
    let mut second = world.phone().await?;
    std::fs::create_dir(second.folder())?;
    for file in std::fs::read_dir(first.folder())?.flatten() {
        std::fs::copy(file.path(), second.folder().join(file.file_name()))?;
    }
    second.restart().await?;
    assert_eq!((second.state(), second.accounts().await?), (SessionState::SignedOut, vec![]));

    world.sign_in(&second, "mentor").await?;
    assert_eq!(second.sync_status().recovery.unwrap().lost_edits, Some(1));
    assert_eq!(first.devices().await?.len(), 2);
    Ok(())
}

#[tokio::test]
async fn a_reinstall_starts_signed_out_despite_leftover_secrets() -> TestResult {
    let world = World::start().await?;
    let mut kari = with_an_unsent_edit(&world).await?;
    std::fs::remove_dir_all(kari.folder())?;
    kari.restart().await?;
    assert_eq!(kari.state(), SessionState::SignedOut);
    world.sign_in(&kari, "mentor").await?;
    assert_eq!(kari.first_name(), "Kari");
    Ok(())
}

#[tokio::test]
async fn a_passing_failure_of_the_signing_key_keeps_the_key() -> TestResult {
    let world = World::start().await?;
    let kari = with_an_unsent_edit(&world).await?;
    *kari.keys.is_unavailable.lock() = true;
    assert!(kari.sync().await.unwrap_err().is_retryable());
    *kari.keys.is_unavailable.lock() = false;
    kari.sync().await?;
    assert_eq!((world.link.count("/v1/sessions"), kari.sync_status().pending), (1, 0));
    Ok(())
}

#[tokio::test]
async fn a_destroyed_signing_key_leads_to_a_sign_in_with_new_keys_and_the_same_edits() -> TestResult
{
    let world = World::start().await?;
    let kari = with_an_unsent_edit(&world).await?;
    let old = world.stored("SELECT public_keys FROM devices").await?;
    kari.keys.destroy_all();
    assert_eq!(code(kari.sync().await), "session_ended");
    assert_eq!(kari.state(), needs_sign_in(EndReason::DeviceKeyLost));
    world.sign_in(&kari, "mentor").await?;
    assert_eq!(world.user("mentor", "first_name").await?, "Karianne");
    assert_ne!(world.stored("SELECT public_keys FROM devices").await?, old);
    Ok(())
}

#[tokio::test]
async fn a_key_that_is_called_gone_in_passing_ends_nothing_and_rotates_nothing() -> TestResult {
    let world = World::start().await?;
    let kari = with_an_unsent_edit(&world).await?;
    let keys = kari.keys.live.lock().clone();
    for (lies, outcome) in [(1, "ok"), (100, "keystore_unavailable"), (0, "ok")] {
        *kari.keys.false_losses.lock() = lies;
        assert_eq!((code(kari.sync().await).as_str(), kari.state().name()), (outcome, "active"));
    }
    assert!(keys == *kari.keys.live.lock());
    Ok(())
}

#[tokio::test]
async fn a_broken_secret_stops_no_other_account_and_goes_only_by_a_reset() -> TestResult {
    let world = World::start().await?;
    let mut phone = with_an_unsent_edit(&world).await?;
    let kari = phone.id();
    *phone.secrets.broken.lock() = phone.secrets.items.lock().keys().cloned().collect();
    world.sign_in(&phone, "coordinator").await?;
    assert_eq!(phone.accounts().await?[0].first_name, None);
    assert_eq!(code(phone.switch_account(kari).await), "keystore_unavailable");

    phone.quit();
    let reset =
        |discard_unsent| Meander::reset(phone.options.clone(), phone.platform(), discard_unsent);
    assert_eq!(reset(false).await, Err(MeanderError::UnsentChanges { count: 1 }));
    assert_eq!((reset(true).await?, reset(true).await?), (1, 0));
    phone.restart().await?;
    assert_eq!((phone.first_name().as_str(), phone.accounts().await?.len()), ("Torstein", 1));
    world.sign_in(&phone, "mentor").await?;
    Ok(())
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn the_calls_of_a_main_thread_touch_neither_the_disk_nor_the_keystore() -> TestResult {
    let world = World::start().await?;
    let kari = with_an_unsent_edit(&world).await?;
    kari.enable_biometrics().await?;
    let mut states = kari.states();
    states.next().await;
    let bytes_read = || {
        let counts = std::fs::read_to_string("/proc/thread-self/io").unwrap();
        counts.split_whitespace().nth(1).unwrap().parse::<usize>().unwrap() + counts.len()
    };
    kari.secrets.threads.lock().clear();
    let before = bytes_read();

    kari.start_sync();
    kari.set_foreground(false);
    world.advance(HOUR);
    kari.network_changed();
    kari.set_foreground(true);
    // Even the shortest read of a database is a header of 16 bytes, and this file adds its own.
    let read = bytes_read() - before;
    assert!(
        read <= std::fs::read_to_string("/proc/thread-self/io")?.len() + 8,
        "{read} bytes were read"
    );
    assert!(!kari.secrets.threads.lock().contains(&std::thread::current().id()));
    assert_eq!(states.next().await, Some(SessionState::Locked));
    assert_eq!(code(kari.roster().await), "locked");
    Ok(())
}
