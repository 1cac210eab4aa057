//! How long the app has been in the background.

use std::time::Duration;

use meander_domain::Timestamp;

/// A moment by two clocks. The wall clock can be set, and the other can only run.
#[derive(Clone, Copy)]
pub struct BackgroundedAt {
    wall: Timestamp,
    uptime: Duration,
}

impl BackgroundedAt {
    pub fn at(wall: Timestamp) -> Self {
        Self { wall, uptime: uptime() }
    }

    /// Whether `limit` has passed by either clock. A wall clock turned back counts as that too.
    pub fn is_longer_ago_than(self, limit: Duration, now: Timestamp) -> bool {
        !(self.wall..self.wall + limit).contains(&now)
            || uptime().saturating_sub(self.uptime) >= limit
    }
}

/// Unlike `Instant`, this goes on while a phone sleeps.
#[cfg(unix)]
fn uptime() -> Duration {
    #[cfg(any(target_os = "android", target_os = "linux"))]
    use rustix::time::ClockId::Boottime as Clock;
    #[cfg(not(any(target_os = "android", target_os = "linux")))]
    use rustix::time::ClockId::Monotonic as Clock;
    rustix::time::clock_gettime(Clock).try_into().unwrap_or_default()
}

#[cfg(not(unix))]
fn uptime() -> Duration {
    static START: std::sync::LazyLock<std::time::Instant> =
        std::sync::LazyLock::new(std::time::Instant::now);
    START.elapsed()
}
