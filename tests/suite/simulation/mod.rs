//! Seeded runs of the real library and server under faults, checked against a model.
//!
//! `MEANDER_SEEDS=0..10000` picks the seeds. A seed fixes every choice that a run makes.

mod model;
mod run;

use tokio::task::{LocalSet, spawn_local};
use tokio::time::timeout;

use crate::prelude::*;

#[tokio::test]
async fn no_run_loses_an_edit_applies_one_twice_or_shows_a_device_too_much() -> TestResult {
    let seeds = std::env::var("MEANDER_SEEDS").unwrap_or_else(|_| "0..24".to_owned());
    let (first, end) = seeds.split_once("..").unwrap();
    let mut totals = run::Totals::default();
    for seed in first.parse()?..end.parse()? {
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
    println!("seeds {seeds}: {totals:?}");
    Ok(())
}
