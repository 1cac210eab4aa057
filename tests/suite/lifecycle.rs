//! A member's life, from invitation to deactivation.

use crate::prelude::*;

/// Makes an organisation and invites `name` to it, as the global admin.
pub async fn invite_elsewhere(
    world: &World,
    support: &Phone,
    name: &str,
    more: Value,
) -> TestResult<(Uuid, String)> {
    let earlier =
        world.stored("SELECT COUNT(*) FROM organizations WHERE name LIKE 'Skogvenner%'").await?;
    let title =
        if earlier == "0" { "Skogvenner".to_owned() } else { format!("Skogvenner {earlier}") };
    let created = support.api("POST", "/v1/organizations", json!({ "name": title })).await?;
    let id: Uuid = created["id"].as_str().unwrap().parse()?;
    support
        .api("POST", &format!("/v1/organizations/{id}/invitations"), World::invitation(name, more))
        .await?;
    Ok((id, world.link_for(name).await?))
}

async fn support(world: &World) -> TestResult<Phone> {
    world.signed_in_on(Surface::Admin, "support").await
}

fn primary(phone: &Phone) -> bool {
    phone.identity().membership.unwrap().is_primary
}

#[tokio::test]
async fn a_known_address_gets_a_further_membership_and_switches_offline() -> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    let more = json!({ "email": "MENTOR@example.org", "role": "coordinator" });
    let (second, link) = invite_elsewhere(&world, &support(&world).await?, "mentor", more).await?;
    assert_eq!(
        code(world.phone().await?.accept_invitation(&link, PASSWORD).await),
        "invalid_credentials"
    );
    assert_eq!(
        code(world.signed_in("outsider").await?.join_organization(&link).await),
        "invalid_link"
    );
    assert_eq!(rule(kari.switch_organization(second).await), Some(Rule::OrganizationDataIsolation));
    kari.join_organization(&link).await?;
    assert!(
        kari.first_name() == "Kari" && kari.identity().organizations.len() == 2 && !primary(&kari)
    );

    world.link.close().await;
    kari.switch_organization(world.organization()).await?;
    assert!(primary(&kari));
    kari.switch_organization(second).await?;
    kari.pause(None, None).await?;
    kari.restart().await?;
    assert!(kari.access().can(Permission::ViewMembers) && !primary(&kari));
    assert_eq!(
        (kari.sees().await?, kari.identity().user.status),
        (vec!["Kari".to_owned()], UserStatus::Active)
    );
    world.link.heal();
    assert_eq!(kari.api("GET", "/v1/me", Value::Null).await?["organization"]["id"], json!(second));
    Ok(())
}

#[tokio::test]
async fn a_person_has_at_most_five_organisations_and_five_affiliations() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let support = support(&world).await?;
    let mut units = Vec::new();
    for number in 0..6 {
        units.push(world.association(&format!("Lag {number}")).await?);
    }
    assert_eq!(
        rule(world.place("mentor", json!({ "associations": units })).await),
        Some(Rule::MaxFiveAssociations)
    );
    for _ in 0..4 {
        kari.join_organization(&invite_elsewhere(&world, &support, "mentor", json!({})).await?.1)
            .await?;
    }
    // The cap is the invitee's to hear of. An admin would learn from it where else she belongs.
    let (_, sixth) = invite_elsewhere(&world, &support, "mentor", json!({})).await?;
    assert_eq!(
        rule(kari.join_organization(&sixth).await),
        Some(Rule::MaxFiveOrgMembershipsPerUser)
    );
    Ok(())
}

