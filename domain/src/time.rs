//! Points in time, and the clock that tests replace.

use std::fmt;
use std::ops::{Add, Sub};
use std::str::FromStr;
use std::sync::Arc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use chrono::{DateTime, NaiveDate, NaiveTime, SecondsFormat};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{MeanderError, Problem, Result};

/// Sixty seconds.
pub const MINUTE: Duration = Duration::from_secs(60);
/// Sixty minutes.
pub const HOUR: Duration = Duration::from_secs(60 * 60);
/// Twenty-four hours.
pub const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// How long a device works with no word from the server, unless its app says otherwise.
pub const OFFLINE_LIMIT: Duration = DAY.saturating_mul(30);

/// Tells the time. `Arc::new(SystemTime::now)` is the real one.
pub type Clock = Arc<dyn Fn() -> SystemTime + Send + Sync>;

/// A moment between 1970 and 9999, to the millisecond.
///
/// It is written as RFC 3339 in UTC, always at the same width, so the text sorts as the time does.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(value_type = String, format = DateTime))]
pub struct Timestamp(i64);

impl Timestamp {
    const END_OF_9999: i64 = 253_402_300_799_999;

    /// The moment `millis` after the Unix epoch, held to the supported range.
    pub fn from_millis(millis: i64) -> Self {
        Self(millis.clamp(0, Self::END_OF_9999))
    }

    /// The moment `seconds` after the Unix epoch, as JWTs count.
    pub fn from_seconds(seconds: i64) -> Self {
        Self::from_millis(seconds.saturating_mul(1000))
    }

    /// Milliseconds since the Unix epoch.
    pub fn millis(self) -> i64 {
        self.0
    }

    /// Whole seconds since the Unix epoch.
    pub fn seconds(self) -> i64 {
        self.0 / 1000
    }

    /// The time passed since `earlier`, or zero if that is later.
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_millis(u64::try_from(self.0 - earlier.0).unwrap_or(0))
    }
}

fn millis(duration: Duration) -> i64 {
    i64::try_from(duration.as_millis()).unwrap_or(i64::MAX)
}

impl Add<Duration> for Timestamp {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        Self::from_millis(self.0.saturating_add(millis(duration)))
    }
}

impl Sub<Duration> for Timestamp {
    type Output = Self;

    fn sub(self, duration: Duration) -> Self {
        Self::from_millis(self.0.saturating_sub(millis(duration)))
    }
}

impl From<SystemTime> for Timestamp {
    fn from(time: SystemTime) -> Self {
        Self(0) + time.duration_since(UNIX_EPOCH).unwrap_or_default()
    }
}

impl From<Timestamp> for SystemTime {
    fn from(at: Timestamp) -> Self {
        UNIX_EPOCH + at.since(Timestamp(0))
    }
}

/// Reads RFC 3339, or a day as `2027-01-31` or `31.01.2027`, which stands for its start in UTC.
impl FromStr for Timestamp {
    type Err = MeanderError;

    fn from_str(text: &str) -> Result<Self, MeanderError> {
        let text = text.trim();
        DateTime::parse_from_rfc3339(text)
            .ok()
            .map(|at| at.timestamp_millis())
            .or_else(|| parse_day(text).map(Self::millis))
            .filter(|millis| *millis >= 0)
            .map(Self::from_millis)
            .ok_or_else(|| Problem::Date.into())
    }
}

/// The start in UTC of a day that is written as `2027-01-31` or `31.01.2027`.
pub fn parse_day(text: &str) -> Option<Timestamp> {
    let parts = |separator| <[&str; 3]>::try_from(text.split(separator).collect::<Vec<_>>()).ok();
    let [year, month, day] = parts('-').or_else(|| parts('.').map(|[d, m, y]| [y, m, d]))?;
    let day = NaiveDate::from_ymd_opt(
        year.parse().ok().filter(|it| year.len() == 4 && *it >= 1970)?,
        month.parse().ok()?,
        day.parse().ok()?,
    )?;
    Some(Timestamp::from_millis(day.and_time(NaiveTime::MIN).and_utc().timestamp_millis()))
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at = DateTime::from_timestamp_millis(self.0).unwrap_or_default();
        f.write_str(&at.to_rfc3339_opts(SecondsFormat::Millis, true))
    }
}

impl fmt::Debug for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Timestamp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Timestamp {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}
