//! A peer mentor's day, from a push to the activity's arrival.

use anyhow::{Context, ensure};
use meander_core::{
    AppRecord, AppRequest, AssignmentState, MeanderError, MemberQuery, MembershipStatus,
    PushService, SessionState, Uuid,
};
use meander_domain::MINUTE;

use super::stage::{Phone, Stage};

const TEXT: &[u8] = b"Per Hansen, Storgata 1. Nytt cochleaimplantat.";
const ACTIVITY: &str = r#"{"kind":"home_visit","minutes":45}"#;

pub async fn a_push_reaches_the_locked_phone(
    stage: &mut Stage,
    kari: &Phone,
    ingrid: &Phone,
) -> anyhow::Result<Uuid> {
    let recipient = kari.user()?.id;
    kari.resume().await?;
    kari.register_push(PushService::Apns, "c0ffee").await?;
    kari.sync().await?;
    kari.lock().await?;

    ingrid.sync().await?;
    let id = ingrid.send_titled_assignment(recipient, "Hjemmebesøk", TEXT.to_vec()).await?;
    ingrid.sync().await?;
    stage.run_jobs().await?;
    ensure!(!stage.server_holds(TEXT)?, "the server holds the text");

    let notice =
        kari.handle_push(stage.neighbours.last_push()?).await.context("the push is not ours")?;
    ensure!(
        notice.subject_id == Some(id) && notice.sentence("en").is_some(),
        "the push is about something else"
    );
    ensure!(kari.state() == SessionState::Locked, "the push opened the lock");
    Ok(id)
}

pub async fn she_reads_it_out_of_coverage(
    stage: &mut Stage,
    kari: &Phone,
    id: Uuid,
) -> anyhow::Result<()> {
    stage.stop_server().await?;
    kari.unlock().await?;
    ensure!(kari.open_assignment(id).await?.content == TEXT, "the assignment's text differs");
    Ok(())
}

pub async fn she_logs_the_visit_and_pauses(stage: &Stage, kari: &mut Phone) -> anyhow::Result<()> {
    let request = AppRequest::new("POST", stage.neighbours.url.join("/activities")?);
    let request = request.header("Content-Type", "application/json").body(ACTIVITY);
    kari.queue_request(
        request.label("Hjemmebesøk").record(AppRecord::new("visits", "1", ACTIVITY)),
    )
    .await?;
    stage.advance(MINUTE);
    kari.pause(Some("Syk".to_owned()), None).await?;
    ensure!(
        matches!(kari.sync().await, Err(MeanderError::Offline { .. })),
        "the server is not down"
    );
    kari.restart().await?;
    ensure!(kari.sync_status().pending == 2, "the visit and the pause are not in the outbox");
    Ok(())
}

pub async fn the_pause_leaves_the_locked_phone(
    stage: &mut Stage,
    kari: &Phone,
    ingrid: &Phone,
) -> anyhow::Result<()> {
    stage.start_server().await?;
    kari.sync().await?;
    ingrid.sync().await?;
    let paused = ingrid.members(MemberQuery::default().status(MembershipStatus::Paused)).await?;
    ensure!(
        paused.total == 1 && kari.state() == SessionState::Locked,
        "the pause did not leave the locked phone"
    );
    ensure!(stage.neighbours.activities().is_empty(), "the visit left the locked phone");
    ensure!(kari.unlock_notice("en").is_some(), "nothing asks Kari to unlock");
    Ok(())
}

pub async fn the_visit_still_counts(
    stage: &mut Stage,
    kari: &Phone,
    ingrid: &Phone,
) -> anyhow::Result<()> {
    stage.advance(MINUTE);
    kari.unlock().await?;
    ensure!(kari.record("visits", "1").await?.is_some(), "the app's record of the visit is gone");
    kari.sync().await?;
    kari.sync().await?;
    let sender = kari.user()?.id.to_string();
    let arrived = stage.neighbours.activities();
    ensure!(
        matches!(&arrived[..], [it] if it.user == sender && it.body == ACTIVITY),
        "the activity did not arrive once, as Kari's"
    );
    ensure!(
        kari.answers().await?.iter().map(|it| it.status).eq([201]),
        "the service's answer is not kept"
    );
    ingrid.sync().await?;
    ensure!(
        ingrid.assignments().await?.iter().map(|it| it.state).eq([AssignmentState::Read]),
        "the assignment is not read"
    );
    Ok(())
}