#[tokio::test]
async fn a_bad_invitation_is_refused_by_its_rule() -> TestResult {
    let world = World::start().await?;
    for (more, expected) in [
        (json!({ "email": "ola@" }), Rule::EmailFormat),
        (json!({ "first_name": " " }), Rule::NameNotBlank),
        (json!({ "phone": "12" }), Rule::PhoneE164Format),
        (json!({ "role": "emperor" }), Rule::ValidRoleEnum),
        (json!({ "role": "global_admin" }), Rule::RoleHierarchyEnforcementOnInvite),
        (json!({ "associations": [Uuid::new_v4()] }), Rule::SubOrganizationBelongsToOrganization),
        (json!({ "email": "Mentor@example.org" }), Rule::OneMembershipPerUserPerOrg),
    ] {
        assert_eq!(
            rule(world.admin("POST", "/invitations", World::invitation("ola", more)).await),
            Some(expected)
        );
    }
    let nowhere = format!("/v1/organizations/{}/invitations", Uuid::new_v4());
    assert_eq!(
        rule(
            support(&world).await?.api("POST", &nowhere, World::invitation("ola", json!({}))).await
        ),
        Some(Rule::OrganizationIdExists)
    );
    assert_eq!(rule(world.place("nobody", json!({})).await), Some(Rule::UserIdExists));
    assert_eq!(world.stored("SELECT COUNT(*) FROM users").await?, "5");

    let link = world.invite("support", json!({})).await?;
    assert_eq!(
        rule(support(&world).await?.join_organization(&link).await),
        Some(Rule::GlobalAdminNoOrganization)
    );
    Ok(())
}

#[tokio::test]
async fn a_coordinator_invites_only_where_that_is_turned_on_and_not_above_their_level() -> TestResult
{
    let world = World::start().await?;
    let torstein = world.signed_in("coordinator").await?;
    let path = format!("/v1/organizations/{}/invitations", world.organization());
    let invite = async |more| torstein.api("POST", &path, World::invitation("ola", more)).await;
    assert_eq!(code(invite(json!({})).await), "forbidden");
    world.admin("PATCH", "", json!({
        "settings": { "coordinators_may_invite": true }, "labels": { "peer_mentor": "Likeperson" },
    })).await?;
    torstein.sync().await?;
    assert!(torstein.access().can(Permission::InviteMember));
    assert_eq!(torstein.identity().organization.unwrap().labels["peer_mentor"], "Likeperson");
    assert_eq!(
        rule(invite(json!({ "role": "org_admin" })).await),
        Some(Rule::RoleHierarchyEnforcementOnInvite)
    );

    let oslo = world.association("Oslo").await?;
    world.place("coordinator", json!({ "scope": [oslo] })).await?;
    assert_eq!(
        [code(invite(json!({})).await), code(invite(json!({ "associations": [oslo] })).await)],
        ["forbidden", "ok"]
    );
    Ok(())
}

#[tokio::test]
async fn an_unaccepted_membership_expires_after_thirty_days_and_the_admin_is_told() -> TestResult {
    let world = World::start().await?;
    world.invite("ola", json!({})).await?;
    world.advance(30 * DAY);
    assert!(world.mail_for("admin").await?[0].subject.contains("ola Hansen er utløpt"));
    assert_eq!(
        world.stored("SELECT COUNT(*) FROM memberships WHERE status = 'expired'").await?,
        "1"
    );
    assert_eq!(world.joined("ola", json!({})).await?.state().name(), "active");
    Ok(())
}

#[tokio::test]
async fn a_promotion_keeps_the_session_and_a_downgrade_ends_it() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    world.place("mentor", json!({ "role": "coordinator" })).await?;
    kari.sync().await?;
    assert!(kari.access().can(Permission::DispatchAssignment));

    let unexpired = kari.request("GET", "/v1/me").await?;
    world.place("mentor", json!({ "role": "peer_mentor" })).await?;
    assert_eq!(code(world.send(unexpired).await), "invalid_token");
    assert_eq!(
        kari.sync().await,
        Err(MeanderError::SessionEnded { reason: EndReason::RoleChanged })
    );
    assert_eq!(
        Database::Sqlite(kari.store_file()).query("SELECT COUNT(*) FROM cache").await?,
        [["0"]]
    );
    let history = format!(
        "SELECT role FROM role_assignments WHERE user_id = '{}' AND revoked_by IS NOT NULL ORDER BY id",
        world.sample.accounts["mentor"].id
    );
    assert_eq!(world.database.query(&history).await?, [["peer_mentor"], ["coordinator"]]);
    Ok(())
}

