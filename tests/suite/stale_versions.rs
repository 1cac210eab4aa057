//! An admin's write that says which version it saw.

use crate::prelude::*;

async fn listed(world: &World, name: &str) -> TestResult<Value> {
    let members = world.admin("GET", "/members", Value::Null).await?;
    let address = format!("{name}@example.org");
    Ok(members["items"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["email"] == address)
        .unwrap()
        .clone())
}

fn stale(parts: &[&str]) -> Option<MeanderError> {
    Some(MeanderError::Stale { changed: parts.iter().map(ToString::to_string).collect() })
}

#[tokio::test]
async fn every_action_on_a_member_refuses_a_version_that_another_admin_has_overtaken() -> TestResult
{
    let world = World::start().await?;
    let version = &listed(&world, "mentor").await?["version"];
    world.place("mentor", json!({ "role": "coordinator" })).await?;
    let before = world.stored("SELECT COUNT(*) FROM audit_log").await?;

    let invitation =
        json!({ "first_name": "Kari", "last_name": "Nordmann", "role": "peer_mentor" });
    for (method, path, mut body) in [
        ("POST", "/pause", json!({})),
        ("POST", "/resume", json!({})),
        ("POST", "/suspend", json!({})),
        ("POST", "/reinstate", json!({})),
        ("POST", "/deactivate", json!({ "confirm": true })),
        ("POST", "/erase", json!({ "confirm": true })),
        ("POST", "/address", json!({ "new_email": "ny@example.org" })),
        ("POST", "/invitations", invitation),
        ("PUT", "/certificate", json!({})),
        ("PUT", "/metadata", json!({ "metadata": {} })),
    ] {
        body["version"] = version.clone();
        assert_eq!(
            world.admin_on(method, path, "mentor", body).await.err(),
            stale(&["role", "scope"]),
            "{path}"
        );
    }
    let back = json!({ "role": "peer_mentor", "version": version });
    assert_eq!(world.place("mentor", back).await.err(), stale(&["role", "scope"]));
    assert_eq!(world.stored("SELECT COUNT(*) FROM audit_log").await?, before);
    Ok(())
}

#[tokio::test]
async fn the_version_that_a_list_shows_is_taken_for_a_member_in_any_state() -> TestResult {
    let world = World::start().await?;
    let bergen = world.association("Bergen").await?;
    world.invite("ola", json!({ "role": "coordinator", "associations": [bergen] })).await?;
    for (name, method, path, mut body) in [
        ("ola", "PUT", "/metadata", json!({ "metadata": { "kurs": 1 } })),
        ("ola", "POST", "/deactivate", json!({ "confirm": true })),
        ("mentor", "PUT", "/certificate", json!({ "until": world.now() + DAY })),
        ("mentor", "POST", "/pause", json!({ "reason": "Ferie", "until": world.now() + DAY })),
        ("mentor", "POST", "/suspend", json!({})),
        ("mentor", "POST", "/deactivate", json!({ "confirm": true })),
        ("mentor", "POST", "/reinstate", json!({})),
    ] {
        body["version"] = listed(&world, name).await?["version"].take();
        assert_eq!(world.admin_on(method, path, name, body).await.err(), None, "{name} {path}");
    }
    Ok(())
}

#[tokio::test]
async fn of_two_admins_who_saw_the_same_version_one_wins() -> TestResult {
    let world = World::start().await?;
    let version = &listed(&world, "mentor").await?["version"];
    let (one, other) = tokio::join!(
        world.place("mentor", json!({ "role": "coordinator", "version": version })),
        world.place("mentor", json!({ "role": "org_admin", "version": version })),
    );
    let codes = [one, other].into_iter().filter_map(|it| Some(it.err()?.code()));
    assert_eq!(Vec::from_iter(codes), ["stale"]);
    Ok(())
}

#[tokio::test]
async fn an_organisation_and_a_unit_have_versions_too() -> TestResult {
    let world = World::start().await?;
    let seen = world.admin("GET", "", Value::Null).await?["version"].take();
    let labels = json!({ "labels": { "peer_mentor": "Likeperson" }, "version": seen });
    world.admin("PATCH", "", labels.clone()).await?;
    assert_eq!(world.admin("PATCH", "", labels).await.err(), stale(&["labels"]));

    let unit =
        world.admin("POST", "/units", json!({ "name": "Bergen", "kind": "association" })).await?;
    let path = format!("/units/{}", unit["id"].as_str().unwrap());
    let rename =
        |name| world.admin("PATCH", &path, json!({ "name": name, "version": unit["version"] }));
    rename("Bjørgvin").await?;
    assert_eq!(rename("Åsane").await.err(), stale(&["name"]));
    Ok(())
}

#[tokio::test]
async fn a_page_that_was_left_open_gives_no_role_back_and_says_what_has_changed() -> TestResult {
    let world = World::start().await?;
    let browser = Browser::signed_in(&world, "admin").await?;
    let membership = listed(&world, "coordinator").await?["membership_id"].take();
    let path = format!("/admin/members/{}", membership.as_str().unwrap());
    let left_open = browser.get(&format!("{path}?step=role")).await?;
    world.place("coordinator", json!({ "role": "peer_mentor" })).await?;

    let version = left_open.between(r#"name="version" value=""#, '"');
    let fields =
        [("step", "role"), ("role", "coordinator"), ("confirm", "yes"), ("version", version)];
    let refused = browser.post(&path, &fields).await?;
    assert!(
        refused.html.contains(&stale(&["role", "scope"]).unwrap().sentence("en")),
        "{refused:?}"
    );
    assert_eq!(listed(&world, "coordinator").await?["role"], "peer_mentor");
    Ok(())
}
