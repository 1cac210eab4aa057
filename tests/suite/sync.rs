//! The second promise: an accepted edit is never lost, and never applied twice.

use crate::prelude::*;

async fn paged(members: u32) -> TestResult<World> {
    World::start_with(members, |config| config.page_size = 4).await
}

#[tokio::test]
async fn a_command_whose_reply_was_lost_is_applied_once_and_overwrites_no_newer_edit() -> TestResult
{
    let world = World::start().await?;
    let phone = world.signed_in("mentor").await?;
    let tablet = world.signed_in("mentor").await?;
    phone.rename("Old").await?;
    phone.pause(None, None).await?;
    world.link.fail_once("/v1/sync", 0, Fault::LoseReply);
    assert_eq!(code(phone.sync().await), "offline");
    tablet.rename("New").await?;
    tablet.sync().await?;

    phone.sync().await?;
    assert_eq!(
        (phone.first_name().as_str(), world.user("mentor", "first_name").await?.as_str()),
        ("New", "New")
    );
    assert_eq!((phone.outbox().await?, world.mail_for("coordinator").await?.len()), (vec![], 1));
    Ok(())
}

#[tokio::test]
async fn edits_of_different_fields_on_two_devices_both_survive() -> TestResult {
    let world = World::start().await?;
    let phone = world.signed_in("mentor").await?;
    let tablet = world.signed_in("mentor").await?;
    phone.rename("Karianne").await?;
    tablet.update_profile(ProfileEdit::default().last_name("Sørmann")).await?;
    for device in [&phone, &tablet, &phone] {
        device.sync().await?;
    }
    assert_eq!(
        [phone, tablet].map(|it| it.identity().user.display_name()),
        ["Karianne Sørmann"; 2]
    );
    Ok(())
}

#[tokio::test]
async fn a_refused_command_rolls_back_stays_listed_and_blocks_nothing() -> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    kari.rename("Karianne").await?;
    kari.pause(Some("Mine".into()), None).await?;
    kari.update_profile(ProfileEdit::default().last_name("Sørmann")).await?;
    assert_eq!(code(kari.dismiss_edit(kari.outbox().await?[0].id).await), "invalid_argument");
    world.admin_on("POST", "/pause", "mentor", json!({ "reason": "The admin's" })).await?;

    kari.sync().await?;
    kari.restart().await?;
    let identity = kari.identity();
    let [item] = <[_; 1]>::try_from(kari.outbox().await?).unwrap();
    assert_eq!(
        (identity.user.display_name().as_str(), identity.membership.unwrap().paused_by),
        ("Karianne Sørmann", Some(PauseAuthor::Admin))
    );
    assert_eq!(
        (item.kind, item.state, item.error),
        (EditKind::Pause, EditState::Failed, Some(Rule::StatusTransitionMustBeValid.into()))
    );
    assert_eq!((kari.sync_status().pending, kari.sync_status().failed), (0, 1));
    kari.dismiss_edit(item.id).await?;
    assert_eq!(kari.sync_status().failed, 0);
    Ok(())
}

#[tokio::test]
async fn edits_made_during_pushes_are_neither_lost_nor_shown_reverted() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let names =
        kari.states().map(|state| state.identity().unwrap().user.first_name.as_str().to_owned());
    let watcher = tokio::spawn(names.take_while(|name| name != "Last").collect::<Vec<_>>());
    for round in 0..9 {
        kari.rename(&format!("Name {round}a")).await?;
        let gate = world.link.hold("/v1/sync");
        let (_, edited) = tokio::join!(kari.sync(), async {
            gate.reached().await;
            let edited = kari.rename(&format!("Name {round}b")).await;
            world.link.fail_once("/v1/sync", round % 3, Fault::LoseReply);
            gate.open();
            edited
        });
        edited?;
        assert_eq!(kari.first_name(), format!("Name {round}b"));
    }
    world.link.heal();
    kari.rename("Last").await?;
    kari.sync().await?;
    assert!(watcher.await?.is_sorted());
    assert_eq!(world.user("mentor", "first_name").await?, "Last");
    Ok(())
}

#[tokio::test]
async fn a_pause_made_offline_is_not_voided_by_arriving_late() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.pause(None, Some(world.now() + DAY)).await?;
    world.advance(2 * DAY);
    assert!(kari.access().can(Permission::ReceiveAssignment));
    kari.sync().await?;
    assert_eq!(
        (kari.outbox().await?, world.user("mentor", "status").await?.as_str()),
        (vec![], "active")
    );
    Ok(())
}

#[tokio::test]
async fn a_first_sync_that_is_cut_off_shows_its_progress_and_resumes() -> TestResult {
    let world = paged(15).await?;
    let mut torstein = world.phone().await?;
    world.link.fail_once("/v1/sync", 3, Fault::Reset);
    assert_eq!(code(world.sign_in(&torstein, "coordinator").await), "offline");
    torstein.restart().await?;
    let status = torstein.sync_status();
    let progress = torstein.sync_status().progress.unwrap();
    assert_eq!((progress.loaded, progress.expected, status.last_synced_at), (12, 18, None));

    world.link.traffic();
    torstein.sync().await?;
    assert_eq!((world.link.count("/v1/sync"), torstein.roster().await?.len()), (2, 18));
    assert_eq!(
        (torstein.sync_status().progress, torstein.sync_status().last_synced_at),
        (None, Some(world.now()))
    );
    Ok(())
}