#[tokio::test]
async fn a_bulk_role_change_is_all_or_nothing_with_an_entry_for_each() -> TestResult {
    let world = World::start_with(3, |_| {}).await?;
    let promote = async |numbers: [u8; 3]| {
        let changes = numbers
            .map(|it| json!({ "email": format!("member{it}@example.org"), "role": "coordinator" }));
        world.admin("PUT", "/roles", json!({ "changes": changes, "reason": "Kurs" })).await
    };
    let entries = "SELECT COUNT(DISTINCT subject_id) FROM audit_log WHERE reason = 'Kurs' AND action = 'role.granted'";
    assert_eq!(
        (rule(promote([1, 2, 9]).await), world.stored(entries).await?.as_str()),
        (Some(Rule::UserIdExists), "0")
    );
    promote([1, 2, 3]).await?;
    assert_eq!(world.stored(entries).await?, "3");
    Ok(())
}

#[tokio::test]
async fn a_pause_with_a_date_tells_the_coordinator_and_ends_by_itself() -> TestResult {
    let world = World::start().await?;
    world.admin_on("POST", "/pause", "mentor", json!({ "until": world.now() + 7 * DAY })).await?;
    assert_eq!(world.mail_for("coordinator").await?[0].subject, "Kari Nordmann har pause");
    let kari = world.signed_in("mentor").await?;
    assert_eq!(kari.identity().user.pause_started_at, Some(world.now()));
    world.advance(7 * DAY);
    world.run_jobs().await?;
    assert_eq!(
        [world.user("mentor", "status").await?, world.user("mentor", "pause_started_at").await?],
        ["active", ""]
    );
    assert!(kari.access().can(Permission::ReceiveAssignment));
    Ok(())
}

#[tokio::test]
async fn an_expired_certificate_pauses_a_mentor_until_it_is_renewed() -> TestResult {
    let world = World::start().await?;
    world.admin_on("PUT", "/certificate", "mentor", json!({ "until": world.now() + DAY })).await?;
    let kari = world.signed_in("mentor").await?;
    world.advance(DAY);
    assert!(!kari.access().can(Permission::ReceiveAssignment));
    assert_eq!(rule(kari.resume().await), Some(Rule::AutoPauseOnCertificationExpiry));
    assert_eq!(
        (
            world.mail_for("coordinator").await?.len(),
            world.user("mentor", "status").await?.as_str()
        ),
        (1, "paused")
    );

    world
        .admin_on("PUT", "/certificate", "mentor", json!({ "until": world.now() + 365 * DAY }))
        .await?;
    assert_eq!(world.user("mentor", "status").await?, "active");
    Ok(())
}

#[tokio::test]
async fn a_suspended_person_cannot_sign_in_until_reinstated() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    assert_eq!(
        rule(world.admin_on("POST", "/reinstate", "mentor", json!({})).await),
        Some(Rule::StatusTransitionValid)
    );
    world.admin_on("POST", "/suspend", "mentor", json!({})).await?;
    assert_eq!(kari.sync().await, Err(MeanderError::SessionEnded { reason: EndReason::Suspended }));
    assert_eq!(
        rule(world.sign_in(&kari, "mentor").await),
        Some(Rule::InactiveUsersExcludedFromAllQueries)
    );
    world.admin_on("POST", "/reinstate", "mentor", json!({})).await?;
    Ok(world.sign_in(&kari, "mentor").await?)
}

