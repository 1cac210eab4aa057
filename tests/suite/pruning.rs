//! Nothing grows for ever.

use crate::assignments::{TEXT, pair};
use crate::prelude::*;

#[tokio::test]
async fn a_device_older_than_what_was_pruned_reloads_and_applies_no_edit_twice() -> TestResult {
    for (days, failed) in [(100, 0), (400, 1)] {
        let world = World::start().await?;
        let drawer = world.signed_in("mentor").await?;
        drawer.rename("Earlier").await?;
        world.link.fail_once("/v1/sync", 0, Fault::LoseReply);
        assert_eq!(code(drawer.sync().await), "offline");
        world.advance(HOUR);
        drawer.update_profile(ProfileEdit::default().last_name("Sørmann")).await?;

        world.advance(days * DAY);
        let kari = world.signed_in("mentor").await?;
        kari.rename("Later").await?;
        kari.sync().await?;
        world.run_jobs().await?;
        assert_eq!(world.stored("SELECT COUNT(*) FROM changes WHERE seq = 1").await?, "0");

        if drawer.sync().await.is_err() {
            world.sign_in(&drawer, "mentor").await?;
        }
        assert_eq!(
            (drawer.identity().user.display_name().as_str(), drawer.sync_status().failed),
            ("Later Sørmann", failed)
        );
        assert_eq!(world.metric("meander_restore_signs").await?, 0);
    }
    Ok(())
}

#[tokio::test]
async fn a_device_whose_organisation_is_quiet_never_has_to_reload() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let oddvar = world.signed_in("outsider").await?;
    world.link.traffic();
    for round in 0..10 {
        world.advance(20 * DAY);
        oddvar.sync().await?;
        oddvar.rename(&format!("Name {round}")).await?;
        oddvar.sync().await?;
        world.run_jobs().await?;
        kari.sync().await?;
    }
    assert!(world.link.traffic().iter().all(|it| it.reply["page"]["reload"].is_null()));
    Ok(())
}

/// The size of the database without its audit log, of the endings file, and of a phone's store.
async fn sizes(world: &mut World, phone: &Phone) -> TestResult<[u64; 3]> {
    let copy = world.back_up().await?.database;
    copy.query("DROP TABLE audit_log").await?;
    let database = match &copy {
        Database::Sqlite(file) => copy.query("VACUUM").await.and(Ok(file.metadata()?.len()))?,
        // Its files depend on when it last vacuumed, so the values are counted.
        Database::Postgres(_) => copy.dump().await?.len() as u64,
    };
    Ok([
        database,
        world.config.data.join("endings.jsonl").metadata()?.len(),
        phone.store_file().metadata()?.len(),
    ])
}

#[tokio::test]
async fn five_years_leave_the_database_hardly_larger_than_the_first() -> TestResult {
    let mut world = World::start().await?;
    world.admin("PATCH", "", json!({ "settings": { "assignment_retention_days": 30 } })).await?;
    let (kari, torstein) = pair(&world).await?;
    let mut yearly = Vec::new();
    for _year in 0..5 {
        for fortnight in 0..26 {
            for number in 0..4 {
                torstein.send_titled_assignment(kari.id(), "Besøk", TEXT.repeat(20)).await?;
                kari.rename(&format!("Kari {fortnight} {number}")).await?;
            }
            torstein.sync().await?;
            kari.pause(None, None).await?;
            kari.resume().await?;
            kari.sync().await?;
            world.signed_in_on(Surface::Admin, "admin").await?.sign_out(false).await?;
            world.advance(14 * DAY);
            world.run_jobs().await?;
            torstein.assignments().await?;
        }
        yearly.push(sizes(&mut world, &torstein).await?);
    }
    println!("the database, the endings file and a phone's store after each year: {yearly:?}");
    for (first, fifth) in yearly[0].into_iter().zip(yearly[4]) {
        assert!(fifth * 10 <= first * 12, "{yearly:?}");
    }
    Ok(())
}
