//! Inviting from a coordinator's phone, and what the invitee's app shows.

use crate::prelude::*;

#[tokio::test]
async fn a_coordinator_sees_their_scope_and_invites_into_it_where_that_is_turned_on() -> TestResult
{
    let world = World::start().await?;
    let bergen = world.association("Bergen").await?;
    world.place("coordinator", json!({ "scope": [bergen] })).await?;
    let torstein = world.signed_in("coordinator").await?;
    assert_eq!(torstein.identity().scope, [bergen]);
    let mut ola = NewMember::new("ola@example.org", "Ola", "Hansen");
    ola.associations.push(bergen);
    assert_eq!(code(torstein.invite_member(ola.clone()).await), "forbidden");

    world.admin("PATCH", "", json!({ "settings": { "coordinators_may_invite": true } })).await?;
    assert_eq!(
        code(torstein.invite_member(NewMember::new("ola@example.org", "Ola", "Hansen")).await),
        "forbidden"
    );
    let id = torstein.invite_member(ola).await?;

    assert_eq!(torstein.member(id).await?.unwrap().status, MembershipStatus::Invited);
    Ok(())
}

#[tokio::test]
async fn an_invitee_is_shown_who_invites_to_what_and_whether_a_new_password_is_needed() -> TestResult
{
    let world = World::start().await?;
    let phone = world.phone().await?;
    let link = world.invite("ola", json!({ "role": "coordinator" })).await?;

    let shown = phone.preview_invitation(&link).await?;
    assert_eq!(
        (shown.organization.as_deref(), shown.role, shown.needs_new_password),
        (Some("Fjordvenner"), Role::Coordinator, true)
    );
    assert_eq!(
        [shown.invited_by.unwrap().as_str(), shown.email.as_str()],
        ["Ingrid Johansen", "ola@example.org"]
    );
    assert!(
        !phone
            .preview_invitation(&world.invite("outsider", json!({})).await?)
            .await?
            .needs_new_password
    );

    phone.accept_invitation(&link, PASSWORD).await?;
    assert_eq!(code(phone.preview_invitation(&link).await), "invalid_link");
    Ok(())
}