#[tokio::test]
async fn deactivation_needs_a_confirmation_ends_sessions_and_deletes_nothing() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let torstein = world.signed_in("coordinator").await?;
    torstein.send_assignment(kari.id(), b"unread".to_vec()).await?;
    torstein.sync().await?;
    let summary = world.admin_on("POST", "/deactivate", "mentor", json!({})).await?;
    let impact = json!({
        "sessions": 1, "open_assignments": 1, "other_memberships": null, "pending_reimbursements": null,
        "unsynced_activities": null, "unsent_on_devices": 0,
    });
    assert_eq!(summary, json!({ "impact": impact, "deactivated": false }));
    kari.sync().await?;

    world
        .admin_on("POST", "/deactivate", "mentor", json!({ "confirm": true, "reason": "Flyttet" }))
        .await?;
    assert_eq!(
        kari.sync().await,
        Err(MeanderError::SessionEnded { reason: EndReason::Deactivated })
    );
    assert_eq!(
        Database::Sqlite(kari.store_file())
            .query("SELECT 1 FROM cache UNION SELECT 1 FROM parts")
            .await?
            .len(),
        0
    );
    assert_eq!(
        rule(world.sign_in(&kari, "mentor").await),
        Some(Rule::InactiveUsersExcludedFromAllQueries)
    );
    let row = world
        .database
        .query(
            "SELECT first_name, deactivated_by, deactivated_at, deactivation_reason
        FROM users WHERE status = 'deactivated'",
        )
        .await?;
    assert_eq!(
        row,
        [[
            "Kari".to_owned(),
            world.sample.accounts["admin"].id.to_string(),
            world.now().to_string(),
            "Flyttet".to_owned()
        ]]
    );
    torstein.sync().await?;
    assert_eq!(torstein.sees().await?, ["Ingrid", "Torstein"]);

    kari.accept_invitation(&world.invite("mentor", json!({})).await?, world.password_of("mentor"))
        .await?;
    assert_eq!(kari.id(), world.sample.accounts["mentor"].id);
    Ok(())
}

#[tokio::test]
async fn only_a_global_admin_moves_the_primary_organisation_and_the_oldest_takes_over() -> TestResult
{
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let support = support(&world).await?;
    let subject = json!({ "email": "mentor@example.org", "confirm": true });
    world.advance(DAY);
    let (second, link) = invite_elsewhere(&world, &support, "mentor", json!({})).await?;
    kari.join_organization(&link).await?;
    assert_eq!(
        rule(world.admin("POST", "/primary", subject.clone()).await),
        Some(Rule::SinglePrimaryOrganization)
    );
    let path = format!("/v1/organizations/{second}");
    let make_primary =
        async || support.api("POST", &format!("{path}/primary"), subject.clone()).await;
    assert_eq!(rule(make_primary().await), Some(Rule::GlobalAdminNoOrgData));
    let appointment = World::invitation("siv", json!({ "role": "org_admin" }));
    support.api("POST", &format!("{path}/invitations"), appointment).await?;
    let siv = world.phone_with(|options| options.surface = Surface::Admin).await?;
    siv.accept_invitation(&world.link_for("siv").await?, PASSWORD).await?;
    let grant = json!({ "email": "support@example.org", "until": world.now() + DAY });
    siv.api("PUT", &format!("{path}/support-grant"), grant).await?;
    make_primary().await?;
    kari.sync().await?;
    assert_eq!(kari.identity().organization.unwrap().id, second);
    assert_eq!(
        world.stored("SELECT COUNT(*) FROM audit_log WHERE action = 'primary.changed'").await?,
        "1"
    );

    support.api("POST", &format!("/v1/organizations/{second}/deactivate"), subject.clone()).await?;
    world.sign_in(&kari, "mentor").await?;
    assert!(primary(&kari) && kari.identity().organizations.len() == 1);

    support.api("POST", &format!("/v1/organizations/{}/deactivate", Uuid::nil()), subject).await?;
    let link = world.invite("mentor", json!({})).await?;
    let again = kari.accept_invitation(&link, world.password_of("mentor")).await;
    assert_eq!(rule(again), Some(Rule::InactiveUsersExcludedFromAllQueries));
    Ok(())
}

#[tokio::test]
async fn an_organisations_last_admin_cannot_be_removed() -> TestResult {
    let world = World::start().await?;
    assert_eq!(
        world.place("admin", json!({ "role": "coordinator" })).await,
        Err(MeanderError::LastAdmin)
    );
    assert_eq!(
        world.admin_on("POST", "/deactivate", "admin", json!({})).await,
        Err(MeanderError::LastAdmin)
    );
    world.place("coordinator", json!({ "role": "org_admin" })).await?;
    assert_eq!(code(world.place("admin", json!({ "role": "coordinator" })).await), "ok");
    Ok(())
}

