//! Moving, merging and closing units.

use crate::prelude::*;

async fn change(world: &World, unit: Uuid, change: Value, dry_run: bool) -> Result<Value> {
    world
        .admin(
            "POST",
            &format!("/units/{unit}/changes"),
            json!({ "change": change, "dry_run": dry_run }),
        )
        .await
}

fn names(people: &Value) -> Vec<&str> {
    people.as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect()
}

async fn sees_kari(phone: &Phone) -> TestResult<bool> {
    phone.sync().await?;
    Ok(phone.roster().await?.iter().any(|it| it.first_name.as_str() == "Kari"))
}

#[tokio::test]
async fn phones_follow_a_move_a_merge_and_a_closing_which_a_restore_does_not_undo() -> TestResult {
    let mut world = World::start().await?;
    let (vest, ost) =
        (world.region("Vest", &["Os", "Voss"]).await?, world.region("Øst", &["Moss"]).await?);
    world.place("mentor", json!({ "associations": [vest[1]] })).await?;
    world.place("coordinator", json!({ "scope": [vest[0]] })).await?;
    let liv = world.joined("liv", json!({ "role": "coordinator", "scope": [ost[0]] })).await?;
    let (torstein, kari) =
        (world.signed_in("coordinator").await?, world.signed_in("mentor").await?);
    let backup = world.back_up().await?;

    let to_ost = json!({ "kind": "move", "region_id": ost[0] });
    let impact = change(&world, vest[1], to_ost.clone(), true).await?;
    let touched = ["members", "lead_more", "lead_fewer"].map(|it| names(&impact[it]));
    assert_eq!(touched, [["Kari Nordmann"], ["liv Hansen"], ["Torstein Solberg"]]);
    assert_eq!((sees_kari(&torstein).await?, sees_kari(&liv).await?), (true, false));
    change(&world, vest[1], to_ost, false).await?;
    assert_eq!((sees_kari(&torstein).await?, sees_kari(&liv).await?), (false, true));
    world.run_jobs().await?;
    world.restore(&backup).await?;
    assert!(!sees_kari(&torstein).await?);

    change(&world, vest[1], json!({ "kind": "merge", "into": vest[2] }), false).await?;
    assert_eq!((sees_kari(&torstein).await?, sees_kari(&liv).await?), (true, false));
    kari.sync().await?;
    assert_eq!(
        kari.state().identity().unwrap().membership.as_ref().unwrap().associations,
        [vest[2]]
    );
    assert!(kari.units().await?.iter().all(|it| it.name != "Os"));

    change(&world, vest[2], json!({ "kind": "close" }), false).await?;
    assert_eq!(
        (sees_kari(&torstein).await?, world.user("mentor", "status").await?.as_str()),
        (false, "active")
    );
    Ok(())
}

#[tokio::test]
async fn no_change_to_a_unit_empties_a_scope_or_doubles_a_name() -> TestResult {
    let world = World::start().await?;
    let (vest, ost) = (world.region("Vest", &["Os"]).await?, world.region("Øst", &["Os"]).await?);
    world.place("coordinator", json!({ "scope": [vest[1]] })).await?;
    for (unit, wanted, cause) in [
        (vest[1], json!({ "kind": "close" }), "Torstein Solberg leads nothing else"),
        (vest[0], json!({ "kind": "close" }), "still has associations"),
        (
            vest[1],
            json!({ "kind": "move", "region_id": ost[0] }),
            "already has an association called Os",
        ),
        (
            vest[0],
            json!({ "kind": "merge", "into": ost[0] }),
            "already has an association called Os",
        ),
        (vest[1], json!({ "kind": "merge", "into": ost[0] }), "only into another association"),
    ] {
        let refusal = change(&world, unit, wanted, false).await.unwrap_err().sentence("en");
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert_eq!(world.listed("coordinator").await?["scope"], json!([vest[1]]));
    Ok(())
}

#[tokio::test]
async fn an_organisation_has_at_most_twenty_thousand_units() -> TestResult {
    let world = World::start_in(0, 19_990, |_| {}).await?;
    world.association("Siste").await?;
    let one_more = world.admin("POST", "/units", json!({ "name": "Nord", "kind": "region" })).await;
    assert_eq!(one_more, Err(Limit::Units.into()));
    let file = "E-post;Navn;Lokallag\nola@example.org;Ola Li;Enda et\n";
    let report = crate::imports::calls::import(&world, file, &["create_units"]).await?;
    assert!(report.to_string().contains("limit_exceeded"), "{report}");
    Ok(())
}

#[tokio::test]
async fn a_unit_that_is_newer_than_the_backup_comes_back_with_its_members_and_its_leader()
-> TestResult {
    let mut world = World::start().await?;
    let (torstein, kari) =
        (world.signed_in("coordinator").await?, world.signed_in("mentor").await?);
    let backup = world.back_up().await?;
    let stord = world.region("Vest", &["Stord"]).await?[1];
    world.place("mentor", json!({ "associations": [stord] })).await?;
    world.place("coordinator", json!({ "scope": [stord] })).await?;
    let units = world.admin("GET", "/units", Value::Null).await?;

    world.restore(&backup).await?;
    assert_eq!(world.admin("GET", "/units", Value::Null).await?, units);
    kari.sync().await?;
    assert_eq!(kari.identity().membership.unwrap().associations, [stord]);
    assert!(sees_kari(&torstein).await?);
    Ok(())
}
