//! CSV, with whatever separator it was saved.

use std::io::Read;

use encoding_rs::Encoding;
use meander_domain::wire::BadLine;
use meander_domain::{MeanderError, Result};

use crate::columns::Choice;
use crate::decoding::decode;
use crate::table;
use crate::table::{Line, MOST_COLUMNS, Roster};

/// The reader holds a whole line, and more for each of its cells.
const LONGEST_LINE: usize = 100_000;

pub fn read(bytes: &[u8], choices: &[Choice]) -> Result<Option<Roster>> {
    let text = decode(bytes)?;
    // Old DOS tools end a file with this character.
    let text = text.trim_end_matches('\u{1a}');
    if let Some(index) = text.split('\n').position(|line| line.len() > LONGEST_LINE) {
        return Err(MeanderError::invalid(format_args!(
            "line {} is longer than 100,000 characters",
            index + 1
        )));
    }
    // The separator is the one that makes a header appear.
    let table = b";,\t|"
        .iter()
        .find_map(|separator| table::read(lines(text, *separator), choices).transpose());
    let mut roster = table.transpose()?;
    if let Some(roster) = &mut roster
        && Encoding::for_bom(bytes).is_none()
    {
        refuse_lost_letters(roster);
    }
    Ok(roster)
}

/// An old encoding saves a letter that it lacks, such as the Sámi č, as a question mark.
fn refuse_lost_letters(Roster { rows, bad_lines, .. }: &mut Roster) {
    let error = MeanderError::invalid(
        "a letter of the name has been saved as ?; save the file as CSV UTF-8",
    );
    let spoilt = rows
        .extract_if(.., |row| row.first_name.contains('?') || row.last_name.contains('?'))
        .take(BadLine::MOST);
    bad_lines.extend(spoilt.map(|row| BadLine {
        line: row.line,
        error: error.clone(),
        column: None,
        value: Some(format!("{}{}", row.first_name, row.last_name)),
    }));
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
            return Err(MeanderError::invalid(format_args!(
                "line {line} opens a quote that it does not close"
            )));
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
