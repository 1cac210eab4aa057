//! Whom a coordinator leads. Leaving something out never gives them more.

use std::collections::BTreeSet;

use crate::prelude::*;

/// The sample, with Kari in Bergen and nobody in Oslo.
async fn with_bergen_and_oslo() -> TestResult<(World, Uuid, Uuid)> {
    let world = World::start().await?;
    let (bergen, oslo) = (world.association("Bergen").await?, world.association("Oslo").await?);
    world.place("mentor", json!({ "associations": [bergen] })).await?;
    Ok((world, bergen, oslo))
}

async fn members(world: &World) -> TestResult<Vec<Value>> {
    Ok(serde_json::from_value(world.admin("GET", "/members", Value::Null).await?["items"].take())?)
}

async fn member(world: &World, name: &str) -> TestResult<Value> {
    let is_them =
        |it: &Value| it["email"] == format!("{name}@example.org") && it["role"].is_string();
    Ok(members(world).await?.into_iter().find(is_them).unwrap())
}

#[tokio::test]
async fn a_coordinator_with_no_scope_leads_her_own_associations_also_after_a_move() -> TestResult {
    let (world, bergen, oslo) = with_bergen_and_oslo().await?;
    let eli =
        world.joined("eli", json!({ "role": "coordinator", "associations": [bergen] })).await?;
    assert_eq!(eli.sees().await?, ["eli", "Kari"]);

    world.place("eli", json!({ "associations": [oslo] })).await?;
    eli.sync().await?;
    assert_eq!((eli.sees().await?, eli.identity().scope), (vec!["eli".to_owned()], vec![oslo]));

    let exported_and_moved = json!({
        "email": "eli@example.org", "first_name": "eli", "last_name": "Hansen", "associations": ["Bergen"],
        "scope": ["Oslo"],
    });
    world.admin("POST", "/import", json!({ "rows": [exported_and_moved], "update": true })).await?;
    assert_eq!(member(&world, "eli").await?["scope"], json!([bergen]));

    world.place("mentor", json!({ "role": "coordinator" })).await?;
    assert_eq!(member(&world, "mentor").await?["scope"], json!([bergen]));
    Ok(())
}

#[tokio::test]
async fn a_scope_that_was_named_stays_through_a_move() -> TestResult {
    let (world, bergen, oslo) = with_bergen_and_oslo().await?;
    for (named, scope) in [
        (json!({ "scope": [bergen] }), json!([bergen])),
        (json!({ "whole_organization": true }), json!([])),
    ] {
        world.place("coordinator", json!({ "associations": [bergen] })).await?;
        world.place("coordinator", json!({ "scope": [oslo] })).await?;
        world.place("coordinator", named).await?;
        world.place("coordinator", json!({ "associations": [oslo] })).await?;
        assert_eq!(member(&world, "coordinator").await?["scope"], scope);
    }
    Ok(())
}

#[tokio::test]
async fn a_change_that_would_leave_a_coordinator_with_everyone_is_refused() -> TestResult {
    let (world, bergen, oslo) = with_bergen_and_oslo().await?;
    let needs_scope = Some(Rule::CoordinatorNeedsScope);
    let unplaced = World::invitation("eli", json!({ "role": "coordinator" }));
    assert_eq!(rule(world.admin("POST", "/invitations", unplaced).await), needs_scope);

    world.place("coordinator", json!({ "associations": [bergen] })).await?;
    assert_eq!(rule(world.place("coordinator", json!({ "associations": [] })).await), needs_scope);
    world.place("coordinator", json!({ "scope": [oslo] })).await?;
    assert_eq!(rule(world.place("coordinator", json!({ "scope": [] })).await), needs_scope);

    world.joined("hilde", json!({ "role": "org_admin" })).await?;
    assert_eq!(rule(world.place("hilde", json!({ "role": "coordinator" })).await), needs_scope);
    Ok(())
}

#[tokio::test]
async fn someone_who_is_invited_back_never_inherits_the_whole_organisation() -> TestResult {
    let (world, bergen, _) = with_bergen_and_oslo().await?;
    let everyone = json!({ "role": "coordinator", "whole_organization": true });
    world.joined("eli", everyone.clone()).await?;
    world.deactivate("eli").await?;
    let again = World::invitation("eli", json!({ "role": "coordinator" }));
    for refused in [
        world.admin_on("POST", "/reinstate", "eli", json!({})).await,
        world.admin("POST", "/invitations", again).await,
    ] {
        assert_eq!(rule(refused), Some(Rule::CoordinatorNeedsScope));
    }

    world.place("mentor", everyone).await?;
    world.deactivate("mentor").await?;
    world.admin_on("POST", "/reinstate", "mentor", json!({})).await?;
    assert_eq!(member(&world, "mentor").await?["scope"], json!([bergen]));
    Ok(())
}

