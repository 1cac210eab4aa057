//! Days, which begin and end by an organisation's own time zone.

use std::str::FromStr;

use jiff::tz::TimeZone;
use meander_domain::{DAY, MeanderError, OrgSettings, Problem, Result, Timestamp, parse_day};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A moment in RFC 3339, or a day as `2027-01-31` or `31.01.2027`.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String")]
pub struct DayOrMoment(String);

impl FromStr for DayOrMoment {
    type Err = MeanderError;

    fn from_str(text: &str) -> Result<Self> {
        text.parse::<Timestamp>().map(|_| Self(text.trim().to_owned()))
    }
}

impl TryFrom<String> for DayOrMoment {
    type Error = MeanderError;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

/// One organisation's days.
pub struct Calendar(TimeZone);

impl Calendar {
    /// That of an organisation that has chosen none.
    pub const USUAL_ZONE: &str = "Europe/Oslo";

    /// Fails unless the settings' time zone is a known one.
    pub fn of(settings: &OrgSettings) -> Result<Self> {
        let zone = TimeZone::get(settings.time_zone.as_deref().unwrap_or(Self::USUAL_ZONE));
        zone.map(Self).map_err(|_| Problem::TimeZone.into())
    }

    /// A first day counts from its start.
    pub fn start(&self, first: &DayOrMoment) -> Result<Timestamp> {
        self.midnight(first, 0)
    }

    /// A last day lasts to its end.
    pub fn end(&self, last: &DayOrMoment) -> Result<Timestamp> {
        self.midnight(last, 1)
    }

    /// The moment in `format`, which is as for `strftime`.
    pub fn write(&self, at: Timestamp, format: &str) -> String {
        in_zone(at, self.0.clone()).strftime(format).to_string()
    }

    /// The last day of something that ends `at`, as `2027-01-31`.
    pub fn last_day(&self, at: Timestamp) -> String {
        self.write(at - std::time::Duration::from_millis(1), "%Y-%m-%d")
    }

    fn midnight(&self, DayOrMoment(text): &DayOrMoment, days_later: u32) -> Result<Timestamp> {
        let Some(day) = parse_day(text) else { return text.parse() };
        let start =
            in_zone(day + days_later * DAY, TimeZone::UTC).date().to_zoned_datetime(self.0.clone());
        Ok(Timestamp::from_millis(start.map_or(i64::MAX, |it| it.timestamp().as_millisecond())))
    }
}

fn in_zone(at: Timestamp, zone: TimeZone) -> jiff::ZonedDateTime {
    jiff::Timestamp::from_millisecond(at.millis())
        .unwrap_or(jiff::Timestamp::MAX)
        .to_zoned_datetime(zone)
}
