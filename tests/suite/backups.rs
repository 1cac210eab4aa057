//! The operator's ways to go back: a backup file, a copied folder, and a whole machine.

use std::path::{Path, PathBuf};

use meander_server::{Config, Operator};

use crate::assignments::{deliver, pair};
use crate::avatars::{clear_png, photo};
use crate::prelude::*;

async fn backup_file(world: &World) -> TestResult<PathBuf> {
    let file = world.new_folder();
    Operator::back_up(world.config.clone(), &file).await?;
    Ok(file)
}

async fn refusal(config: &Config, file: &Path) -> String {
    format!("{:#}", Operator::restore(config.clone(), file).await.err().expect("it was restored"))
}

async fn membership(world: &World, name: &str, column: &str) -> TestResult<String> {
    let id = world.sample.accounts[name].id;
    world.stored(&format!("SELECT {column} FROM memberships WHERE user_id = '{id}'")).await
}

async fn rollback_mails(world: &World, name: &str) -> TestResult<usize> {
    Ok(world
        .mail_for(name)
        .await?
        .iter()
        .filter(|it| it.subject.contains("mistet endringene"))
        .count())
}

#[tokio::test]
async fn a_backup_made_while_serving_brings_back_rows_pictures_and_ciphertexts() -> TestResult {
    let mut world = World::start_with(120, |_| {}).await?;
    let (kari, torstein) = pair(&world).await?;
    kari.set_avatar(photo()).await?;
    kari.sync().await?;
    let id = deliver(&torstein, &kari).await?;
    let file = backup_file(&world).await?;
    world.admin_on("POST", "/suspend", "member1", json!({})).await?;
    world.place("member2", json!({ "role": "org_admin" })).await?;
    world.invite("ola", json!({})).await?;

    world.stop_for_a_restore().await?;
    std::fs::remove_dir_all(world.config.data.join("avatars"))?;
    assert!(Operator::restore(world.config.clone(), &file).await?.endings_applied > 0);
    world.restart_server().await?;

    assert_eq!(world.stored("SELECT COUNT(*) FROM users").await?, "125");
    assert_eq!(world.stored("SELECT COUNT(*) FROM memberships WHERE is_suspended = 1").await?, "1");
    assert!(world.signed_in("coordinator").await?.avatar(kari.id()).await?.is_some());
    kari.sync().await?;
    assert_eq!(kari.assignments().await?[0].id, id);
    assert_ne!(world.stored("SELECT COUNT(*) FROM parts").await?, "0");
    assert_eq!(rollback_mails(&world, "admin").await?, 0);
    Ok(())
}

#[tokio::test]
async fn a_damaged_or_foreign_backup_is_refused_before_anything_is_touched() -> TestResult {
    let mut world = World::start().await?;
    let file = backup_file(&world).await?;
    assert!(refusal(&world.config, &file).await.contains("stop the server first"));
    let other = World::start().await?;
    let foreign = std::fs::read(backup_file(&other).await?)?;
    world.joined("ola", json!({})).await?;
    world.stop_server().await?;

    let whole = std::fs::read(&file)?;
    let flipped = |at: usize| [&whole[..at], &[!whole[at]], &whole[at + 1..]].concat();
    let before = world.database.dump().await?;
    for (bytes, cause) in [
        (whole[..whole.len() / 2].to_vec(), "damaged"),
        (whole[..whole.len() - 1].to_vec(), "damaged"),
        (flipped(whole.len() / 2), "damaged"),
        (flipped(whole.len() - 6), "damaged"),
        (Vec::new(), "no Meander backup"),
        (b"SQLite format 3\0".to_vec(), "no Meander backup"),
        (foreign, "another installation"),
    ] {
        let bad = world.new_folder();
        std::fs::write(&bad, bytes)?;
        let refused = refusal(&world.config, &bad).await;
        assert!(refused.contains(cause), "{refused}");
        assert_eq!(world.database.dump().await?, before);
    }
    Ok(())
}

