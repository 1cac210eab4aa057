//! Timing, and the table's rows.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};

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
pub fn row(what: &str, beside: &str, times: [Duration; 2], most: f64) {
    let holds = times[0].div_duration_f64(times[1]) <= most;
    println!("{} at most {most}×: {} |", cells(what, beside, times), verdict(holds));
}

pub fn megabytes(what: &str, beside: &str, [ours, floor]: [f64; 2], most: f64) {
    let (ratio, verdict) = (ours / floor, verdict(ours / floor <= most));
    println!(
        "| {what} | {ours:.1} MB | {beside}: {floor:.1} MB | {ratio:.2}× | at most {most}×: {verdict} |"
    );
}

pub fn verdict(holds: bool) -> &'static str {
    if holds { "holds" } else { "**missed**" }
}

/// The most memory that this process has had.
pub fn peak_megabytes() -> Result<f64> {
    peak_megabytes_of(std::process::id())
}

pub fn peak_megabytes_of(process: u32) -> Result<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    Ok(peak.context("no peak memory")?.parse::<f64>()? / 1024.0)
}

/// Prints a row that explains another, and has no target of its own.
pub fn compare(what: &str, beside: &str, times: [Duration; 2]) {
    println!("{} |", cells(what, beside, times));
}

fn cells(what: &str, beside: &str, [ours, floor]: [Duration; 2]) -> String {
    let ratio = ours.div_duration_f64(floor);
    format!("| {what} | {} | {beside}: {} | {ratio:.2}× |", show(ours), show(floor))
}

/// The CPU time that a process has used, from the line of its `stat` file.
pub fn cpu_time(stat: &str) -> Result<Duration> {
    let fields: Vec<_> = stat.split(' ').collect();
    Ok((fields[13].parse::<u32>()? + fields[14].parse::<u32>()?) * Duration::from_millis(10))
}

/// Prints a row that has only a figure.
pub fn note(what: &str, figure: impl std::fmt::Display) {
    println!("| {what} | {figure} | | | |");
}