#[tokio::test]
async fn metadata_is_an_object_within_its_limits() -> TestResult {
    let world = World::start().await?;
    let nested = |depth| (1..depth).fold(json!({}), |inner, _| json!({ "a": inner }));
    for (metadata, expected) in [
        (json!([]), "invalid_argument"),
        (nested(17), "limit_exceeded"),
        (json!({ "a": "x".repeat(17_000) }), "limit_exceeded"),
        (nested(16), "ok"),
    ] {
        assert_eq!(
            code(
                world.admin_on("PUT", "/metadata", "mentor", json!({ "metadata": metadata })).await
            ),
            expected
        );
    }
    assert_eq!(
        world.signed_in("mentor").await?.identity().membership.unwrap().metadata.to_json(),
        nested(16).to_string()
    );
    Ok(())
}

#[tokio::test]
async fn inviting_again_mends_a_name_and_widens_no_scope() -> TestResult {
    let world = World::start().await?;
    let oslo = world.association("Oslo").await?;
    world.invite("ola", json!({
        "first_name": "Olla", "role": "coordinator", "scope": [oslo], "associations": [oslo],
    })).await?;
    let ola = world
        .joined("ola", json!({ "first_name": "Ola", "role": "coordinator", "is_correction": true }))
        .await?;
    assert_eq!(
        (ola.sees().await?, ola.identity().membership.unwrap().associations),
        (vec!["Ola".to_owned()], vec![oslo])
    );
    Ok(())
}

#[tokio::test]
async fn inviting_a_known_address_shows_no_phone_and_no_counts() -> TestResult {
    let world = World::start().await?;
    world.signed_in("outsider").await?;
    world.invite("outsider", json!({})).await?;
    assert!(!world.admin("GET", "/members", Value::Null).await?.to_string().contains("40000004"));
    assert_eq!(
        world.admin_on("POST", "/deactivate", "outsider", json!({})).await?["impact"]["sessions"],
        Value::Null
    );
    Ok(())
}

#[tokio::test]
async fn only_a_global_admin_lifts_a_global_admins_suspension() -> TestResult {
    let world = World::start().await?;
    let support = support(&world).await?;
    let subject = json!({ "email": "mentor@example.org" });
    support
        .api("POST", &format!("/v1/organizations/{}/suspend", Uuid::nil()), subject.clone())
        .await?;
    assert_eq!(code(world.admin("POST", "/reinstate", subject.clone()).await), "forbidden");
    support.api("POST", &format!("/v1/organizations/{}/reinstate", Uuid::nil()), subject).await?;
    assert_eq!(world.user("mentor", "status").await?, "active");
    Ok(())
}

#[tokio::test]
async fn a_setting_that_is_left_out_stays_and_a_misspelt_field_is_refused() -> TestResult {
    let world = World::start().await?;
    let set =
        async |settings: Value| world.admin("PATCH", "", json!({ "settings": settings })).await;
    set(json!({ "nda_version": 2, "nda_valid_days": 10 })).await?;
    assert_eq!(
        set(json!({ "coordinators_may_invite": true, "nda_valid_days": 0 })).await?["settings"],
        json!({ "coordinators_may_invite": true, "nda_version": 2, "nda_valid_days": null,
            "assignment_retention_days": null,
            "time_zone": null, "requires_second_factor": false })
    );
    let misspelt = world.admin_on("POST", "/pause", "mentor", json!({ "untill": "2099-01-01" }));
    assert!(misspelt.await.unwrap_err().to_string().contains("untill"));
    assert_eq!(code(set(json!({ "nda": 1 })).await), "invalid_argument");
    let row = World::invitation("ola", json!({ "role": "coordinator", "association": ["Oslo"] }));
    assert_eq!(
        code(world.admin("POST", "/import", json!({ "rows": [row] })).await),
        "invalid_argument"
    );
    Ok(())
}
