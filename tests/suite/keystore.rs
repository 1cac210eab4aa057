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
