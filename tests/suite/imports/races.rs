//! Admins act at random before and while an import is applied. `MEANDER_IMPORT_SEEDS=0..200` picks the seeds.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::calls::import;
use crate::prelude::*;

/// More than one batch.
const PEOPLE: usize = 130;
const ROLES: [&str; 3] = ["peer_mentor", "coordinator", "org_admin"];

/// What the test follows of each member, by their number: their role unless they have left, and their associations.
type Register = BTreeMap<usize, (Option<String>, Vec<Uuid>)>;

async fn register(world: &World) -> TestResult<Register> {
    let members = world.admin("GET", "/members", Value::Null).await?;
    let entry = |it: &Value| {
        let number =
            it["email"].as_str()?.strip_prefix("member")?.split('@').next()?.parse().ok()?;
        Some((
            number,
            (
                it["role"].as_str().map(String::from),
                serde_json::from_value(it["associations"].clone()).unwrap_or_default(),
            ),
        ))
    };
    Ok(members["items"].as_array().unwrap().iter().filter_map(entry).collect())
}

/// What an admin does to one member. It returns whether that was accepted.
async fn act(world: &World, number: usize, kind: u8, units: &[Uuid]) -> bool {
    let name = format!("member{number}");
    let done = match kind {
        0 => world.place(&name, json!({ "role": "peer_mentor", "associations": [units[3]] })).await,
        1 => world.place(&name, json!({ "role": "coordinator", "associations": [units[3]] })).await,
        2 => world.deactivate(&name).await,
        _ => {
            // The import may have deactivated them first.
            world.deactivate(&name).await.ok();
            world.admin_on("POST", "/erase", &name, json!({ "confirm": true })).await
        }
    };
    done.is_ok()
}

async fn play(seed: u64) -> TestResult<usize> {
    let (world, mut rng) = (World::start_with(PEOPLE as u32, |_| {}).await?, Rng::with_seed(seed));
    let units = world.region("Vest", &["Lag 1", "Lag 2", "Lag 3"]).await?;
    let members = world.admin("GET", "/members", Value::Null).await?;
    let (mut file, mut wanted) =
        ("E-post;Fornavn;Etternavn;Rolle;Lokallag;Scope\n".to_owned(), Register::new());
    for it in members["items"].as_array().unwrap() {
        let [email, first_name, last_name] =
            ["email", "first_name", "last_name"].map(|field| it[field].as_str().unwrap());
        let Some(number) =
            email.strip_prefix("member").and_then(|it| it.split('@').next()?.parse().ok())
        else {
            continue;
        };
        let (role, place) = (ROLES[rng.usize(..3)], rng.usize(1..3));
        if rng.u8(..10) == 0 {
            wanted.insert(number, (None, Vec::new()));
            continue;
        }
        file += &format!(
            "{email};{first_name};{last_name};{role};Lag {place};{}\n",
            if role == "org_admin" { "Vest" } else { "" }
        );
        wanted.insert(number, (Some(role.to_owned()), vec![units[place]]));
    }
    file += "mentor@example.org;Kari;Nordmann;;;\ncoordinator@example.org;Torstein;Solberg;Koordinator;;*\n";
    let preview =
        import(&world, &file, &["dry_run", "keep_plan", "update", "remove_missing"]).await?;
    let shown_admins = preview["new_admins"].as_array().unwrap().len();
    assert_eq!(
        shown_admins,
        wanted.values().filter(|it| it.0.as_deref() == Some("org_admin")).count()
    );

    let mut chosen = Vec::from_iter(1..=PEOPLE);
    rng.shuffle(&mut chosen);
    let acts = Vec::from_iter(chosen[..24].iter().map(|number| (*number, rng.u8(..4))));
    let mut acted = BTreeMap::new();
    for (number, kind) in &acts[..8] {
        assert!(act(&world, *number, *kind, &units).await);
        acted.insert(*number, *kind);
    }
    let path = format!("/plans/{}", preview["plan"].as_str().unwrap());
    let meanwhile = async {
        for (number, kind) in &acts[8..] {
            acted.extend(act(&world, *number, *kind, &units).await.then_some((*number, *kind)));
        }
    };
    tokio::join!(world.admin("POST", &path, json!({})), meanwhile).0?;
    world.run_jobs().await?;

    let (outcome, found) = (world.admin("GET", &path, Value::Null).await?, register(&world).await?);
    for (number, previewed) in &wanted {
        let expected = match acted.get(number) {
            None => Some(previewed.clone()),
            Some(kind @ (0 | 1)) => Some((Some(ROLES[*kind as usize].to_owned()), vec![units[3]])),
            Some(2) => Some((None, Vec::new())),
            Some(_) => None,
        };
        // Someone who has left keeps the associations that they had.
        let found = found
            .get(number)
            .map(|(role, at)| (role.clone(), if role.is_some() { at.clone() } else { Vec::new() }));
        assert_eq!(found, expected, "seed {seed}, member {number}");
    }
    let passed_over = outcome["passed_over"].as_array().unwrap().len();
    let count = |report: &Value| {
        ["invited", "updated", "removed"]
            .map(|it| report[it].as_u64().unwrap() as usize)
            .iter()
            .sum::<usize>()
    };
    assert_eq!(
        (outcome["state"].as_str(), count(&outcome) + passed_over),
        (Some("done"), count(&preview)),
        "seed {seed}"
    );
    assert!((8..=acted.len()).contains(&passed_over), "seed {seed}: {passed_over}");
    Ok(passed_over)
}

#[tokio::test(flavor = "multi_thread")]
async fn what_is_applied_is_what_was_previewed_less_what_an_admin_has_changed_since() -> TestResult
{
    let mut counts = BTreeSet::new();
    for seed in seeds("MEANDER_IMPORT_SEEDS", 0..4) {
        counts.insert(play(seed).await?);
    }
    println!("rows that were passed over: {counts:?}");
    Ok(())
}
