//! How long the app has been in the background.

use std::time::Duration;

use meander_domain::Timestamp;

#[derive(Default)]
pub struct TimeAway {
    /// When the app left the screen, by the wall clock and by uptime. Only the wall clock can be set.
    since: Option<(Timestamp, Duration)>,
    /// Whether the limit was passed, and `Event::LockTimedOut` has yet to be applied.
    has_timed_out: bool,
}

impl TimeAway {
    /// Returns whether the app had been away for longer than `limit`.
    pub fn set_foreground(&mut self, is_foreground: bool, limit: Duration, now: Timestamp) -> bool {
        self.has_timed_out = self.is_over(limit, now);
        self.since = (!is_foreground).then(|| self.since.unwrap_or((now, uptime())));
        self.has_timed_out
    }

    /// Whether `limit` has passed by either clock. A wall clock turned back counts as that too.
    pub fn is_over(&self, limit: Duration, now: Timestamp) -> bool {
        self.has_timed_out
            || self.since.is_some_and(|(wall, up)| {
                !(wall..wall + limit).contains(&now) || uptime().saturating_sub(up) >= limit
            })
    }

    pub fn has_timed_out(&self) -> bool {
        self.has_timed_out
    }

    pub fn take_time_out(&mut self) -> bool {
        std::mem::take(&mut self.has_timed_out)
    }

    /// Counts from `now`, if the app is away.
    pub fn restart(&mut self, now: Timestamp) {
        self.since = self.since.map(|_| (now, uptime()));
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
