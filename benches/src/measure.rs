//! Timing, and the table's rows.

use std::time::{Duration, Instant};

use anyhow::Result;

pub async fn time<T>(work: impl Future<Output = Result<T>>) -> Result<Duration> {
    let start = Instant::now();
    let _kept_until_timed = std::hint::black_box(work.await?);
    Ok(start.elapsed())
}

pub fn percentile(mut times: Vec<Duration>, percent: usize) -> Duration {
    times.sort();
    times[(times.len() - 1) * percent / 100]
}

/// The medians of two things, timed in turn so that the machine's moods fall on both alike.
pub async fn side_by_side(
    rounds: usize,
    mut one: impl AsyncFnMut() -> Result<Duration>,
    mut other: impl AsyncFnMut() -> Result<Duration>,
) -> Result<[Duration; 2]> {
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..rounds {
        times[0].push(one().await?);
        times[1].push(other().await?);
    }
    Ok(times.map(|times| percentile(times, 50)))
}

pub fn show(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => format!("{seconds:.1} s"),
        seconds @ 0.001.. => format!("{:.1} ms", seconds * 1e3),
        seconds => format!("{:.0} µs", seconds * 1e6),
    }
}

/// Prints a row whose target is that ours takes at most `most` times as long.
pub fn row(what: &str, beside: &str, [ours, floor]: [Duration; 2], most: f64) {
    let ratio = ours.div_duration_f64(floor);
    let verdict = if ratio <= most { "holds" } else { "**missed**" };
    println!(
        "| {what} | {} | {beside}: {} | {ratio:.2}× | at most {most}×: {verdict} |",
        show(ours),
        show(floor)
    );
}

/// Prints a row that has no target.
pub fn note(what: &str, figure: impl std::fmt::Display) {
    println!("| {what} | {figure} | | | |");
}
