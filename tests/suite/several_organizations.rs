//! What one organisation does to a member, and what that leaves alone.

use crate::prelude::*;

/// Kari, who is also a member of the second organisation, and works in the first.
async fn in_both(world: &World) -> TestResult<Phone> {
    let kari = world.signed_in("mentor").await?;
    kari.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    assert_eq!(active_organization(&kari), world.other_organization());
    kari.switch_organization(world.organization()).await?;
    Ok(kari)
}

fn active_organization(phone: &Phone) -> Uuid {
    phone.identity().organization.unwrap().id
}

#[tokio::test]
async fn a_hold_or_an_ending_takes_one_organisation_and_signs_nobody_out() -> TestResult {
    for action in ["/suspend", "/deactivate"] {
        let world = World::start().await?;
        let kari = in_both(&world).await?;
        let unexpired = kari.request("GET", "/v1/me").await?;
        world.admin_on("POST", action, "mentor", json!({ "confirm": true })).await?;
        assert_eq!(code(world.send(unexpired).await), "invalid_token");

        kari.sync().await?;
        assert_eq!(
            (kari.state().name(), active_organization(&kari)),
            ("active", world.other_organization())
        );
        assert_eq!(
            rule(kari.switch_organization(world.organization()).await),
            Some(Rule::OrganizationDataIsolation)
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_downgrade_takes_one_role_and_signs_nobody_out() -> TestResult {
    let world = World::start().await?;
    let kari = in_both(&world).await?;
    for role in ["coordinator", "peer_mentor"] {
        world.place("mentor", json!({ "role": role })).await?;
        kari.sync().await?;
        assert_eq!(json!(kari.access().role), role);
    }
    Ok(())
}

#[tokio::test]
async fn an_ended_membership_is_frozen() -> TestResult {
    let world = World::start().await?;
    let kari = in_both(&world).await?;
    world.deactivate("mentor").await?;
    let on_that_day = world.admin("GET", "/members", Value::Null).await?;

    kari.update_profile(ProfileEdit::default().last_name("Sørmann").phone("41234567")).await?;
    kari.sync().await?;
    kari.change_email("kari@example.org", world.password_of("mentor")).await?;
    kari.verify_email(&world.link_for("kari").await?).await?;
    assert_eq!(world.user("kari", "last_name").await?, "Sørmann");
    assert_eq!(world.admin("GET", "/members", Value::Null).await?, on_that_day);
    Ok(())
}

#[tokio::test]
async fn a_mentor_neither_lifts_an_admins_pause_nor_sees_its_reason() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.pause(None, None).await?;
    kari.sync().await?;
    kari.resume().await?;
    world.admin_on("POST", "/pause", "mentor", json!({ "reason": "Klagesak" })).await?;
    world.link.traffic();

    kari.sync().await?;
    let by_its_author = Some(Rule::PauseEndedByItsAuthor);
    assert_eq!(kari.outbox().await?[0].error.as_ref().and_then(MeanderError::rule), by_its_author);
    assert_eq!(rule(kari.resume().await), by_its_author);
    kari.export_account().await?;
    assert!(!format!("{:?}", world.link.traffic()).contains("Klagesak"));
    Ok(())
}

#[tokio::test]
async fn a_late_resume_ends_no_later_pause() -> TestResult {
    let world = World::start().await?;
    let phone = world.signed_in("mentor").await?;
    phone.pause(None, None).await?;
    phone.sync().await?;
    let tablet = world.signed_in("mentor").await?;
    tablet.resume().await?;

    phone.resume().await?;
    phone.pause(Some("Ny pause".into()), None).await?;
    phone.sync().await?;
    tablet.sync().await?;
    assert_eq!(tablet.identity().membership.unwrap().pause_reason.unwrap().as_str(), "Ny pause");
    Ok(())
}

#[tokio::test]
async fn a_global_admin_changes_nothing_in_an_organisation_unseen() -> TestResult {
    let world = World::start().await?;
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    let path = format!("/v1/organizations/{}", world.organization());
    support.api("PATCH", &path, json!({ "settings": { "nda_version": 1 } })).await?;
    let appointment = World::invitation("ola", json!({ "role": "org_admin" }));
    support.api("POST", &format!("{path}/invitations"), appointment).await?;

    let mail = world.mail_for("admin").await?;
    assert!(mail.len() == 2 && mail.iter().all(|it| it.text.contains("Sigrun Pedersen")));
    Ok(())
}

#[tokio::test]
async fn inviting_a_former_coordinator_back_widens_no_scope() -> TestResult {
    let world = World::start().await?;
    let oslo = world.association("Oslo").await?;
    world.joined("ola", json!({ "role": "coordinator", "scope": [oslo] })).await?;
    world.deactivate("ola").await?;
    assert_eq!(world.joined("ola", json!({ "role": "coordinator" })).await?.sees().await?, ["ola"]);
    Ok(())
}

#[tokio::test]
async fn the_metadata_of_a_user_and_of_a_role_can_be_set_and_read() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.update_profile(ProfileEdit::default().metadata(r#"{"tegnspråk":true}"#)).await?;
    let of_role = json!({ "metadata": { "kurs": 2 }, "is_of_role": true });
    world.admin_on("PUT", "/metadata", "mentor", of_role).await?;
    kari.sync().await?;

    assert_eq!(kari.identity().role_metadata.unwrap().to_json(), r#"{"kurs":2}"#);
    let listed = world.admin("GET", "/members", Value::Null).await?["items"][0].take();
    assert_eq!(listed["user_metadata"], json!({ "tegnspråk": true }));
    assert_eq!(listed["role_metadata"], json!({ "kurs": 2 }));
    Ok(())
}

#[tokio::test]
async fn leaving_succeeds_though_a_sync_hears_of_it_before_the_reply_comes() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let gate = world.link.hold("/v1/me/memberships");
    let (left, synced) = tokio::join!(kari.leave_organization(world.organization()), async {
        gate.reached().await;
        kari.sync().await
    });
    assert_eq!((left, code(synced).as_str()), (Ok(()), "session_ended"));
    assert_eq!(code(kari.leave_organization(world.organization()).await), "session_ended");
    Ok(())
}

#[tokio::test]
async fn a_person_leaves_one_organisation_and_then_the_last() -> TestResult {
    let world = World::start().await?;
    let kari = in_both(&world).await?;
    kari.leave_organization(world.organization()).await?;
    assert_eq!(active_organization(&kari), world.other_organization());
    kari.leave_organization(world.other_organization()).await?;
    assert_eq!(kari.state(), needs_sign_in(EndReason::Deactivated));

    let ingrid = world.signed_in("admin").await?;
    assert_eq!(ingrid.leave_organization(world.organization()).await, Err(MeanderError::LastAdmin));
    Ok(())
}
