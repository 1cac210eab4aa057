//! How an assignment ends: by a recall, by retention, or with its recipient's role.

use meander_core::AssignmentState::{Expired, Recalled, Withdrawn};
use meander_domain::crypto;

use crate::assignments::{TEXT, deliver, pair, states};
use crate::prelude::*;
use crate::trust::envelope_of;

/// Bytes of an assignment's ciphertext, and of its envelope as the server stores that.
struct Traces([Vec<u8>; 2]);

impl Traces {
    async fn of(world: &World, sender: &Phone, id: Uuid) -> TestResult<Self> {
        let store = rusqlite::Connection::open(sender.store_file())?;
        let ciphertext = store.query_row("SELECT bytes FROM parts", [], |row| row.get(0))?;
        let traces =
            Self([ciphertext, crypto::encode(envelope_of(world, id).await?)[400..460].into()]);
        assert!(traces.are_in(sender.folder()));
        Ok(traces)
    }

    fn are_in(&self, folder: &std::path::Path) -> bool {
        self.0.iter().any(|trace| contains(&bytes_in(folder), trace))
    }

    async fn are_gone(&self, world: &World, phones: &[&Phone]) -> TestResult {
        for phone in phones {
            phone.sync().await?;
            assert!(!self.are_in(phone.folder()));
        }
        assert!(!self.are_in(&world.config.data));
        assert_eq!(
            world
                .stored(
                    "SELECT (SELECT COUNT(*) FROM parts) + (SELECT COUNT(*) FROM assignments
            WHERE envelope <> '')"
                )
                .await?,
            "0"
        );
        Ok(())
    }
}

async fn keep_for(world: &World, days: u32) -> Result<Value> {
    world.admin("PATCH", "", json!({ "settings": { "assignment_retention_days": days } })).await
}

#[tokio::test]
async fn a_recall_deletes_the_content_everywhere_and_no_restore_brings_it_back() -> TestResult {
    for is_in_the_backup in [true, false] {
        let mut world = World::start().await?;
        let (kari, torstein) = pair(&world).await?;
        let before = world.back_up().await?;
        let id = deliver(&torstein, &kari).await?;
        let after = world.back_up().await?;
        let traces = Traces::of(&world, &torstein, id).await?;
        assert_eq!(kari.recall_assignment(id).await, Err(MeanderError::Forbidden));

        // Another coordinator recalls it, so the sender's journal still has it at the restore.
        let ingrid = world.signed_in("admin").await?;
        ingrid.recall_assignment(ingrid.assignments_sent_to(kari.id()).await?[0].id).await?;
        traces.are_gone(&world, &[&ingrid, &kari]).await?;
        assert_eq!(
            (states(&kari).await?, code(kari.open_assignment(id).await).as_str()),
            (vec![Recalled], "assignment_ended")
        );
        assert!(
            world.admin("GET", "/audit", Value::Null).await?.to_string().contains(&id.to_string())
        );

        world.restore(if is_in_the_backup { &after } else { &before }).await?;
        traces.are_gone(&world, &[&torstein, &kari]).await?;
        assert_eq!(torstein.outbox().await?, []);
    }
    Ok(())
}

#[tokio::test]
async fn an_assignment_that_is_recalled_before_it_has_left_never_does() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    torstein.recall_assignment(torstein.send_assignment(kari.id(), TEXT.to_vec()).await?).await?;
    world.link.traffic();
    torstein.sync().await?;
    assert!(!format!("{:?}", world.link.traffic()).contains("/parts/"));
    assert_eq!((states(&torstein).await?, torstein.outbox().await?), (vec![], vec![]));
    Ok(())
}

#[tokio::test]
async fn a_recall_reaches_an_assignment_whose_confirmation_was_lost() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let id = torstein.send_assignment(kari.id(), TEXT.to_vec()).await?;
    world.link.fail_once("/v1/sync", 1, Fault::LoseReply);
    assert_eq!(code(torstein.sync().await), "offline");
    let traces = Traces::of(&world, &torstein, id).await?;
    torstein.recall_assignment(id).await?;
    traces.are_gone(&world, &[&torstein, &kari]).await
}

#[tokio::test]
async fn a_coordinator_who_does_not_lead_the_recipient_recalls_nothing() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let id = deliver(&torstein, &kari).await?;
    let scope = [world.association("Oslo").await?];
    for other in [
        world.joined("ola", json!({ "role": "coordinator", "scope": scope })).await?,
        world.signed_in("outsider").await?,
    ] {
        assert_eq!(code(other.assignments_sent_to(kari.id()).await), "forbidden");
        other.recall_assignment(id).await?;
        other.sync().await?;
        assert_eq!(other.outbox().await?[0].error, Some(MeanderError::NotFound));
    }
    kari.sync().await?;
    assert_eq!(kari.open_assignment(id).await?.content, TEXT);
    Ok(())
}

#[tokio::test]
async fn retention_is_off_until_it_is_set_and_a_device_applies_it_offline() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let id = deliver(&torstein, &kari).await?;
    let traces = Traces::of(&world, &torstein, id).await?;
    world.advance(170 * DAY);
    world.run_jobs().await?;
    keep_for(&world, 180).await?;
    kari.sync().await?;
    assert_eq!(kari.open_assignment(id).await?.content, TEXT);
    torstein.sync().await?;

    world.link.close().await;
    world.advance(10 * DAY);
    assert_eq!(states(&kari).await?, [Expired]);
    assert!(!traces.are_in(kari.folder()));
    world.link.heal();
    world.run_jobs().await?;
    traces.are_gone(&world, &[&torstein, &kari]).await?;
    assert_eq!(states(&torstein).await?, [Expired]);
    Ok(())
}

#[tokio::test]
async fn what_a_wrong_clock_lets_expire_comes_back_with_the_next_sync() -> TestResult {
    let world = World::start().await?;
    keep_for(&world, 7).await?;
    let (kari, torstein) = pair(&world).await?;
    let id = deliver(&torstein, &kari).await?;
    kari.skew_clock(10 * 86_400);
    assert_eq!(states(&kari).await?, [Expired]);
    kari.sync().await?;
    assert_eq!(kari.open_assignment(id).await?.content, TEXT);
    Ok(())
}

#[tokio::test]
async fn an_assignment_is_withdrawn_with_its_recipients_role_and_not_by_a_pause_or_a_hold()
-> TestResult {
    for is_promoted in [true, false] {
        let world = World::start().await?;
        let (kari, torstein) = pair(&world).await?;
        let traces = Traces::of(&world, &torstein, deliver(&torstein, &kari).await?).await?;
        for action in ["/pause", "/suspend", "/reinstate"] {
            world.admin_on("POST", action, "mentor", json!({})).await?;
        }
        assert_eq!(world.stored("SELECT COUNT(*) FROM parts").await?, "1");

        if is_promoted {
            world.place("mentor", json!({ "role": "coordinator" })).await?;
        } else {
            world.deactivate("mentor").await?;
        }
        traces.are_gone(&world, &[&torstein]).await?;
        assert_eq!(states(&torstein).await?, [Withdrawn]);
    }
    Ok(())
}