#[tokio::test]
async fn input_that_would_not_be_honoured_is_refused() -> TestResult {
    let (world, bergen, _) = with_bergen_and_oslo().await?;
    for asked in [
        json!({ "role": "peer_mentor", "scope": [bergen] }),
        json!({ "role": "peer_mentor", "whole_organization": true }),
    ] {
        let invitation = World::invitation("eli", asked.clone());
        for refused in [
            world.admin("POST", "/invitations", invitation).await,
            world.place("mentor", asked).await,
        ] {
            assert_eq!(rule(refused), Some(Rule::ScopeOnlyForCoordinators));
        }
    }
    for path in ["/suspend", "/reinstate", "/resume", "/deactivate", "/erase"] {
        let refused =
            world.admin_on("POST", path, "mentor", json!({ "until": "2040-01-01" })).await;
        assert_eq!(code(refused), "invalid_argument", "{path}");
    }
    let row = json!({
        "line": 2, "email": "eli@example.org", "first_name": "Eli", "last_name": "Vik", "role": "peer_mentor",
        "scope": ["Bergen"],
    });
    let reply = world.admin("POST", "/import", json!({ "rows": [row] })).await?;
    assert_eq!(reply["bad_lines"][0]["column"], "scope");
    Ok(())
}

#[tokio::test]
async fn the_portal_widens_nothing_that_is_left_unticked_and_lists_who_leads_everyone() -> TestResult
{
    let (world, bergen, oslo) = with_bergen_and_oslo().await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let id = member(&world, "coordinator").await?["membership_id"].take();
    let page = format!("/admin/members/{}", id.as_str().unwrap());
    let (bergen, oslo) = (bergen.to_string(), oslo.to_string());
    let save = async |role, ticks: &[(&str, &str)]| -> TestResult<(u16, Value)> {
        let fields = [&[("step", "role"), ("role", role), ("confirm", "yes")], ticks].concat();
        let status = ingrid.post(&page, &fields).await?.status;
        Ok((status, member(&world, "coordinator").await?["scope"].take()))
    };
    let is_listed = async || {
        let list = ingrid.get("/admin/members?attention=leads_everyone").await.unwrap();
        list.html.contains("Torstein")
    };
    assert!(is_listed().await);
    assert_eq!(save("coordinator", &[("associations", &bergen)]).await?, (303, json!([bergen])));
    assert_eq!(save("coordinator", &[("associations", &oslo)]).await?, (303, json!([oslo])));
    assert_eq!(save("coordinator", &[]).await?, (422, json!([oslo])));
    assert!(!is_listed().await);
    assert_eq!(save("coordinator", &[("whole_organization", "yes")]).await?, (303, json!([])));
    assert_eq!(save("peer_mentor", &[("whole_organization", "yes")]).await?.0, 303);
    Ok(())
}

/// One random act of an admin's that names no scope. Many are refused, and that is as good.
async fn act_without_scope(world: &World, rng: &mut fastrand::Rng, units: [(&str, Uuid); 2]) {
    let name = rng.choice(["mentor", "coordinator", "eli", "ola"]).unwrap();
    let role = rng.choice(["peer_mentor", "coordinator", "coordinator", "org_admin"]).unwrap();
    let (names, ids): (Vec<_>, Vec<_>) = units.into_iter().filter(|_| rng.bool()).unzip();
    let mut place = json!({ "role": role, "associations": ids, "scope": [] });
    place.as_object_mut().unwrap().retain(|_, _| rng.bool());
    match rng.u8(..9) {
        0..3 => drop(world.place(name, place).await),
        3 | 4 => {
            drop(world.admin("POST", "/invitations", World::invitation(name, place)).await);
        }
        5 => drop(world.deactivate(name).await),
        6 => drop(world.admin_on("POST", "/reinstate", name, json!({})).await),
        _ => {
            let email = format!("{name}@example.org");
            let row = json!({
                "email": email, "first_name": name, "last_name": "Hansen", "role": role, "associations": names,
            });
            drop(world.admin("POST", "/import", json!({ "rows": [row], "update": true })).await);
        }
    }
}

#[tokio::test]
async fn no_sequence_of_acts_that_name_no_scope_gives_more_than_her_own_associations() -> TestResult
{
    let mut scopes_seen = BTreeSet::new();
    for seed in seeds("MEANDER_SEEDS", 0..4) {
        let (world, bergen, oslo) = with_bergen_and_oslo().await?;
        world.place("coordinator", json!({ "associations": [oslo] })).await?;
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut once_admins = BTreeSet::new();
        for step in 0..50 {
            act_without_scope(&world, &mut rng, [("Bergen", bergen), ("Oslo", oslo)]).await;
            let members = members(&world).await?;
            once_admins.extend(
                members
                    .iter()
                    .filter(|it| it["role"] == "org_admin")
                    .map(|it| it["email"].to_string()),
            );
            for it in members.iter().filter(|it| it["role"] == "coordinator") {
                // An admin keeps the scope that she had, and it no longer follows her.
                let is_own = it["scope"] == it["associations"]
                    || once_admins.contains(&it["email"].to_string());
                assert!(is_own && it["scope"] != json!([]), "seed {seed}, step {step}: {it}");
                scopes_seen
                    .insert((it["email"].to_string(), it["scope"].as_array().unwrap().len()));
            }
        }
    }
    assert!(scopes_seen.len() > 4, "the acts made too few coordinators: {scopes_seen:?}");
    Ok(())
}
