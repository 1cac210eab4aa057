//! The audit log, support grants, and what other services may ask.

use crate::prelude::*;

#[tokio::test]
async fn the_audit_log_says_who_changed_what_and_the_database_keeps_it_so() -> TestResult {
    let world = World::start().await?;
    world.admin("PUT", "/roles", json!({
        "changes": [{ "email": "mentor@example.org", "role": "coordinator" }], "reason": "Kurs",
    })).await?;
    let log = world.admin("GET", "/audit", Value::Null).await?;
    let [.., revoked, granted] = &log["items"].as_array().unwrap()[..] else { panic!("{log}") };
    assert_eq!(
        [&revoked["before"]["role"], &granted["after"]["role"], &granted["reason"]],
        ["peer_mentor", "coordinator", "Kurs"]
    );
    assert_eq!(
        json!([granted["actor_id"], granted["subject_id"]]),
        json!([world.sample.accounts["admin"].id, world.sample.accounts["mentor"].id])
    );
    assert!(!log.to_string().contains(&world.sample.accounts["outsider"].id.to_string()));

    for attempt in ["UPDATE audit_log SET reason = 'none'", "DELETE FROM audit_log"] {
        assert!(
            format!("{:#}", world.database.query(attempt).await.unwrap_err())
                .contains("append-only")
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_support_grant_ends_on_time_and_each_use_is_logged() -> TestResult {
    let world = World::start().await?;
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    let look = async || {
        support
            .api("GET", &format!("/v1/organizations/{}/members", world.organization()), Value::Null)
            .await
    };
    assert_eq!(rule(look().await), Some(Rule::GlobalAdminNoOrgData));
    assert_eq!(
        code(
            world
                .admin_on("PUT", "/support-grant", "support", json!({ "until": world.now() }))
                .await
        ),
        "invalid_argument"
    );

    world
        .admin_on("PUT", "/support-grant", "support", json!({ "until": world.now() + MINUTE }))
        .await?;
    for _ in 0..2 {
        assert_eq!(look().await?["items"].as_array().unwrap().len(), 3);
    }
    world.advance(MINUTE);
    assert_eq!(rule(look().await), Some(Rule::GlobalAdminNoOrgData));
    world
        .admin_on("PUT", "/support-grant", "support", json!({ "until": world.now() + DAY }))
        .await?;
    world.admin_on("PUT", "/support-grant", "support", json!({})).await?;
    assert_eq!(rule(look().await), Some(Rule::GlobalAdminNoOrgData));
    assert_eq!(
        world.stored("SELECT COUNT(*) FROM audit_log WHERE action = 'grant.used'").await?,
        "2"
    );
    Ok(())
}

#[tokio::test]
async fn bufdir_counts_a_member_only_while_active_and_no_test_organisation() -> TestResult {
    let world = World::start().await?;
    let start = world.now();
    let away = world.sample.accounts["outsider"].organization_id.unwrap();
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    support.api("PATCH", &format!("/v1/organizations/{away}"), json!({ "is_test": true })).await?;
    world.invite("undecided", json!({})).await?;
    world.joined("ola", json!({})).await?;
    world.advance(10 * DAY);
    world.admin_on("POST", "/deactivate", "mentor", json!({ "confirm": true })).await?;

    let report = async |from: Timestamp| {
        let request = world
            .as_service("GET", "/v1/services/bufdir-memberships")
            .query(&json!({ "from": from, "until": start + 30 * DAY }));
        let items = world.send(request).await.unwrap()["items"].take();
        items
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["counts_until"].as_str().unwrap().parse().unwrap())
            .collect::<Vec<Timestamp>>()
    };
    assert_eq!(report(start).await, [10, 30].map(|days| start + days * DAY));
    assert_eq!(report(start + 10 * DAY).await, [start + 30 * DAY]);
    Ok(())
}

#[tokio::test]
async fn inactive_users_are_those_who_have_not_signed_in_for_so_many_days() -> TestResult {
    let world = World::start().await?;
    world.advance(60 * DAY);
    let kari = world.signed_in("mentor").await?;
    world.advance(DAY);
    for (days, count, lists_kari) in [(1, 5, true), (2, 4, false), (62, 0, false)] {
        let list = world
            .send(world.as_service("GET", &format!("/v1/services/inactive-users?days={days}")))
            .await?;
        assert_eq!(
            (
                list["items"].as_array().unwrap().len(),
                list.to_string().contains(&kari.id().to_string())
            ),
            (count, lists_kari)
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_change_of_status_is_logged_with_its_cause_in_the_acting_organisation_alone() -> TestResult
{
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    kari.join_organization(
        &crate::lifecycle::invite_elsewhere(&world, &support, "mentor", json!({})).await?.1,
    )
    .await?;
    world.admin_on("POST", "/suspend", "mentor", json!({ "reason": "Mistet telefon" })).await?;
    let entry = world
        .database
        .query(
            "SELECT action, actor_id, before_values, after_values FROM audit_log
        WHERE reason = 'Mistet telefon'",
        )
        .await?;
    assert_eq!(
        entry,
        [[
            "membership.changed",
            &world.sample.accounts["admin"].id.to_string(),
            r#"{"is_suspended":false}"#,
            r#"{"is_suspended":true}"#
        ]]
    );

    // This also makes the other organisation the primary one.
    world
        .admin_on("POST", "/deactivate", "mentor", json!({ "reason": "Internt", "confirm": true }))
        .await?;
    assert_eq!(
        world
            .database
            .query("SELECT DISTINCT organization_id FROM audit_log WHERE reason = 'Internt'")
            .await?,
        [[world.organization().to_string()]]
    );
    Ok(())
}

#[tokio::test]
async fn records_keep_their_times_and_statuses_in_order() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let granted_at = world.now();
    world.advance(DAY);
    kari.pause(None, None).await?;
    kari.sync().await?;
    let Identity { user, membership, .. } = kari.identity();
    assert_eq!(
        [user.updated_at, membership.unwrap().updated_at, user.created_at],
        [world.now(), world.now(), granted_at]
    );

    world.set_time(granted_at - DAY);
    world.place("mentor", json!({ "role": "coordinator" })).await?;
    assert_eq!(
        world
            .stored("SELECT revoked_at FROM role_assignments WHERE revoked_at IS NOT NULL")
            .await?,
        granted_at.to_string()
    );
    assert!(world.database.query("UPDATE users SET status = 'asleep'").await.is_err());
    assert_eq!(serde_json::from_value::<UserStatus>(json!("inactive"))?, UserStatus::Deactivated);
    Ok(())
}

#[tokio::test]
async fn someone_who_uses_the_app_daily_is_not_inactive() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    for _ in 0..40 {
        world.advance(DAY);
        kari.sync().await?;
    }
    let list = world.send(world.as_service("GET", "/v1/services/inactive-users?days=30")).await?;
    assert_eq!(list["items"].as_array().unwrap().len(), 4);
    assert!(!list.to_string().contains(&kari.id().to_string()));
    Ok(())
}

#[tokio::test]
async fn with_no_grant_a_global_admin_learns_nothing_of_who_is_a_member() -> TestResult {
    let world = World::start().await?;
    world.invite("pending", json!({})).await?;
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    let call = async |method, path: &str, body| {
        support
            .api(method, &format!("/v1/organizations/{}{path}", world.organization()), body)
            .await
    };
    for name in ["mentor", "pending", "stranger"] {
        let email = format!("{name}@example.org");
        let row = json!({ "email": email, "first_name": "A", "last_name": "B" });
        for (method, path, body) in [
            ("POST", "/import", json!({ "rows": [row], "dry_run": true })),
            ("PUT", "/roles", json!({ "changes": [{ "email": email }] })),
            ("POST", "/deactivate", json!({ "email": email })),
            ("POST", "/resume", json!({ "email": email })),
        ] {
            assert_eq!(
                rule(call(method, path, body).await),
                Some(Rule::GlobalAdminNoOrgData),
                "{path}"
            );
        }
        let invitation =
            World::invitation(name, json!({ "first_name": "Annet", "role": "org_admin" }));
        let invited = call("POST", "/invitations", invitation).await?;
        assert_eq!(invited["role"], "org_admin");
        assert_ne!(invited["id"], json!(world.sample.accounts["mentor"].id));
    }
    assert_eq!(world.signed_in("mentor").await?.access().role, Some(Role::PeerMentor));
    let log = world.admin("GET", "/audit", Value::Null).await?.to_string();
    assert_eq!(log.matches("invitation.passed_over").count(), 2);
    let members = world.admin("GET", "/members", Value::Null).await?.to_string();
    assert_eq!(members.matches("Annet").count(), 1);
    Ok(())
}

#[tokio::test]
async fn a_global_admin_needs_no_grant_to_appoint_an_admin_where_there_is_none() -> TestResult {
    let world = World::start().await?;
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    let path = format!("/v1/organizations/{}/roles", world.other_organization());
    let appoint = json!({ "changes": [{ "email": "outsider@example.org", "role": "org_admin" }] });
    support.api("PUT", &path, appoint.clone()).await?;
    assert_eq!(rule(support.api("PUT", &path, appoint).await), Some(Rule::GlobalAdminNoOrgData));
    Ok(())
}

#[tokio::test]
async fn a_first_admins_invitation_to_a_mistyped_address_is_withdrawn_with_no_grant() -> TestResult
{
    let world = World::start().await?;
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    let (new, link) = crate::lifecycle::invite_elsewhere(
        &world,
        &support,
        "typo",
        json!({ "role": "org_admin" }),
    )
    .await?;
    let withdraw = async |organization: Uuid, name: &str| {
        let subject = json!({ "email": format!("{name}@example.org"), "confirm": true });
        rule(
            support
                .api("POST", &format!("/v1/organizations/{organization}/deactivate"), subject)
                .await,
        )
    };
    assert_eq!(
        withdraw(world.other_organization(), "outsider").await,
        Some(Rule::GlobalAdminNoOrgData)
    );
    assert_eq!(withdraw(new, "typo").await, None);
    assert!(world.phone().await?.accept_invitation(&link, PASSWORD).await.is_err());
    Ok(())
}
