//! Confirming a preview, and inviting when ready.

use super::calls::{import, last_event, request};
use crate::prelude::*;

fn file(people: usize) -> String {
    let rows = (0..people).map(|it| {
        format!("m{it}@example.org;Ola Hansen;{};Lag {}\n", ["Vest", "Øst"][it % 2], it % 4)
    });
    "E-post;Navn;Region;Lokallag\n".to_owned() + &rows.collect::<String>()
}

async fn confirm(world: &World, preview: &Value) -> Result<Value> {
    world.admin("POST", &format!("/plans/{}", preview["plan"].as_str().unwrap()), json!({})).await
}

#[tokio::test]
async fn two_imports_at_once_mail_each_person_once() -> TestResult {
    let world = World::start().await?;
    import(&world, &file(4), &["create_units"]).await?;
    let file = file(250);
    let (one, other) = tokio::try_join!(import(&world, &file, &[]), import(&world, &file, &[]))?;
    world.run_jobs().await?;
    assert_eq!(one["invited"].as_u64().unwrap() + other["invited"].as_u64().unwrap(), 246);
    assert_eq!(Mail::all_in(&world.config.data.join("mail")).len(), 250);
    Ok(())
}

#[tokio::test]
async fn a_preview_is_its_admins_alone_lasts_an_hour_and_is_applied_once() -> TestResult {
    let world = World::start().await?;
    let options = ["dry_run", "keep_plan", "create_units"];
    let (old, hilde) = (
        import(&world, &file(2), &options).await?,
        world.joined("hilde", json!({ "role": "org_admin" })).await?,
    );
    drop(hilde);
    let path = format!(
        "/v1/organizations/{}/plans/{}",
        world.organization(),
        old["plan"].as_str().unwrap()
    );
    let refusal =
        world.signed_in_on(Surface::Admin, "hilde").await?.api("POST", &path, json!({})).await;
    assert!(refusal.unwrap_err().sentence("en").contains("Preview again"));
    world.advance(61 * MINUTE);
    assert!(confirm(&world, &old).await.is_err());

    let preview = import(&world, &file(2), &options).await?;
    assert_eq!(confirm(&world, &preview).await?, confirm(&world, &preview).await?);
    assert_eq!(world.mail_for("m0").await?.len(), 1);
    Ok(())
}

#[tokio::test]
async fn a_backup_from_the_middle_of_an_import_brings_no_erased_person_back() -> TestResult {
    let mut world = World::start().await?;
    world.database.fail_at_second("Hansen").await?;
    world.admin("POST", "/import", request(&file(3), &["create_units"])).await?;
    world.database.mend().await?;
    let backup = world.back_up().await?;
    world.advance(10 * MINUTE);
    world.run_jobs().await?;
    world.deactivate("m1").await?;
    world.admin_on("POST", "/erase", "m1", json!({ "confirm": true })).await?;
    world.run_jobs().await?;

    world.restore(&backup).await?;
    world.advance(10 * MINUTE);
    world.run_jobs().await?;
    assert_eq!(world.listed("m1").await?, Value::Null);
    Ok(())
}

#[tokio::test]
async fn a_batch_that_always_fails_holds_up_no_other_import() -> TestResult {
    let world = World::start().await?;
    world.database.fail_at_second("Hansen").await?;
    world.admin("POST", "/import", request(&file(3), &["create_units"])).await?;
    let elsewhere = request("E-post;Navn\nliv@example.org;Liv Moen\n", &[]);
    assert_eq!(
        last_event(world.other_admin("POST", "/import", elsewhere.clone()).await?)["invited"],
        1
    );
    world.admin("POST", "/import", elsewhere).await?;
    for _ in 0..12 {
        world.advance(10 * MINUTE);
        world.run_jobs().await?;
    }
    assert_eq!(world.listed("liv").await?["status"], "invited");
    Ok(())
}

#[tokio::test]
async fn invitations_go_when_they_are_sent_with_one_reminder_and_one_digest() -> TestResult {
    let world = World::start().await?;
    assert_eq!(import(&world, &file(20), &["create_units", "no_mail"]).await?["invited"], 20);
    let mailed = async |name| world.mail_for(name).await.map(|it| it.len());
    world.advance(40 * DAY);
    assert_eq!(
        (mailed("m0").await?, world.listed("m0").await?["invitation"].as_str()),
        (0, Some("waiting"))
    );

    let vest = world.stored("SELECT id FROM units WHERE name = 'Vest'").await?;
    assert_eq!(
        world.admin("POST", "/send-invitations", json!({ "unit_id": vest })).await?["invited"],
        10
    );
    assert_eq!((mailed("m0").await?, mailed("m1").await?), (1, 0));
    world.advance(5 * DAY + HOUR);
    assert_eq!((mailed("m0").await?, mailed("m0").await?), (2, 2));
    world.phone().await?.accept_invitation(&world.link_for("m2").await?, PASSWORD).await?;

    for _ in 0..3 {
        world.advance(13 * DAY);
        world.run_jobs().await?;
    }
    assert_eq!((mailed("admin").await?, mailed("m0").await?), (1, 2));
    assert_eq!(import(&world, &file(20), &["update"]).await?["invited"], 0);
    assert_eq!(world.admin("POST", "/send-invitations", json!({})).await?["invited"], 19);
    world.phone().await?.accept_invitation(&world.link_for("m0").await?, PASSWORD).await?;
    Ok(())
}

#[tokio::test]
async fn when_half_of_a_swap_is_passed_over_so_is_the_other() -> TestResult {
    for swapped in [
        "1;b@example.org;Anne Li\n2;a@example.org;Bjørn Mo",
        "2;a@example.org;Anne Li\n1;b@example.org;Bjørn Mo",
    ] {
        let world = World::start().await?;
        import(
            &world,
            "Medlemsnr;E-post;Navn\n1;a@example.org;Anne Li\n2;b@example.org;Bjørn Mo",
            &[],
        )
        .await?;
        let preview = import(
            &world,
            &format!("Medlemsnr;E-post;Navn\n{swapped}"),
            &["update", "dry_run", "keep_plan"],
        )
        .await?;
        world.place("b", json!({ "role": "coordinator" })).await?;
        assert_eq!(
            confirm(&world, &preview).await?["passed_over"].as_array().unwrap().len(),
            2,
            "{swapped}"
        );
    }
    Ok(())
}

#[tokio::test]
async fn an_import_with_no_mail_sends_none_for_a_pause_and_an_empty_one_deactivates_nobody()
-> TestResult {
    let world = World::start().await?;
    let file = "E-post;Navn;Sertifikat gyldig til\nmentor@example.org;Kari Nordmann;01.01.2001\n";
    import(&world, file, &["update", "no_mail"]).await?;
    assert_eq!(
        (
            world.mail_for("coordinator").await?.len(),
            world.user("mentor", "status").await?.as_str()
        ),
        (0, "paused")
    );
    assert!(import(&world, "E-post;Navn\n", &["remove_missing"]).await?["failed"].is_object());
    Ok(())
}
