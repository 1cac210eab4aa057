//! The report to Bufdir. `MEANDER_REPORT_SEEDS=0..100` picks the seeds of its property test.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::prelude::*;

async fn report(world: &World, from: Timestamp, until: Timestamp) -> Result<Value> {
    world.admin("GET", &format!("/report?from={from}&until={until}"), Value::Null).await
}

/// The total that the services' route gives for the first organisation.
async fn services_total(world: &World, from: Timestamp, until: Timestamp) -> TestResult<usize> {
    let path = format!("/v1/services/bufdir-memberships?from={from}&until={until}");
    let listed = world.send(world.as_service("GET", &path)).await?;
    let ours = listed["items"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["organization_id"] == json!(world.organization()));
    Ok(BTreeSet::from_iter(ours.map(|it| it["membership_id"].to_string())).len())
}

fn counts(rows: &Value) -> Vec<String> {
    rows.as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{} {}", it["name"].as_str().unwrap_or("-"), it["peer_mentors"]))
        .collect()
}

#[tokio::test]
async fn only_active_peer_mentors_count_and_each_once_in_a_total() -> TestResult {
    let world = World::start().await?;
    let (vest, ost) =
        (world.region("Vest", &["Os", "Voss"]).await?, world.region("Øst", &["Moss"]).await?);
    world.place("mentor", json!({ "associations": [vest[1], vest[2], ost[1]] })).await?;
    world.place("coordinator", json!({ "associations": [vest[1]] })).await?;
    for name in ["ola", "paused"] {
        world.joined(name, json!({ "associations": [vest[1]] })).await?;
    }
    world.invite("invited", json!({ "associations": [vest[1]] })).await?;
    world.admin_on("POST", "/pause", "paused", json!({})).await?;
    let from = world.now() + DAY;
    world.advance(10 * DAY);

    let made = report(&world, from, world.now()).await?;
    assert_eq!(counts(&made["associations"]), ["Os 2", "Voss 1", "Moss 1"]);
    assert_eq!(
        (counts(&made["regions"]), &made["total"]),
        (vec!["Vest 2".to_owned(), "Øst 1".to_owned()], &json!(2))
    );
    assert_eq!(services_total(&world, from, world.now()).await?, 2);

    let support = world.signed_in_on(Surface::Admin, "support").await?;
    support
        .api(
            "PATCH",
            &format!("/v1/organizations/{}", world.organization()),
            json!({ "is_test": true }),
        )
        .await?;
    assert!(
        report(&world, from, world.now())
            .await
            .unwrap_err()
            .sentence("en")
            .contains("test organisation")
    );
    assert_eq!(services_total(&world, from, world.now()).await?, 0);
    Ok(())
}

/// Many of these are refused, as when the unit is closed, and that is as good.
async fn any_change(world: &World, rng: &mut Rng, units: &[Uuid]) {
    let name = format!("member{}", rng.usize(1..=6));
    let (unit, other) = (units[rng.usize(..units.len())], units[rng.usize(..units.len())]);
    let soon = json!({ "until": world.now() + rng.u32(1..20) * DAY });
    let reorganize = async |change| {
        world.admin("POST", &format!("/units/{unit}/changes"), json!({ "change": change })).await
    };
    let on_them = async |path, body| world.admin_on("POST", path, &name, body).await;
    let _ = match rng.u8(..16) {
        0..=3 => world.place(&name, json!({ "associations": [unit, other] })).await,
        4 => {
            world.place(&name, json!({ "role": rng.choice(["coordinator", "peer_mentor"]) })).await
        }
        5 => on_them("/pause", soon).await,
        6 => on_them("/resume", json!({})).await,
        7 => world.admin_on("PUT", "/certificate", &name, soon).await,
        8 => world.admin_on("PUT", "/certificate", &name, json!({ "until": "2001-01-01" })).await,
        9 => on_them(["/suspend", "/reinstate"][rng.usize(..2)], json!({})).await,
        10 => world.deactivate(&name).await,
        11 => on_them("/erase", json!({ "confirm": true })).await,
        12 => reorganize(json!({ "kind": "move", "region_id": other })).await,
        13 => reorganize(json!({ "kind": "merge", "into": other })).await,
        14 => reorganize(json!({ "kind": "close" })).await,
        _ => {
            world
                .admin(
                    "PATCH",
                    &format!("/units/{unit}"),
                    json!({ "name": format!("Lag {}", rng.u16(..)) }),
                )
                .await
        }
    };
}

#[tokio::test]
async fn no_later_change_alters_a_past_period() -> TestResult {
    let mut different = BTreeSet::new();
    for seed in seeds("MEANDER_REPORT_SEEDS", 0..4) {
        let (world, mut rng) = (World::start_with(6, |_| {}).await?, Rng::with_seed(seed));
        let units = [
            world.region("Vest", &["Os", "Voss", "Stord"]).await?,
            world.region("Øst", &["Moss", "Ski"]).await?,
        ]
        .concat();
        let mut past = Vec::new();
        for _ in 0..8 {
            let from = world.now();
            for _ in 0..8 {
                any_change(&world, &mut rng, &units).await;
                world.advance(rng.u32(..72) * HOUR);
                if rng.bool() {
                    world.run_jobs().await?;
                }
            }
            world.advance(HOUR);
            let made = report(&world, from, world.now()).await?;
            assert_eq!(
                made["total"],
                services_total(&world, from, world.now()).await?,
                "seed {seed}"
            );
            different.insert(made["associations"].to_string());
            past.push((from, world.now(), made));
        }
        for (from, until, made) in past {
            assert_eq!(report(&world, from, until).await?, made, "seed {seed}");
        }
    }
    assert!(different.len() > 4, "the changes must show in the reports");
    Ok(())
}
