//! The ready-made screens' decisions, which are the same on both platforms.

mod account;
mod entry;
mod work;

use std::collections::BTreeSet;
use std::sync::Arc;

use meander_tests::screens::Screens;

use crate::prelude::*;
use crate::words::{in_project, messages, source_in};

#[test]
fn the_screens_name_only_messages_that_exist_and_every_one_of_theirs() {
    let source = source_in(&in_project("src/screens")) + include_str!("../../../src/wording.rs");
    let catalogue = messages(meander_domain::Language::of("en"));
    let theirs = BTreeSet::from_iter(catalogue.keys().filter_map(|id| id.strip_prefix("screen-")));
    let is_named = |id: &str| source.contains(&format!("\"{}\"", id.trim_end_matches("-question")));
    let unused = Vec::from_iter(theirs.iter().filter(|id| !is_named(id) && **id != "day"));
    assert!(unused.is_empty(), "{unused:?}");

    let calls = "get about count label title text text_with heading warning fact item link primary secondary \
        confirmed confirmed_for confirmed_as field field_with done done_with tell tell_with refuse";
    let source: String = source.split_whitespace().collect();
    for call in calls.split(' ') {
        for rest in source.split(&format!(".{call}(\"")).skip(1) {
            let id = rest.split('"').next().unwrap();
            assert!(theirs.contains(id), "{id} is not in the catalogue");
            assert!(
                !call.starts_with("confirmed") || theirs.contains(&*format!("{id}-question")),
                "{id}"
            );
        }
    }
}

#[tokio::test]
async fn every_screen_has_a_heading_in_every_state_and_a_locked_one_names_nobody() -> TestResult {
    use PreviewState::*;
    use Screen::*;
    for state in [PeerMentor, Coordinator, SignedOut, Locked, NoAccess, OfflineExpired, NeedsSignIn]
    {
        let app = Arc::new(Meander::preview(state)?);
        let (id, send) = (Uuid::nil(), Send { recipient_id: None });
        for screen in [
            Gate,
            Home,
            Needs,
            Inbox,
            Assignment { id },
            send,
            Team,
            Members,
            Member { id },
            Outbox,
            Agreement,
            Account,
            Profile,
            Language,
            Pause,
            Organizations,
            Devices,
            Credentials,
            Lock,
            SafetyCode,
            Export,
            Erase,
            Diagnostics,
            SignOut,
            Proof,
        ] {
            let screens = Screens::of(&app, screen);
            let content = screens.content().await;
            assert!(
                !content.title.is_empty() && !content.elements.is_empty() && !content.is_loading,
                "{screen:?}"
            );
            assert_eq!(
                content.shows_app,
                screen == Gate && matches!(state, PeerMentor | Coordinator)
            );
            assert!(state != Locked || !screens.text().await.contains("Nordmann"), "{screen:?}");
        }
    }
    Ok(())
}

#[tokio::test]
async fn the_words_are_in_the_persons_own_language_and_take_the_organisations_labels() -> TestResult
{
    let world = World::start().await?;
    assert_eq!(world.phone().await?.describe(Term::State, "en-GB"), "You need to sign in first.");
    world
        .admin(
            "PATCH",
            "",
            json!({ "labels": { "peer_mentor": "Mentor", "assignments": "Besøk" } }),
        )
        .await?;
    let kari = world.signed_in("mentor").await?;
    assert_eq!(kari.describe(Term::Role { role: Role::PeerMentor }, "en"), "Mentor");
    assert_eq!(
        (kari.describe(Term::Sync, "en"), kari.language("en")),
        ("Alt er sendt.".into(), "nb".into())
    );

    let home = Screens::of(&kari, Screen::Home);
    home.shows("Besøk").await;
    home.press_all(&["Min konto", "Språk", "English"]).await;
    home.back().await;
    home.press("Organisations").await;
    home.shows("Your role here\nMentor").await;
    assert_eq!(home.content().await.language, "en");
    Ok(())
}
