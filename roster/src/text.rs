//! CSV, with whatever separator it was saved.

use std::borrow::Cow;

use std::io::Read;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use meander_domain::wire::BadLine;
use meander_domain::{Limit, MeanderError, Problem, Result};

use crate::table;
use crate::table::{Line, MOST_COLUMNS, Reader, Roster};

/// The reader holds a whole line, and more for each of its cells.
const LONGEST_LINE: usize = 100_000;

/// A text file as Norwegians' programs save it, with the encoding that it was read in.
pub fn decode(bytes: &[u8]) -> (Cow<'_, str>, &'static Encoding) {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let (text, encoding, _) = detector.guess(Some(b"no"), Utf8Detection::Allow).decode(bytes);
    (text, encoding)
}

pub fn read(bytes: &[u8], reader: &mut Reader) -> Result<Option<Roster>> {
    let (text, encoding) = decode(bytes);
    Limit::RosterText.check(text.len())?;
    let mut text = text.into_owned().replace("\r\n", "\n");
    text = text.replace('\r', "\n");
    // Old DOS tools end a file with this character.
    let text = text.trim_end_matches('\u{1a}');
    if let Some(index) = text.split('\n').position(|line| line.len() > LONGEST_LINE) {
        return Err(Problem::LineTooLong { line: index as u64 + 1 }.into());
    }
    // The separator is the one that makes a header appear.
    let table = b";,\t|"
        .iter()
        .find_map(|separator| table::read(lines(text, *separator), reader).transpose());
    let mut roster = table.transpose()?;
    if let Some(roster) = &mut roster
        && Encoding::for_bom(bytes).is_none()
    {
        refuse_garbled_names(roster, encoding);
    }
    Ok(roster)
}

/// A file with no byte-order mark may have been saved in an encoding that spoils names.
fn refuse_garbled_names(Roster { rows, bad_lines, .. }: &mut Roster, encoding: &'static Encoding) {
    let is_garbled = |name: &str| {
        // An old encoding saves a letter that it lacks, such as the Sámi č, as a question mark.
        name.contains('?')
            || (encoding != UTF_8
                && !name.is_ascii()
                && (encoding != WINDOWS_1252 || !is_a_name(name)))
    };
    for row in rows.iter_mut().filter(|it| !it.is_bad) {
        let name = format!("{} {}", row.first_name, row.last_name);
        // A unit's name that is spoilt would be made as a new unit.
        let units = row.associations.iter().chain([&row.region]);
        if let Some(value) = [&name].into_iter().chain(units).find(|it| is_garbled(it)).cloned() {
            row.is_bad = true;
            bad_lines.push(BadLine {
                line: row.line,
                error: Problem::Garbled.into(),
                column: None,
                value: Some(value),
            });
        }
    }
}

/// Read as Windows-1252, a name from a Mac or from DOS looks like `Bj¿rn`, `KŒre` or `Bj›rn`.
fn is_a_name(name: &str) -> bool {
    let before = std::iter::once(' ').chain(name.chars());
    name.chars().zip(before).all(|(letter, before)| {
        let is_in_place =
            letter.is_alphabetic() && !(letter.is_uppercase() && before.is_lowercase());
        letter.is_ascii() || is_in_place || "\u{a0}\u{ad}’´–«»“”".contains(letter)
    })
}

fn lines(text: &str, separator: u8) -> impl Iterator<Item = Result<Line>> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes().take(0));
    let records = std::iter::from_fn(move || {
        // Quotes can make one record of many lines.
        reader.get_mut().set_limit(2 * LONGEST_LINE as u64);
        let record = reader.records().next()?;
        Some((record, reader.get_ref().limit() == 0))
    });
    records.map(move |(record, is_endless)| {
        let record = record.map_err(MeanderError::invalid)?;
        // The reader places a record before the empty lines that it skipped.
        let (line, start) = record.position().map_or((0, 0), |at| (at.line(), at.byte() as usize));
        let line = line + text.bytes().skip(start).take_while(|byte| *byte == b'\n').count() as u64;
        // A quote that is never closed would swallow the people below it.
        let holds_a_row = |cell: &str| {
            cell.lines()
                .skip(1)
                .any(|it| it.contains('@') && it.matches(char::from(separator)).count() > 0)
        };
        if is_endless || record.iter().any(holds_a_row) {
            return Err(Problem::UnclosedQuote { line }.into());
        }
        Ok(Line {
            number: line,
            cells: record.iter().take(MOST_COLUMNS).map(|cell| unquoted(cell).to_owned()).collect(),
            is_hidden: false,
        })
    })
}

/// A quote that follows a space is not one to the reader, as in `Kari, "Nordmann"`.
fn unquoted(cell: &str) -> &str {
    cell.strip_prefix(' ')
        .and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"'))
        .unwrap_or(cell)
}
