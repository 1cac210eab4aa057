//! A restored backup loses no accepted edit, and brings back nothing that was ended.

use crate::assignments::{TEXT, deliver, pair, states};
use crate::prelude::*;

#[tokio::test]
async fn edits_and_assignments_confirmed_after_the_backup_come_back_and_the_operator_is_told()
-> TestResult {
    let mut world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let backup = world.back_up().await?;
    let id = deliver(&torstein, &kari).await?;
    kari.rename("Karianne").await?;
    kari.pause(Some("Ferie".into()), None).await?;
    kari.sync().await?;

    world.advance(29 * DAY);
    world.restore(&backup).await?;
    assert_eq!(world.metric("meander_restore_signs").await?, 0);
    for phone in [&kari, &torstein, &kari] {
        phone.sync().await?;
        assert_eq!(phone.outbox().await?, []);
    }
    assert_eq!(
        [world.user("mentor", "first_name").await?, world.user("mentor", "status").await?],
        ["Karianne", "paused"]
    );
    assert_eq!(kari.open_assignment(id).await?.content, TEXT, "it was sent before her pause");
    assert!(world.metric("meander_restore_signs").await? > 0);
    assert!(World::server_log().contains("the database has been restored from a backup"));
    Ok(())
}

#[tokio::test]
async fn a_replay_overwrites_no_later_edit_whichever_device_returns_first() -> TestResult {
    let mut world = World::start().await?;
    let phone = world.signed_in("mentor").await?;
    let tablet = world.signed_in("mentor").await?;
    let backup = world.back_up().await?;
    phone.update_profile(ProfileEdit::default().first_name("Earlier").last_name("Sørmann")).await?;
    phone.pause(None, None).await?;
    phone.sync().await?;
    tablet.sync().await?;
    tablet.rename("Later").await?;
    tablet.resume().await?;
    tablet.sync().await?;

    for order in [[&tablet, &phone], [&phone, &tablet]] {
        world.restore(&backup).await?;
        for device in order {
            device.sync().await?;
        }
        let user = order[1].identity().user;
        assert_eq!(
            (user.display_name().as_str(), user.status),
            ("Later Sørmann", UserStatus::Active)
        );
    }
    Ok(())
}

#[tokio::test]
async fn the_journal_goes_before_the_outbox_also_when_the_session_was_lost() -> TestResult {
    for is_session_lost in [false, true] {
        let mut world = World::start().await?;
        let kari = world.signed_in("mentor").await?;
        let backup = world.back_up().await?;
        if is_session_lost {
            world.sign_in(&kari, "mentor").await?;
        }
        kari.pause(None, None).await?;
        kari.sync().await?;
        kari.resume().await?;

        world.restore(&backup).await?;
        if is_session_lost {
            assert_eq!(code(kari.sync().await), "session_ended");
            world.sign_in(&kari, "mentor").await?;
        }
        kari.sync().await?;
        assert_eq!(
            (kari.outbox().await?, kari.identity().user.status),
            (vec![], UserStatus::Active)
        );
        assert_eq!(world.stored("SELECT COUNT(*) FROM commands").await?, "2");
    }
    Ok(())
}

#[tokio::test]
async fn a_replay_whose_recipient_the_restore_lost_is_shown_as_refused() -> TestResult {
    let mut world = World::start().await?;
    let torstein = world.signed_in("coordinator").await?;
    let backup = world.back_up().await?;
    let ola = world.joined("ola", json!({})).await?;
    torstein.sync().await?;
    let id = deliver(&torstein, &ola).await?;

    world.restore(&backup).await?;
    torstein.sync().await?;
    assert_eq!(states(&torstein).await?, [AssignmentState::Failed]);
    assert_eq!(torstein.open_assignment(id).await?.content, TEXT);
    Ok(())
}

#[tokio::test]
async fn a_receipt_holds_only_for_its_own_edit_and_time() -> TestResult {
    let mut world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let backup = world.back_up().await?;
    let mut genuine = json!({
        "id": Uuid::new_v4(), "made_at": world.now(), "command": { "kind": "update_profile", "first_name": "Karianne" },
    });
    let outcome = async |submission: &Value| {
        kari.api("POST", "/v1/sync", json!({ "protocol": PROTOCOL, "commands": [submission] }))
            .await
            .unwrap()["outcomes"][0]
            .take()
    };
    genuine["receipt"] = outcome(&genuine).await["receipt"].take();

    for (changed, value) in
        [("/command/first_name", json!("Other")), ("/receipt/applied_at", json!(world.now() + DAY))]
    {
        world.restore(&backup).await?;
        let mut submission = genuine.clone();
        *submission.pointer_mut(changed).unwrap() = value;
        assert_eq!(outcome(&submission).await["refusal"]["code"], "invalid_argument");
    }
    Ok(())
}

