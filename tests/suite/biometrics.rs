//! The biometric lock.

use meander_core::platform::PlatformError;
use meander_domain::crypto;

use crate::prelude::*;

async fn locked(world: &World) -> TestResult<Phone> {
    let mut kari = world.signed_in("mentor").await?;
    kari.enable_biometrics().await?;
    kari.rename("Karianne").await?;
    kari.restart().await?;
    assert_eq!(kari.state(), SessionState::Locked);
    Ok(kari)
}

#[tokio::test]
async fn a_locked_phone_gives_no_token_personal_data_or_key() -> TestResult {
    let world = World::start().await?;
    let kari = locked(&world).await?;
    let id = world.sample.accounts["mentor"].id;
    let codes = [
        code(kari.authorize("GET", world.url("/v1/me")).await),
        code(kari.roster().await),
        code(kari.units().await),
        code(kari.outbox().await),
        code(kari.devices().await),
        code(kari.passkeys().await),
        code(kari.assignments().await),
        code(kari.open_assignment(id).await),
        code(kari.keys_of(id).await),
        code(kari.seal_document(id, vec![]).await),
        code(kari.open_document(vec![]).await),
        code(kari.rotate_keys().await),
        code(kari.pause(None, None).await),
        code(kari.disable_biometrics().await),
    ];
    assert!(codes.iter().all(|code| code == "locked"), "{codes:?}");
    assert_eq!(
        (kari.access(), kari.accounts().await?[0].first_name.clone()),
        (Access::default(), None)
    );

    let key = kari.sensor.vault_key.lock().clone();
    let stored = kari.secrets.items.lock().values().cloned().collect::<Vec<_>>().concat();
    for bytes in [stored, bytes_in(kari.folder())] {
        assert!(!contains(&bytes, &key) && !contains(&bytes, crypto::encode(&key)));
    }
    Ok(())
}

#[tokio::test]
async fn unlocking_needs_no_network_and_counts_as_a_login() -> TestResult {
    let world = World::start().await?;
    let mut kari = locked(&world).await?;
    world.link.close().await;
    world.advance(DAY);
    kari.unlock().await?;

    assert_eq!(kari.first_name(), "Karianne");

    kari.disable_biometrics().await?;
    world.advance(MINUTE);
    kari.restart().await?;
    world.link.heal();
    kari.sync().await?;
    assert_eq!(world.user("mentor", "last_login_at").await?, world.now().to_string());
    Ok(())
}

#[tokio::test]
async fn a_host_that_reports_success_without_the_key_opens_nothing() -> TestResult {
    let world = World::start().await?;
    let kari = locked(&world).await?;
    for lie in [vec![], vec![1], vec![0; 32]] {
        *kari.sensor.next_returns.lock() = Some(lie);
        assert_eq!(
            (code(kari.unlock().await).as_str(), kari.state()),
            ("keystore_unavailable", SessionState::Locked)
        );
    }
    kari.unlock().await?;
    assert_eq!(kari.sync_status().pending, 1);
    Ok(())
}

#[tokio::test]
async fn a_dismissed_or_blocked_prompt_has_its_own_code_and_erases_nothing() -> TestResult {
    let world = World::start().await?;
    let kari = locked(&world).await?;
    for (failure, expected) in [
        (PlatformError::Cancelled, "biometric_cancelled"),
        (PlatformError::LockedOut, "biometric_locked_out"),
    ] {
        kari.sensor.simulated.fail_next(failure);
        assert_eq!(
            (code(kari.unlock().await).as_str(), kari.state()),
            (expected, SessionState::Locked)
        );
    }
    world.sign_in(&kari, "mentor").await?;
    assert_eq!(world.user("mentor", "first_name").await?, "Karianne");
    kari.lock().await?;
    Ok(kari.unlock().await?)
}

