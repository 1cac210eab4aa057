//! A client and records for an app's previews and tests.

use crate::prelude::*;

#[tokio::test]
async fn one_line_gives_a_client_in_any_state_and_leaves_no_file() -> TestResult {
    let files = || std::fs::read_dir(".").unwrap().count();
    let before = files();
    for (state, name) in [
        (PreviewState::PeerMentor, "active"),
        (PreviewState::Coordinator, "active"),
        (PreviewState::SignedOut, "signed_out"),
        (PreviewState::Locked, "locked"),
        (PreviewState::NoAccess, "no_access"),
        (PreviewState::OfflineExpired, "offline_expired"),
        (PreviewState::NeedsSignIn, "needs_sign_in"),
    ] {
        let meander = Meander::preview(state)?;
        assert_eq!(meander.state().name(), name);
        assert_eq!(code(meander.sign_in("kari@example.org", PASSWORD).await), "offline");
    }
    assert_eq!(files(), before);
    Ok(())
}

#[tokio::test]
async fn a_preview_has_people_and_assignments_and_takes_edits_by_the_real_rules() -> TestResult {
    let kari = Meander::preview(PreviewState::Locked)?;
    kari.unlock().await?;
    let inbox = kari.assignments().await?;
    assert_eq!(inbox[0].title.as_ref().unwrap().as_str(), "Hjemmebesøk tirsdag");
    assert_eq!(kari.open_assignment(inbox[1].id).await?.content, b"Ring etter klokken 16.");
    assert_eq!(kari.member(inbox[0].sender_id).await?.unwrap().display_name(), "Torstein Solberg");
    kari.pause(None, None).await?;
    assert!(!kari.access().can(Permission::ReceiveAssignment));
    kari.sign_out(true).await?;
    assert_eq!(kari.state(), SessionState::SignedOut);

    let torstein = Meander::preview(PreviewState::Coordinator)?;
    let members = torstein.members(MemberQuery::default().role(Role::PeerMentor)).await?.members;
    assert_eq!((torstein.team_assignments().await?.len(), torstein.needs().await?.len()), (2, 1));
    torstein.send_assignment(members[0].id, vec![1]).await?;
    assert_eq!((members.len(), torstein.sync_status().pending), (3, 1));
    Ok(())
}

#[test]
fn a_user_and_a_member_are_made_without_naming_every_field() -> TestResult {
    assert_eq!(sample_user("Åse", "Ås")?.display_name(), "Åse Ås");
    let member = sample_member("Ola", "Hansen", None, Some(MembershipStatus::Paused))?;
    assert_eq!((member.role, member.status), (Some(Role::PeerMentor), MembershipStatus::Paused));
    Ok(())
}
