//! A peer mentor answers an assignment, and the inbox shows where each stands.

use meander_core::AssignmentAnswer::{Accepted, Declined, Done};

use crate::assignments::{TEXT, deliver, mails_about, pair, sync_all};
use crate::prelude::*;

async fn open_for(world: &World, name: &str) -> TestResult<Value> {
    Ok(world.admin_on("POST", "/deactivate", name, json!({})).await?["impact"]["open_assignments"]
        .take())
}

#[tokio::test]
async fn an_answer_is_given_offline_and_reaches_a_sender_who_is_told() -> TestResult {
    for last in [Declined, Done] {
        let world = World::start().await?;
        let (mut kari, torstein) = pair(&world).await?;
        let id = deliver(&torstein, &kari).await?;
        let new = kari.assignments().await?.remove(0);
        assert_eq!(
            (new.organization_id, new.other_party.unwrap().as_str(), new.answer, new.is_unread),
            (world.organization(), "Torstein Solberg", None, true)
        );
        assert_eq!(code(torstein.answer_assignment(id, Done).await), "forbidden");

        world.link.close().await;
        kari.answer_assignment(id, Accepted).await?;
        kari.restart().await?;
        let accepted = kari.assignments().await?.remove(0);
        assert_eq!((accepted.answer, accepted.is_unread), (Some(Accepted), false));
        world.link.heal();
        world.link.fail_once("/v1/sync", 0, Fault::LoseReply);
        assert_eq!(code(kari.sync().await), "offline");
        sync_all(&[&kari, &torstein]).await?;
        assert_eq!(mails_about(&world, "coordinator", "svar").await?.len(), 1);
        assert_eq!(torstein.team_assignments().await?[0].answer, Some(Accepted));
        assert_eq!(
            [open_for(&world, "mentor").await?, open_for(&world, "coordinator").await?],
            [1, 1]
        );

        kari.answer_assignment(id, last).await?;
        assert_eq!(
            rule(kari.answer_assignment(id, Accepted).await),
            Some(Rule::AssignmentStillOpen)
        );
        sync_all(&[&kari, &torstein]).await?;
        let sent = torstein.assignments().await?.remove(0);
        assert_eq!(
            (sent.other_party.unwrap().as_str(), sent.answer),
            ("Kari Nordmann", Some(last))
        );
        assert_eq!(torstein.team_assignments().await?, []);
        assert_eq!(
            [open_for(&world, "mentor").await?, open_for(&world, "coordinator").await?],
            [0, 0]
        );
        assert_eq!(kari.open_assignment(id).await?.content, TEXT);
    }
    Ok(())
}

#[tokio::test]
async fn an_answer_that_comes_too_late_is_shown_as_refused_and_reopens_nothing() -> TestResult {
    let world = World::start().await?;
    let tablet = world.signed_in("mentor").await?;
    let (kari, torstein) = pair(&world).await?;
    let [done, recalled] = [deliver(&torstein, &kari).await?, deliver(&torstein, &kari).await?];
    tablet.sync().await?;
    for id in [done, recalled] {
        tablet.answer_assignment(id, Accepted).await?;
    }
    kari.answer_assignment(done, Done).await?;
    torstein.recall_assignment(recalled).await?;
    sync_all(&[&kari, &torstein, &tablet]).await?;
    assert_eq!(tablet.outbox_states().await?, ["failed: refused", "failed: assignment_ended"]);
    assert!(tablet.assignments().await?.iter().map(|it| it.answer).eq([Some(Done), None]));
    assert_eq!(code(tablet.answer_assignment(Uuid::new_v4(), Done).await), "not_found");
    Ok(())
}

#[tokio::test]
async fn what_is_unread_in_another_organisation_is_counted() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    kari.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    let mut counts = kari.observe(|it| it.unread_counts());
    let mut next = async || -> TestResult<_> {
        let counts = counts.next().await.unwrap()?;
        Ok([counts[&world.organization()], counts[&world.other_organization()]])
    };
    assert_eq!(next().await?, [0, 0]);
    let id = deliver(&torstein, &kari).await?;
    assert_eq!((kari.assignments().await?, next().await?), (vec![], [1, 0]));
    assert_eq!(torstein.unread_counts().await?[&world.organization()], 0);
    kari.open_assignment(id).await?;
    assert_eq!(next().await?, [0, 0]);
    Ok(())
}

#[tokio::test]
async fn a_coordinator_lists_what_is_open_in_her_team_offline_over_many_pages() -> TestResult {
    let world = World::start_with(0, |config| config.page_size = 5).await?;
    let (kari, torstein) = pair(&world).await?;
    let mut ids = Vec::new();
    for _ in 0..5 {
        ids.push(deliver(&torstein, &kari).await?);
    }
    kari.answer_assignment(ids.remove(1), Declined).await?;
    kari.sync().await?;
    let mut ingrid = world.signed_in("admin").await?;
    world.link.close().await;
    ingrid.restart().await?;
    ingrid.recall_assignment(ids.remove(0)).await?;
    ingrid.take_over_assignment(ids[0]).await?;
    let open = ingrid.team_assignments().await?;
    assert_eq!(Vec::from_iter(open.iter().map(|it| it.id)), ids);
    assert_eq!(open[0].takers, [ingrid.id()]);
    assert_eq!(ingrid.stored("SELECT COUNT(*) FROM parts").await?, "0");
    assert!(!format!("{open:?}").contains("Kari") && kari.team_assignments().await?.is_empty());
    Ok(())
}