#[tokio::test]
async fn a_backup_holds_no_keys_and_overwrites_no_other_file() -> TestResult {
    let world = World::start().await?;
    let (file, keys) = (backup_file(&world).await?, world.config.data.join("keys.json"));
    assert!(Operator::back_up(world.config.clone(), &keys).await.is_err());
    Operator::back_up(world.config.clone(), &file).await?;

    let mut elsewhere = Config::new(world.new_folder());
    elsewhere.clock = world.config.clock.clone();
    assert!(refusal(&elsewhere, &file).await.contains("a backup holds no keys"));
    assert!(!elsewhere.data.exists());
    Ok(())
}

#[tokio::test]
async fn a_drill_in_another_folder_touches_no_live_copy() -> TestResult {
    let world = World::start().await?;
    let file = backup_file(&world).await?;
    world.deactivate("coordinator").await?;
    world.run_jobs().await?;
    let live = bytes_in(&world.endings_folder());

    let mut drill = Config::new(world.new_folder());
    drill.clock = world.config.clock.clone();
    drill.keys_file = Some(world.config.data.join("keys.json"));
    Operator::restore(drill.clone(), &file).await?;
    Operator::open(drill).await?.recover_admin("admin@example.org", "A drill").await?;
    assert!(!live.is_empty() && bytes_in(&world.endings_folder()) == live);
    Ok(())
}

#[tokio::test]
async fn putting_the_whole_folder_back_brings_nobody_back() -> TestResult {
    let mut world = World::start().await?;
    let ola = world.joined("ola", json!({})).await?;
    let (lost, torstein) = pair(&world).await?;
    let backup = world.back_up().await?;
    world.deactivate("coordinator").await?;
    let new = world.signed_in("mentor").await?;
    new.revoke_other_devices().await?;
    ola.erase_account("ola@example.org", PASSWORD).await?;

    world.put_folder_back(&backup).await?;
    assert_eq!([code(torstein.sync().await), code(lost.sync().await)], ["session_ended"; 2]);
    assert!(world.user("ola", "id").await.is_err());
    assert!(World::server_log().contains("endings, which are now applied"));
    world.sign_in(&new, "mentor").await?;
    assert_eq!(rollback_mails(&world, "admin").await?, 0);
    Ok(())
}

#[tokio::test]
async fn a_pause_a_certificate_a_move_and_a_setting_outlast_a_restore_and_so_do_their_liftings()
-> TestResult {
    let mut world = World::start().await?;
    let oslo = world.association("Oslo").await?;
    let certify = async |world: &World, expires_at: Timestamp| {
        world.admin_on("PUT", "/certificate", "mentor", json!({ "until": expires_at })).await
    };
    certify(&world, world.now() + 400 * DAY).await?;
    let before = world.back_up().await?;
    world.admin_on("POST", "/pause", "coordinator", json!({})).await?;
    certify(&world, world.now() - DAY).await?;
    world.place("mentor", json!({ "associations": [oslo] })).await?;
    world.admin("PATCH", "", json!({ "settings": { "assignment_retention_days": 20 } })).await?;
    let pauses = async |world: &World| {
        TestResult::Ok([
            membership(world, "coordinator", "paused_by").await?,
            membership(world, "mentor", "paused_by").await?,
        ])
    };

    world.put_folder_back(&before).await?;
    assert_eq!(pauses(&world).await?, ["admin", "certificate"]);
    assert_eq!(membership(&world, "mentor", "associations").await?, json!([oslo]).to_string());
    assert_eq!(
        world.admin("GET", "", Value::Null).await?["settings"]["assignment_retention_days"],
        20
    );

    let while_paused = world.back_up().await?;
    world.admin_on("POST", "/resume", "coordinator", json!({})).await?;
    certify(&world, world.now() + 400 * DAY).await?;
    for backup in [while_paused, before] {
        world.put_folder_back(&backup).await?;
        assert_eq!(pauses(&world).await?, ["", ""]);
    }
    Ok(())
}

