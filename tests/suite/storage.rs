//! A store that is damaged, full or from the future.

use crate::prelude::*;

const PAGE: usize = 4096;

/// Held by a test that fills it.
static SMALL_DISK: tokio::sync::Mutex<()> = tokio::sync::Mutex::const_new(());

/// A coordinator with a roster and three unsent edits, and the app closed.
async fn closed(world: &World) -> TestResult<Phone> {
    let mut torstein = world.signed_in("coordinator").await?;
    for name in ["One", "Two", "Three"] {
        torstein.rename(name).await?;
    }
    torstein.quit();
    Ok(torstein)
}

#[tokio::test]
async fn whichever_page_is_damaged_the_cache_reloads_and_any_loss_is_reported() -> TestResult {
    let world = World::start_with(30, |_| {}).await?;
    let mut torstein = closed(&world).await?;
    let file = torstein.store_file();
    let mut recoveries = Vec::new();
    let whole = std::fs::read(&file)?;
    let overwritten = (0..whole.len() / PAGE)
        .map(|page| [&whole[..page * PAGE], &[0xa5; PAGE], &whole[(page + 1) * PAGE..]].concat());
    for damaged in overwritten.chain([vec![], whole[..whole.len() / 2].to_vec()]) {
        torstein.quit();
        std::fs::write(&file, &damaged)?;
        torstein.restart().await?;
        let _ = torstein.roster().await;
        let pending = torstein.sync_status().pending;
        let recovery = torstein.sync_status().recovery;
        assert!(
            pending == 3 || recovery.unwrap().lost_edits != Some(0),
            "edits were lost unreported"
        );
        assert!(
            std::fs::remove_file(file.with_extension("db.damaged")).is_ok() || recovery.is_none()
        );

        torstein.sync().await?;
        assert_eq!(torstein.roster().await?.len(), 33);
        recoveries.extend(recovery.map(|it| it.lost_edits));
    }
    assert!(recoveries.contains(&Some(0)) && recoveries.contains(&None));
    assert_eq!(
        (world.link.count("/v1/sessions"), world.user("coordinator", "first_name").await?.as_str()),
        (1, "Three")
    );
    Ok(())
}

#[tokio::test]
async fn a_sealed_value_that_is_changed_or_moved_counts_as_damage() -> TestResult {
    let world = World::start().await?;
    let mut torstein = closed(&world).await?;
    let store = Database::Sqlite(torstein.store_file());
    store.query("UPDATE outbox SET sealed = (SELECT sealed FROM outbox WHERE position = 1) WHERE position = 3").await?;
    torstein.restart().await?;
    assert_eq!(
        (torstein.first_name().as_str(), torstein.sync_status().recovery.unwrap().lost_edits),
        ("Two", Some(1))
    );
    torstein.restart().await?;
    assert!(torstein.sync_status().recovery.is_some());
    torstein.dismiss_recovery().await?;
    assert_eq!(torstein.sync_status().recovery, None);
    Ok(())
}

#[tokio::test]
async fn no_bit_among_the_cell_pointers_of_the_persons_work_loses_or_strands_any_unreported()
-> TestResult {
    let (_world, service, mut kari) = crate::steering::kari_and_a_service().await?;
    for key in ["1", "2", "3"] {
        kari.queue_request(service.post("/").body(key).record(AppRecord::new("visits", key, key)))
            .await?;
    }
    kari.rename("Karianne").await?;
    kari.quit();
    let file = kari.store_file();
    let whole = std::fs::read(&file)?;
    let select = "SELECT rootpage FROM sqlite_schema WHERE tbl_name IN ('outbox', 'request_parts', 'app_records')";
    let mut recoveries = 0;
    for page in Database::Sqlite(file.clone()).query(select).await?.concat() {
        // A leaf's header has 8 bytes, with the count of its cells at 3. A pointer to each follows.
        let start = (page.parse::<usize>()? - 1) * PAGE;
        for bit in 0..16 * usize::from(whole[start + 4]) {
            let mut damaged = whole.clone();
            damaged[start + 8 + bit / 8] ^= 1 << (bit % 8);
            kari.quit();
            std::fs::write(&file, damaged)?;
            kari.restart().await?;

            for item in kari.outbox().await? {
                kari.request_body(item.id).await.ok();
            }
            let records = kari.records("visits", 10, None).await?.records.len() as u32;
            let items = kari.outbox().await?;
            for item in items.iter().filter(|it| it.kind == EditKind::Request) {
                assert_eq!(kari.request_body(item.id).await?.len(), 1);
            }
            let recovery = kari.sync_status().recovery;
            let lost = recovery.map_or((Some(0), Some(0)), |it| (it.lost_edits, it.lost_records));
            assert_eq!(
                lost,
                (Some(4 - items.len() as u32), Some(3 - records)),
                "page {page}, bit {bit}"
            );
            recoveries += usize::from(recovery.is_some());
        }
    }
    assert!(recoveries > 100);
    Ok(())
}

