//! Days, as people write them in a register.

use meander_domain::collation::fold;
use meander_domain::{Problem, Result, parse_day};

/// Each month in Norwegian and in English. Three letters or more of either name it.
const MONTHS: [[&str; 2]; 12] = [
    ["januar", "january"],
    ["februar", "february"],
    ["mars", "march"],
    ["april", "april"],
    ["mai", "may"],
    ["juni", "june"],
    ["juli", "july"],
    ["august", "august"],
    ["september", "september"],
    ["oktober", "october"],
    ["november", "november"],
    ["desember", "december"],
];

/// The day as `2027-01-31`. A text that could mean two days is refused.
pub fn read_day(cell: &str) -> Result<String> {
    let text = fold(without_time(cell.trim()));
    let parts = match text.split_at_checked(4).filter(|_| text.len() == 8 && is_digits(&text)) {
        Some((year, rest)) => vec![year, &rest[..2], &rest[2..]],
        None => text
            .split([' ', '\u{a0}', '.', '/', '-', '–', ','])
            .filter(|it| !it.is_empty())
            .collect(),
    };
    let [first, second, third] = parts[..] else { return Err(Problem::Date.into()) };
    let day_first = day(third, second, first);
    let readings = if day_first.is_some() && (text.contains('.') || !is_digits(second)) {
        // With points, or the month by name in the middle, everyone puts the day first.
        vec![day_first]
    } else {
        let month_first =
            day(third, first, second).filter(|_| !text.contains('.') || !is_digits(first));
        vec![day_first, month_first, day(first, second, third)]
    };
    let mut days = Vec::from_iter(readings.into_iter().flatten());
    days.sort();
    days.dedup();
    match days.pop() {
        Some(day) if days.is_empty() => Ok(day),
        Some(_) => Err(Problem::AmbiguousDate.into()),
        None => Err(Problem::Date.into()),
    }
}

/// Programs add a time of day to a date, as in `2027-01-31T00:00:00`. One with a zone is left, to be refused:
/// it may be on another day here.
fn without_time(text: &str) -> &str {
    let is_time =
        |it: &str| it.contains(':') && it.chars().all(|c| c.is_ascii_digit() || ":.".contains(c));
    text.rsplit_once([' ', 'T']).filter(|(_, time)| is_time(time)).map_or(text, |(day, _)| day)
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|it| it.is_ascii_digit())
}

fn day(year: &str, month: &str, day: &str) -> Option<String> {
    let is_named =
        |names: &[&str; 2]| month.len() >= 3 && names.iter().any(|it| it.starts_with(month));
    let month = MONTHS.iter().position(is_named).map(|it| it + 1).or(month.parse().ok())?;
    let year = match (year.len(), year.parse::<u32>().ok()?) {
        (2, year @ ..70) => 2000 + year,
        (4, year @ ..2200) => year,
        _ => return None,
    };
    let written = format!("{year}-{month:02}-{:02}", day.parse::<u8>().ok()?);
    parse_day(&written).map(|_| written)
}