#[tokio::test]
async fn a_revoked_device_and_an_old_password_stay_dead() -> TestResult {
    let mut world = World::start().await?;
    let lost = world.signed_in("mentor").await?;
    let kari = world.signed_in("mentor").await?;
    let backup = world.back_up().await?;
    kari.revoke_other_devices().await?;
    kari.change_password(world.password_of("mentor"), PASSWORD).await?;

    world.restore(&backup).await?;
    assert_eq!(world.metric("meander_restore_signs").await?, 1);
    assert_eq!(lost.sync().await, Err(MeanderError::SessionEnded { reason: EndReason::Revoked }));
    kari.sync().await?;
    assert_eq!(kari.keys_of(kari.id()).await?.device_count, 1);
    assert_eq!(code(world.sign_in(&lost, "mentor").await), "invalid_credentials");

    kari.request_password_reset("mentor@example.org").await?;
    kari.reset_password(&world.link_for("mentor").await?, PASSWORD).await?;
    world.restart_server().await?;
    Ok(kari.sign_in("mentor@example.org", PASSWORD).await?)
}

#[tokio::test]
async fn holds_removed_roles_and_erasures_are_applied_again_and_a_lifted_hold_is_not() -> TestResult
{
    let mut world = World::start_with(3, |_| {}).await?;
    world
        .admin_on("PUT", "/support-grant", "support", json!({ "until": world.now() + DAY }))
        .await?;
    let backup = world.back_up().await?;
    for (action, name) in [
        ("/suspend", "member1"),
        ("/suspend", "member2"),
        ("/reinstate", "member2"),
        ("/deactivate", "member3"),
    ] {
        world.admin_on("POST", action, name, json!({ "confirm": true })).await?;
    }
    world.admin_on("PUT", "/support-grant", "support", json!({})).await?;
    let oslo = world.association("Oslo").await?;
    world.place("coordinator", json!({ "scope": [oslo] })).await?;
    world.phone().await?.erase_account("mentor@example.org", world.password_of("mentor")).await?;
    let members = async |world: &World| {
        let mut list = world.admin("GET", "/members", Value::Null).await?;
        // What is applied again has changed again, so that an export since then has it.
        for member in list["items"].as_array_mut().unwrap() {
            member["changed_at"].take();
        }
        TestResult::Ok(list)
    };
    let before = members(&world).await?;

    world.restore(&backup).await?;
    assert_eq!(members(&world).await?, before);
    assert!(!contains(&bytes_in(&world.config.data), "Nordmann"));
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    let look = support
        .api("GET", &format!("/v1/organizations/{}/members", world.organization()), Value::Null)
        .await;
    assert_eq!(rule(look), Some(Rule::GlobalAdminNoOrgData));
    Ok(())
}

#[tokio::test]
async fn an_address_that_an_account_has_left_does_not_open_it_again() -> TestResult {
    let mut world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let backup = world.back_up().await?;
    kari.change_email("kari@example.org", world.password_of("mentor")).await?;
    kari.verify_email(&world.link_for("kari").await?).await?;
    // The old address is told of the move. That mail is sent now, and taken out of the count.
    world.run_jobs().await?;
    std::fs::remove_dir_all(world.config.data.join("mail"))?;

    world.restore(&backup).await?;
    kari.request_password_reset("mentor@example.org").await?;
    assert!(world.mail_for("mentor").await?.is_empty());
    kari.change_email("kari@example.org", world.password_of("mentor")).await?;
    kari.verify_email(&world.link_for("kari").await?).await?;
    Ok(kari.sign_in("kari@example.org", world.password_of("mentor")).await?)
}

#[tokio::test]
async fn a_torn_or_deleted_endings_file_is_mended_from_the_database() -> TestResult {
    for is_torn in [true, false] {
        let mut world = World::start().await?;
        let backup = world.back_up().await?;
        world.deactivate("mentor").await?;
        let file = world.config.data.join("endings.jsonl");
        if is_torn {
            std::fs::write(&file, &std::fs::read(&file)?[..40])?;
        } else {
            std::fs::remove_file(&file)?;
        }
        world.advance(MINUTE);
        world.run_jobs().await?;

        world.restore(&backup).await?;
        assert_eq!(world.user("mentor", "status").await?, "deactivated");
    }
    Ok(())
}

#[tokio::test]
async fn a_server_that_starts_empty_signs_nobody_out_and_swallows_no_sign_out() -> TestResult {
    let mut world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    kari.rename("Karianne").await?;
    world.start_empty().await?;
    assert_eq!((code(kari.sync().await).as_str(), kari.state().name()), ("offline", "active"));
    torstein.sign_out(false).await?;
    assert_eq!(world.metric("meander_foreign_tokens_total").await?, 2);

    world.restart_server().await?;
    kari.sync().await?;
    assert_eq!(code(torstein.sync().await), "signed_out");
    assert_eq!(world.user("mentor", "first_name").await?, "Karianne");
    assert_eq!(world.stored("SELECT COUNT(*) FROM sessions WHERE ended_at IS NULL").await?, "1");
    Ok(())
}