#[tokio::test]
async fn a_wider_scope_brings_old_rows_and_a_narrower_one_removes_them() -> TestResult {
    let world = paged(0).await?;
    let region = world.admin("POST", "/units", json!({ "name": "Vest", "kind": "region" })).await?
        ["id"]
        .clone();
    let bergen = world
        .admin(
            "POST",
            "/units",
            json!({ "name": "Bergen", "kind": "association", "region_id": region }),
        )
        .await?["id"]
        .clone();
    let oslo = world.association("Oslo").await?;
    world.invite("ola", json!({ "associations": [bergen] })).await?;
    world.place("mentor", json!({ "associations": [oslo] })).await?;
    world.place("coordinator", json!({ "scope": [oslo] })).await?;
    let torstein = world.signed_in("coordinator").await?;
    let kari = world.signed_in("mentor").await?;

    for (name, change, torstein_sees, kari_sees) in [
        ("coordinator", json!({}), "Kari Torstein", "Ingrid Kari Torstein"),
        (
            "coordinator",
            json!({ "scope": [oslo, region] }),
            "ola Kari Torstein",
            "Ingrid Kari Torstein",
        ),
        ("coordinator", json!({ "scope": [region] }), "ola Torstein", "Ingrid Kari"),
        ("ola", json!({ "associations": [oslo] }), "Torstein", "Ingrid Kari"),
        ("mentor", json!({ "associations": [bergen] }), "Kari Torstein", "Ingrid Kari Torstein"),
    ] {
        world.place(name, change).await?;
        torstein.sync().await?;
        kari.sync().await?;
        assert_eq!(
            [torstein.sees().await?.join(" "), kari.sees().await?.join(" ")],
            [torstein_sees, kari_sees]
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_restored_server_is_recognised_even_once_it_has_written_past_the_cursor() -> TestResult {
    let mut world = paged(6).await?;
    let torstein = world.signed_in("coordinator").await?;
    world.association("Oslo").await?;
    let backup = world.back_up().await?;
    world.invite("forgotten", json!({})).await?;
    torstein.sync().await?;
    let before = torstein.sees().await?;

    world.restore(&backup).await?;
    for number in 0..5 {
        world.invite(&format!("later{number}"), json!({})).await?;
    }
    world.link.fail_once("/v1/sync", 2, Fault::Reset);
    assert_eq!((code(torstein.sync().await).as_str(), torstein.sees().await?), ("offline", before));
    torstein.sync().await?;
    let after = torstein.sees().await?;
    assert!(after.len() == 14 && !after.contains(&"forgotten".to_owned()));
    Ok(())
}

#[tokio::test]
async fn a_newer_servers_fields_and_values_break_nothing_and_grant_nothing() -> TestResult {
    fn modernise(value: &mut Value) {
        match value {
            Value::Object(fields) => {
                for field in fields.values_mut() {
                    modernise(field);
                }
                fields.insert("added_later".to_owned(), json!("new"));
            }
            Value::Array(items) => {
                for item in items {
                    modernise(item);
                }
            }
            Value::String(text) if text == "coordinator" || text == "password" => {
                *text = "from_the_future".to_owned()
            }
            Value::String(text) if text == "paused" || text == "refused" => {
                *text = "on_leave".to_owned()
            }
            _ => {}
        }
    }
    let world = World::start().await?;
    world.link.fail(Fault::rewrite(modernise));
    let torstein = world.signed_in("coordinator").await?;
    let kari = world.signed_in("mentor").await?;
    assert!(matches!(
        torstein.state(),
        SessionState::NoAccess { reason: NoAccessReason::UnknownRole, .. }
    ));
    assert_eq!(
        (torstein.access().permissions, kari.roster().await?[2].role),
        (vec![], Some(Role::Unknown))
    );

    kari.pause(None, None).await?;
    world.admin_on("POST", "/pause", "mentor", json!({})).await?;
    kari.sync().await?;
    assert_eq!(kari.identity().user.status, UserStatus::Unknown);
    assert!(!kari.access().can(Permission::ReceiveAssignment) && kari.sync_status().failed == 1);
    Ok(())
}

#[tokio::test]
async fn a_newer_librarys_command_is_refused_and_blocks_nothing() -> TestResult {
    let world = World::start().await?;
    let submission =
        |command| json!({ "id": Uuid::new_v4(), "made_at": world.now(), "command": command });
    let commands = [
        json!({ "kind": "teleport", "to": "Bodø" }),
        json!({ "kind": "update_profile", "first_name": "Karianne" }),
    ]
    .map(submission);
    let reply = world
        .signed_in("mentor")
        .await?
        .api("POST", "/v1/sync", json!({ "protocol": PROTOCOL, "commands": commands }))
        .await?;
    assert_eq!(
        [&reply["outcomes"][0]["refusal"]["code"], &reply["outcomes"][1]["refusal"]],
        [&json!("invalid_argument"), &Value::Null]
    );
    Ok(())
}

#[tokio::test]
async fn a_sync_with_nothing_new_is_one_small_request() -> TestResult {
    let world = World::start_with(1200, |_| {}).await?;
    let mut torstein = world.signed_in("coordinator").await?;
    torstein.restart().await?;
    world.link.traffic();
    torstein.sync().await?;
    let traffic = world.link.traffic();
    assert!(traffic.len() == 1 && traffic[0].reply.to_string().len() < 1000, "{traffic:?}");
    Ok(())
}

#[tokio::test]
async fn a_call_that_is_dropped_at_any_point_loses_nothing_and_holds_no_lock() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    for polls in 0..20 {
        kari.rename(&format!("Name {polls}")).await?;
        let yields = async {
            for _ in 0..polls * polls {
                tokio::task::yield_now().await;
            }
        };
        tokio::select! {
            biased;
            _ = async { tokio::join!(kari.sync(), kari.roster(), kari.enable_biometrics()) } => {}
            () = yields => {}
        }
    }
    kari.sync().await?;
    assert_eq!(
        (
            world.user("mentor", "first_name").await?.as_str(),
            world.stored("SELECT COUNT(*) FROM commands").await?.as_str()
        ),
        ("Name 19", "20")
    );
    Ok(())
}

#[tokio::test]
async fn a_cursor_stands_still_while_only_other_organisations_change() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let oddvar = world.signed_in("outsider").await?;
    let page_after = async |phone: &Phone, cursor: &Value| {
        phone
            .api("POST", "/v1/sync", json!({ "protocol": PROTOCOL, "cursor": cursor }))
            .await
            .unwrap()["page"]
            .take()
    };
    let cursor = page_after(&kari, &Value::Null).await["cursor"].take();
    oddvar.rename("Odd").await?;
    oddvar.sync().await?;
    assert_eq!(page_after(&kari, &cursor).await["cursor"], cursor);

    let theirs = page_after(&oddvar, &Value::Null).await["cursor"].take();
    assert!(page_after(&kari, &theirs).await["reload"].is_object());
    world.association("Oslo").await?;
    assert_eq!(page_after(&kari, &cursor).await["units"][0]["name"], "Oslo");
    Ok(())
}

#[tokio::test]
async fn a_library_that_is_too_old_is_told_to_update_and_loses_nothing() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let command = json!({ "kind": "update_profile", "first_name": "Gammel" });
    let edit = json!({ "id": Uuid::now_v7(), "made_at": world.now(), "command": command });
    for path in ["/v1/sync/watch", "/v1/sync"] {
        let old = json!({ "protocol": PROTOCOL - 1, "commands": [edit] });
        assert_eq!(kari.api("POST", path, old).await, Err(MeanderError::UpdateRequired));
    }
    assert_eq!(world.user("mentor", "first_name").await?, "Kari");

    let old = kari.request("POST", "/v1/sync").await?.json(&json!({})).send().await?;
    let refusal = Fault::answer(old.status().as_u16(), "", &old.text().await?);
    kari.rename("Karianne").await?;
    world.link.fail_once("/v1/sync", 0, refusal);
    assert_eq!(kari.sync().await, Err(MeanderError::UpdateRequired));
    let status = kari.sync_status();
    assert_eq!((status.pending, status.failed, kari.first_name().as_str()), (1, 0, "Karianne"));
    assert!(status.last_error.unwrap().sentence("nb").contains("må oppdateres"));
    kari.sync().await?;
    assert_eq!(world.user("mentor", "first_name").await?, "Karianne");
    Ok(())
}

#[tokio::test]
async fn two_phones_that_each_set_a_key_of_the_metadata_keep_both_through_a_restore() -> TestResult
{
    let mut world = World::start().await?;
    let (phone, tablet) = (world.signed_in("mentor").await?, world.signed_in("mentor").await?);
    let merge = async |device: &Phone, patch: Value| {
        device.update_profile(ProfileEdit::default().metadata(patch.to_string())).await?;
        device.sync().await
    };
    merge(&phone, json!({ "old": 1, "text": { "size": 1 } })).await?;
    let backup = world.back_up().await?;
    merge(&phone, json!({ "a": 1, "both": "first", "text": { "size": 2 } })).await?;
    merge(&tablet, json!({ "b": [2], "both": "last", "old": null, "text": { "bold": true } }))
        .await?;
    let merged = json!({ "a": 1, "b": [2], "both": "last", "text": { "size": 2, "bold": true } });
    assert_eq!(json!(tablet.identity().user.metadata), merged);

    world.restore(&backup).await?;
    tablet.sync().await?;
    phone.sync().await?;
    assert_eq!(json!(phone.identity().user.metadata), merged);
    Ok(())
}