#[tokio::test]
async fn processes_that_meet_damage_together_lose_no_request_and_fail_no_call() -> TestResult {
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let torstein = world.signed_in_for("coordinator", &[&service]).await?;
    let others = [
        torstein.second_process().await?,
        torstein.second_process().await?,
        torstein.second_process().await?,
    ];
    for round in 1..=10 {
        Database::Sqlite(torstein.store_file()).query("UPDATE blocks SET sealed = x'00'").await?;
        let work = async |process: &Meander| {
            process.queue_request(service.post("/")).await?;
            process.members(MemberQuery::default()).await?;
            process.queue_request(service.post("/")).await
        };
        tokio::try_join!(torstein.roster(), work(&others[0]), work(&others[1]), work(&others[2]))?;
        torstein.sync().await?;
        assert_eq!(
            (service.taken().len(), torstein.sync_status().recovery.unwrap().lost_edits),
            (6 * round, Some(0))
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_damaged_registry_asks_for_a_sign_in_and_then_finds_the_edits() -> TestResult {
    let world = World::start().await?;
    let mut torstein = closed(&world).await?;
    std::fs::write(torstein.folder().join("registry.db"), [0xa5; PAGE])?;
    torstein.restart().await?;
    assert_eq!(torstein.state(), SessionState::SignedOut);
    world.sign_in(&torstein, "coordinator").await?;
    assert_eq!(world.user("coordinator", "first_name").await?, "Three");
    Ok(())
}

#[tokio::test]
async fn a_store_from_a_newer_library_is_refused_untouched() -> TestResult {
    let world = World::start().await?;
    let mut torstein = closed(&world).await?;
    for file in [torstein.store_file(), torstein.folder().join("registry.db")] {
        let version =
            Database::Sqlite(file.clone()).query("PRAGMA user_version").await?.concat().remove(0);
        Database::Sqlite(file.clone()).query("PRAGMA user_version = 99").await?;
        let before = bytes_in(torstein.folder());
        assert_eq!(torstein.restart().await, Err(MeanderError::StoreTooNew));
        assert!(before == bytes_in(torstein.folder()));
        Database::Sqlite(file).query(&format!("PRAGMA user_version = {version}")).await?;
    }
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_SMALL_DISK"]
async fn on_a_full_disk_an_edit_fails_and_is_not_shown() -> TestResult {
    let _alone = SMALL_DISK.lock().await;
    let world = World::start().await?;
    let disk = tempfile::tempdir_in(required("MEANDER_SMALL_DISK"))?;
    let mut kari = world
        .phone_with(|options| options.folder = disk.path().join("app").to_string_lossy().into())
        .await?;
    world.sign_in(&kari, "mentor").await?;
    kari.rename("Before").await?;
    assert!(std::fs::write(disk.path().join("filler"), vec![1; 32 << 20]).is_err());

    assert_eq!(kari.rename("During").await, Err(MeanderError::StorageFull));
    assert_eq!(kari.first_name(), "Before");
    kari.restart().await?;
    assert_eq!((kari.first_name().as_str(), kari.sync_status().pending), ("Before", 1));
    std::fs::remove_file(disk.path().join("filler"))?;
    kari.rename("After").await?;
    kari.sync().await?;
    assert_eq!(world.stored("SELECT COUNT(*) FROM commands").await?, "2");
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_SMALL_DISK"]
async fn an_answer_that_the_disk_has_no_room_for_is_a_fault_and_its_request_is_not_sent_again()
-> TestResult {
    let _alone = SMALL_DISK.lock().await;
    let world = World::start().await?;
    let service = Service::start(&world).await;
    let disk = tempfile::tempdir_in(required("MEANDER_SMALL_DISK"))?;
    let (folder, origins) = (disk.path().to_string_lossy().into(), vec![service.url.clone()]);
    let kari = world
        .phone_with(|options| (options.folder, options.allowed_origins) = (folder, origins))
        .await?;
    world.sign_in(&kari, "mentor").await?;
    kari.queue_request(service.post("/").body(vec![7; 1 << 20])).await?;
    service.cue([Cue::Reply(201, &[], vec![7; 2 << 20])]);
    let filler = disk.path().join("filler");
    assert!(std::fs::write(&filler, vec![1; 32 << 20]).is_err());
    std::fs::File::options()
        .write(true)
        .open(&filler)?
        .set_len(filler.metadata()?.len() - (300 << 10))?;

    assert_eq!(kari.sync().await, Err(MeanderError::StorageFull));
    kari.sync().await?;
    let answer = kari.answers().await?.remove(0);
    assert_eq!(
        (answer.status, answer.omission, service.paths().len()),
        (201, Some(MeanderError::StorageFull), 1)
    );
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_MEMORY_DISK, as 10,000 commits take long on a real one"]
async fn the_outbox_takes_ten_thousand_commands_and_delivers_them_all() -> TestResult {
    let world = World::start().await?;
    let disk = tempfile::tempdir_in(required("MEANDER_MEMORY_DISK"))?;
    let kari =
        world.phone_with(|options| options.folder = disk.path().to_string_lossy().into()).await?;
    world.sign_in(&kari, "mentor").await?;
    for number in 1..=10_000 {
        kari.rename(&format!("Name {number}")).await?;
    }
    assert_eq!(kari.rename("One too many").await, Err(Limit::Outbox.into()));
    kari.sync().await?;
    assert_eq!(
        (kari.sync_status().pending, world.user("mentor", "first_name").await?.as_str()),
        (0, "Name 10000")
    );
    Ok(())
}

#[tokio::test]
async fn signing_out_does_not_take_an_unreadable_outbox_for_an_empty_one() -> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    kari.enable_biometrics().await?;
    kari.restart().await?;
    std::fs::write(kari.store_file(), [0xa5; PAGE])?;
    assert_eq!(
        [code(kari.sign_out(false).await), code(kari.sign_out(true).await)],
        ["unsent_changes", "ok"]
    );
    Ok(())
}

#[tokio::test]
async fn damage_that_hides_where_the_members_are_is_noticed_and_mended() -> TestResult {
    let world = World::start().await?;
    let torstein = world.signed_in("coordinator").await?;
    let members = torstein.roster().await?;
    let hide = "UPDATE singletons SET name = 'mistings' WHERE name = 'listings'";
    Database::Sqlite(torstein.store_file()).query(hide).await?;
    torstein.roster().await?;
    torstein.sync().await?;
    assert!(torstein.sync_status().recovery.is_some());
    assert_eq!(torstein.roster().await?, members);
    Ok(())
}