#[tokio::test]
async fn a_picture_that_a_restore_has_lost_is_sent_again_unless_a_later_one_stands() -> TestResult {
    let mut world = World::start().await?;
    let (phone, tablet) = (world.signed_in("mentor").await?, world.signed_in("mentor").await?);
    let backup = world.back_up().await?;
    for (device, picture) in [(&phone, photo()), (&tablet, clear_png())] {
        world.advance(MINUTE);
        device.set_avatar(picture).await?;
        device.sync().await?;
    }
    let latest = world.user("mentor", "avatar_url").await?;

    for devices in [[&phone, &tablet], [&tablet, &phone]] {
        world.put_folder_back(&backup).await?;
        for device in devices {
            device.sync().await?;
            assert_eq!((device.sync_status().pending, device.sync_status().failed), (0, 0));
        }
        assert_eq!(world.user("mentor", "avatar_url").await?, latest);
        let shown = world.signed_in("coordinator").await?.avatar(phone.id()).await?.unwrap();
        assert_eq!(image::load_from_memory(&shown)?.width(), 8);
    }
    Ok(())
}

#[tokio::test]
async fn after_a_whole_machine_is_rolled_back_the_admins_are_mailed_once() -> TestResult {
    let mut world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let (backup, endings) = (world.back_up().await?, world.new_folder());
    copy_folder(&world.endings_folder(), &endings)?;
    world.advance(HOUR);
    world.admin_on("POST", "/pause", "mentor", json!({})).await?;
    kari.sync().await?;
    torstein.sync().await?;

    world.stop_server().await?;
    copy_folder(&endings, &world.endings_folder())?;
    world.put_folder_back(&backup).await?;
    assert_eq!(rollback_mails(&world, "admin").await?, 0);
    kari.sync().await?;
    torstein.sync().await?;
    assert_eq!(
        [rollback_mails(&world, "admin").await?, rollback_mails(&world, "support").await?],
        [1, 1]
    );
    assert_eq!(rollback_mails(&world, "coordinator").await?, 0);
    Ok(())
}

#[tokio::test]
async fn a_second_copy_that_cannot_be_written_fails_the_check_and_not_the_start() -> TestResult {
    let mut world = World::start().await?;
    world.stop_server().await?;
    std::fs::remove_dir_all(world.endings_folder())?;
    std::fs::write(world.endings_folder(), "a file, where the folder should be")?;
    assert_eq!(world.faults().await?, ["endings_file"]);

    world.restart_server().await?;
    world.deactivate("mentor").await?;
    assert_eq!(world.metric("meander_missing_endings_copy").await?, 1);
    assert!(World::server_log().contains("the endings have no second copy"));
    Ok(())
}

#[tokio::test]
async fn someone_who_was_held_or_paused_cannot_come_back_by_the_invitation_in_the_backup()
-> TestResult {
    for (action, days) in [("/suspend", 0), ("/pause", 0), ("/suspend", 40), ("/pause", 40)] {
        let mut world = World::start().await?;
        let link = world.invite("ola", json!({})).await?;
        let backup = world.back_up().await?;
        world.phone().await?.accept_invitation(&link, PASSWORD).await?;
        world.admin_on("POST", action, "ola", json!({})).await?;
        world.advance(days * DAY);

        world.put_folder_back(&backup).await?;
        assert!(world.phone().await?.accept_invitation(&link, PASSWORD).await.is_err());
        let withdrawn = "SELECT COUNT(*) FROM memberships WHERE status = 'deactivated'";
        assert_eq!(world.stored(withdrawn).await?, "1", "{action} {days}");
    }
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES"]
async fn a_backup_goes_into_the_other_database_and_over_no_other_programs_tables() -> TestResult {
    required("MEANDER_TEST_POSTGRES");
    let mut world = World::start_with(60, |config| config.database_url = None).await?;
    let kari = world.signed_in("mentor").await?;
    let from_sqlite = backup_file(&world).await?;
    world.stop_for_a_restore().await?;
    world.config.database_url = world.database.served_at();
    world.database.query("CREATE TABLE users AS SELECT 'theirs' AS name").await?;
    assert!(refusal(&world.config, &from_sqlite).await.contains("already exists"));
    assert_eq!(world.stored("SELECT name FROM users").await?, "theirs");

    world.database.query("DROP TABLE users").await?;
    Operator::restore(world.config.clone(), &from_sqlite).await?;
    assert_eq!(world.stored("SELECT COUNT(*) FROM users").await?, "65");
    let from_postgresql = backup_file(&world).await?;
    world.config.database_url = None;
    Operator::restore(world.config.clone(), &from_postgresql).await?;
    world.restart_server().await?;
    Ok(kari.sync().await?)
}
