//! The whole story, against a real server. A step is told only after it has been checked.

mod day;
mod neighbours;
mod stage;

use anyhow::{Context, ensure};
use meander_core::{
    MeanderError, MemberQuery, MembershipStatus, ProfileEdit, Role, SessionState, UserStatus,
};
use meander_domain::HOUR;
use serde_json::json;
use stage::{Phone, Stage};

use crate::output::{Output, say};

pub async fn run(as_json: bool) -> anyhow::Result<Output> {
    let mut steps = Vec::new();
    let mut tell = |step: &'static str| {
        steps.push(step);
        if !as_json {
            say(format_args!("{}. {step}", steps.len()));
        }
    };
    let mut stage = Stage::set().await?;

    let ingrid = roles_depend_on_the_surface(&stage).await?;
    tell(
        "Ingrid, an org admin, is a coordinator on mobile, and her device's key is on the server. A global admin \
         gets no_access.",
    );
    let mut kari = restart_locks(&mut stage).await?;
    tell(
        "Kari, a peer mentor, turns on biometrics. The server stops and her app restarts: locked, and no token \
         can be had.",
    );
    unlock_needs_no_network(&kari).await?;
    tell(
        "A finger on the simulated sensor makes her active, as Kari Nordmann, peer mentor, with no network.",
    );
    offline_edits_survive(&mut kari).await?;
    tell(
        "Offline, she changes her phone and pauses. Both show at once, and survive another restart.",
    );
    edits_arrive_once(&mut stage, &kari, &ingrid).await?;
    tell("The server returns. Both edits arrive exactly once, and Ingrid's device shows them.");
    let id = day::a_push_reaches_the_locked_phone(&mut stage, &kari, &ingrid).await?;
    tell(
        "Kari resumes, and pockets her phone. Ingrid sends an assignment that the server cannot read. A push \
         arrives, and the locked phone fetches it.",
    );
    day::she_reads_it_out_of_coverage(&mut stage, &kari, id).await?;
    tell("Kari drives out of coverage, unlocks the phone, and reads the assignment.");
    day::she_logs_the_visit_and_pauses(&stage, &mut kari).await?;
    tell(
        "Still out of coverage, she logs the visit, which belongs to another service. Then she pauses, and her \
         phone locks.",
    );
    day::the_pause_leaves_the_locked_phone(&mut stage, &kari, &ingrid).await?;
    tell(
        "Coverage returns. The pause leaves the locked phone, and Ingrid sees it. The visit cannot be read there, \
         so a notice asks for an unlock.",
    );
    day::the_visit_still_counts(&mut stage, &kari, &ingrid).await?;
    tell(
        "Kari unlocks. The service gets the visit once, and it still counts, as it came before the pause. Ingrid \
         sees the assignment read.",
    );
    sign_out_revokes(&stage, &kari).await?;
    tell(
        "An hour later her expired token is renewed unnoticed. She signs out, and her last token stops working at \
         once.",
    );

    stage.stop_server().await?;
    Ok(Output::text(json!({ "steps": steps }), ""))
}

async fn roles_depend_on_the_surface(stage: &Stage) -> anyhow::Result<Phone> {
    let ingrid = stage.signed_in("admin").await?;
    let support = stage.signed_in("support").await?;
    let access = ingrid.access();
    ensure!(
        (access.role, access.effective_role) == (Some(Role::OrgAdmin), Some(Role::Coordinator)),
        "the admin's roles are wrong"
    );
    ensure!(
        matches!(support.state(), SessionState::NoAccess { .. }),
        "a global admin has access on mobile"
    );

    // Another person's device can have the key only from the server.
    let torstein = stage.signed_in("coordinator").await?;
    let id = ingrid.user()?.id;
    ensure!(
        torstein.keys_of(id).await?.fingerprint == ingrid.keys_of(id).await?.fingerprint,
        "the server has another key"
    );
    Ok(ingrid)
}

async fn restart_locks(stage: &mut Stage) -> anyhow::Result<Phone> {
    let mut kari = stage.signed_in("mentor").await?;
    kari.enable_biometrics().await?;
    stage.stop_server().await?;
    kari.restart().await?;
    ensure!(kari.state() == SessionState::Locked, "the app is not locked");
    ensure!(
        kari.authorize("GET", stage.me_url()?).await.err() == Some(MeanderError::Locked),
        "a locked app gave a token"
    );
    Ok(kari)
}

async fn unlock_needs_no_network(kari: &Phone) -> anyhow::Result<()> {
    kari.unlock().await?;
    ensure!(kari.user()?.display_name() == "Kari Nordmann", "the name is wrong");
    ensure!(kari.access().effective_role == Some(Role::PeerMentor), "the role is wrong");
    ensure!(
        matches!(kari.sync().await, Err(MeanderError::Offline { .. })),
        "the server is not down"
    );
    Ok(())
}

async fn offline_edits_survive(kari: &mut Phone) -> anyhow::Result<()> {
    kari.update_profile(ProfileEdit::default().phone("412 34 567")).await?;
    kari.pause(Some("Ferie".to_owned()), None).await?;
    let shows_both = |kari: &Phone| {
        kari.user().is_ok_and(|user| {
            user.status == UserStatus::Paused
                && user.phone.is_some_and(|it| it.as_str() == "+4741234567")
        })
    };
    ensure!(shows_both(kari), "the edits do not show");
    kari.restart().await?;
    kari.unlock().await?;
    ensure!(shows_both(kari) && kari.sync_status().pending == 2, "the restart lost an edit");
    Ok(())
}

async fn edits_arrive_once(stage: &mut Stage, kari: &Phone, ingrid: &Phone) -> anyhow::Result<()> {
    // A copy of her phone still holds both edits, and sends them again. Applied twice, the pause would be refused.
    let copy = kari.copy().await?;
    stage.start_server().await?;
    copy.unlock().await?;
    for phone in [kari, &copy, ingrid] {
        phone.sync().await?;
        ensure!(phone.outbox().await?.is_empty(), "an edit was refused or left behind");
    }
    let seen = ingrid.members(MemberQuery::default().search("kari 41234567")).await?.members.pop();
    ensure!(
        seen.context("Ingrid does not see the new number")?.status == MembershipStatus::Paused,
        "Ingrid does not see the pause"
    );
    Ok(())
}

async fn sign_out_revokes(stage: &Stage, kari: &Phone) -> anyhow::Result<()> {
    let authorize = async || kari.authorize("GET", stage.me_url()?).await.context("no token");
    let old = authorize().await?;
    stage.advance(HOUR);
    ensure!(!stage.accepts(&old).await?, "an expired token works");
    ensure!(stage.accepts(&authorize().await?).await?, "the token was not renewed");
    let last = authorize().await?;
    kari.sign_out(false).await?;
    ensure!(
        kari.state() == SessionState::SignedOut && !stage.accepts(&last).await?,
        "the last token still works"
    );
    Ok(())
}