#[tokio::test]
async fn after_a_new_finger_a_sign_in_brings_back_the_edits_and_the_keys() -> TestResult {
    let world = World::start().await?;
    let mut kari = locked(&world).await?;
    let keys = world.stored("SELECT public_keys FROM devices").await?;
    kari.sensor.simulated.enrol_new_finger();
    assert_eq!(kari.unlock().await, Err(MeanderError::BiometricInvalidated));
    kari.restart().await?;
    assert_eq!(kari.state(), needs_sign_in(EndReason::BiometricsChanged));

    world.sign_in(&kari, "mentor").await?;
    assert_eq!(world.user("mentor", "first_name").await?, "Karianne");
    assert_eq!(world.database.query("SELECT public_keys FROM devices").await?, [[keys]]);
    kari.enable_biometrics().await?;
    kari.restart().await?;
    Ok(kari.unlock().await?)
}

#[tokio::test]
async fn a_prompt_that_never_returns_blocks_no_other_call() -> TestResult {
    let world = World::start().await?;
    let kari = locked(&world).await?;
    let gate = Gate::default();
    *kari.sensor.next_waits_at.lock() = Some(gate.clone());
    let app = kari.clone();
    let stuck = tokio::spawn(async move { app.unlock().await });
    gate.reached().await;

    assert_eq!(kari.sign_out(false).await, Err(MeanderError::UnsentChanges { count: 1 }));
    kari.unlock().await?;
    kari.lock().await?;
    kari.sign_out(true).await?;
    gate.open();
    assert_eq!(
        (stuck.await?, kari.state()),
        (Err(MeanderError::SignedOut), SessionState::SignedOut)
    );
    Ok(())
}

#[tokio::test]
async fn a_phone_with_no_screen_lock_signs_in_and_is_refused_biometrics() -> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    kari.sensor.simulated.fail_next(PlatformError::NotSetUp);
    assert_eq!(kari.enable_biometrics().await, Err(MeanderError::BiometricUnavailable));
    assert_eq!(kari.lock().await, Err(MeanderError::BiometricUnavailable));
    kari.restart().await?;
    assert_eq!(kari.state().name(), "active");
    Ok(())
}

#[tokio::test]
async fn the_lock_closes_after_the_set_time_in_the_background() -> TestResult {
    let world = World::start().await?;
    let kari = locked(&world).await?;
    for (away, skew, expected) in
        [(4 * MINUTE, 0, "active"), (5 * MINUTE, 0, "locked"), (HOUR, -7200, "locked")]
    {
        kari.unlock().await?;
        kari.set_foreground(false);
        world.advance(away);
        kari.skew_clock(skew);
        kari.set_foreground(true);
        assert_eq!(kari.state().name(), expected);
    }
    kari.unlock().await?;
    world.advance(HOUR);
    assert_eq!(kari.state().name(), "active");
    kari.set_foreground(false);
    world.advance(HOUR);
    assert_eq!(code(kari.authorize("GET", world.url("/")).await), "locked");
    Ok(())
}

#[tokio::test]
async fn a_change_of_wrapping_that_fails_midway_leaves_everything_readable() -> TestResult {
    let world = World::start().await?;
    let mut kari = locked(&world).await?;
    kari.unlock().await?;
    *kari.secrets.is_read_only.lock() = true;
    assert_eq!(
        [code(kari.enable_biometrics().await), code(kari.disable_biometrics().await)],
        ["keystore_unavailable"; 2]
    );
    kari.restart().await?;
    kari.unlock().await?;
    assert_eq!(kari.first_name(), "Karianne");
    Ok(())
}

#[tokio::test]
async fn a_clock_that_is_held_still_does_not_hold_the_lock_open() -> TestResult {
    let world = World::start().await?;
    let kari = world.phone_with(|options| options.lock_after = Duration::from_millis(20)).await?;
    world.sign_in(&kari, "mentor").await?;
    kari.enable_biometrics().await?;
    kari.set_foreground(false);
    eventually("the lock", async || kari.state() == SessionState::Locked).await;
    Ok(())
}

#[tokio::test]
async fn a_locked_phone_says_how_many_edits_wait_and_no_more() -> TestResult {
    let world = World::start().await?;
    let status = locked(&world).await?.sync_status();
    assert_eq!((status.pending, status.failed, status.last_synced_at), (1, 0, None));
    Ok(())
}
