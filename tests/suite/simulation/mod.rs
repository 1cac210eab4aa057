//! Seeded runs of the real library and server under faults, checked against a model.
//!
//! `MEANDER_SEEDS=0..10000` picks the seeds. A seed fixes every choice that a run makes.
//!
//! A run has four devices of three people, an admin, and pages of two rows. A seed picks its steps from:
//!
//! - edits, assignments, recalls, approvals, new keys and new passwords;
//! - the app's requests for either of two organisations, of which some always fail, need another or are
//!   dismissed, and a service that is down for days;
//! - syncs while locked, a second process on one store, and damage to it;
//! - syncs, some with a reset connection, a lost or cut reply, a doubled request or a 503;
//! - an admin's changes to scopes, roles, pauses, holds, memberships and retention;
//! - restarts, wrong clocks, and months that pass, with their pruning;
//! - backups, and restores of the database or of the whole data folder;
//! - starts on an empty folder, and moves to a new URL.
//!
//! A model built from the traffic and the server's tables, not from the code under test, checks that no
//! command gets two verdicts, that each value is that of its latest edit, and that no page holds a row
//! outside the person's view. After each successful sync the device must match the server, and after a
//! restore nothing that was ended may work. At the end the faults stop, and each edit that a device with
//! a journal accepted must be applied once or shown as refused, unless it is an assignment that has ended.
//! Each request must have reached its service once, under its key and in its own name, after those
//! that it needs, or be shown with its reason. None may wait behind one that it does not need.

mod checks;
mod device;
mod handovers;
mod model;
mod operator;
mod requests;
mod run;
mod state;
mod tables;

use tokio::task::{LocalSet, spawn_local};
use tokio::time::timeout;

use crate::prelude::*;

/// Each of these must happen in any `USUAL_SEEDS` seeds, or the checks have had nothing to check.
const EVENTS: &[&str] = &[
    "accepted edits",
    "admin's pauses and resumes",
    "applied again after a restore",
    "applied once",
    "changed passwords",
    "changed roles",
    "changed scopes",
    "damage mended",
    "database restores",
    "deactivations",
    "edits sent while locked",
    "empty starts",
    "ended, and still so after a database restore",
    "ended, and still so after a folder restore",
    "faulty syncs",
    "folder restores",
    "holds",
    "invitations",
    "lifted holds",
    "locked syncs",
    "losses reported",
    "members moved",
    "moves",
    "outages",
    "prunings",
    "requests delivered",
    "requests delivered after one that they need",
    "requests dismissed",
    "requests for another organisation",
    "requests set aside",
    "requests shown as held",
    "requests shown as refused",
    "retention set",
    "second processes",
    "shown as refused",
];
const USUAL_SEEDS: u64 = 16;

async fn simulate(seeds: std::ops::Range<u64>) {
    let mut totals = state::Totals::default();
    for seed in seeds.clone() {
        // A run takes about a second. One that never ends must name its seed too.
        let running = async { timeout(2 * MINUTE, spawn_local(run::run(seed))).await };
        match LocalSet::new().run_until(running).await {
            Ok(Ok(Ok(of_run))) => totals += of_run,
            failure => panic!(
                "seed {seed} failed; MEANDER_SEEDS={seed}..{} runs it again: {failure:?}",
                seed + 1
            ),
        }
    }
    println!("seeds {seeds:?}: {totals:?}");
    let missing: Vec<_> =
        EVENTS.iter().filter(|it| totals.0.get(*it).is_none_or(|count| *count == 0)).collect();
    assert!(
        missing.is_empty() || seeds.end - seeds.start < USUAL_SEEDS,
        "these never happened: {missing:?}"
    );
}

#[tokio::test]
async fn an_assignment_that_has_failed_for_lack_of_content_outlasts_damage_with_its_reason() {
    simulate(1119..1120).await;
}

#[tokio::test]
async fn a_sender_who_stops_leading_the_recipient_is_left_nothing_to_open() {
    simulate(18..19).await;
}

#[tokio::test]
async fn no_run_loses_an_edit_applies_one_twice_or_shows_a_device_too_much() {
    simulate(seeds("MEANDER_SEEDS", 0..USUAL_SEEDS)).await;
}
