//! CSV in whatever encoding, and with whatever separator, it was saved.

use encoding_rs::{Encoding, MACINTOSH, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use meander_domain::wire::BadLine;
use meander_domain::{MeanderError, Result};

use crate::columns::Choice;
use crate::table;
use crate::table::{Line, MOST_COLUMNS, Roster};

/// The reader holds a whole line, and more for each of its cells.
const LONGEST_LINE: usize = 100_000;

pub fn read(bytes: &[u8], choices: &[Choice]) -> Result<Option<Roster>> {
    let text = decode(bytes)?.replace("\r\n", "\n").replace('\r', "\n");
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
    let spoilt =
        rows.extract_if(.., |row| row.first_name.contains('?') || row.last_name.contains('?'));
    bad_lines.extend(spoilt.map(|row| BadLine {
        line: row.line,
        error: error.clone(),
        column: None,
        value: Some(format!("{}{}", row.first_name, row.last_name)),
    }));
}

fn decode(bytes: &[u8]) -> Result<String> {
    let zeros_at = |parity: usize| {
        bytes.iter().take(400).skip(parity).step_by(2).filter(|byte| **byte == 0).count()
    };
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or_else(|| match (zeros_at(0), zeros_at(1)) {
            (even, odd) if odd > even + 4 => (UTF_16LE, 0),
            (even, odd) if even > odd + 4 => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let norwegian = |text: &str| text.matches(['æ', 'ø', 'å', 'Æ', 'Ø', 'Å', 'é']).count();
    let text = if is_malformed && encoding == UTF_8 && mark == 0 && norwegian(&text) == 0 {
        // Excel's plain "CSV" is in the system's old encoding, on Windows or on a Mac.
        let [windows, mac] =
            [WINDOWS_1252, MACINTOSH].map(|old| old.decode_without_bom_handling(bytes).0);
        let score = |text: &str| -> usize {
            let words = text.split(|it: char| !it.is_alphabetic());
            words
                .filter(|word| !word.is_ascii() && word.chars().count() > 1)
                .map(|word| 1 + norwegian(word))
                .sum()
        };
        // These are where DOS has ø, å, Å and Ø.
        if score(&mac) > score(&windows) { mac } else { windows }
            .replace(['›', '†', '\u{8f}', '\u{9d}'], "\u{fffd}")
            .into()
    } else {
        text
    };
    // A letter that is already lost, or was saved twice over, would otherwise end up in someone's name.
    let is_garbled = |line: &str| {
        ["\u{fffd}", "\0", "Ã¦", "Ã¸", "Ã¥", "Ã˜", "Ã…"].iter().any(|mark| line.contains(mark))
    };
    match text.split('\n').position(is_garbled) {
        Some(index) => Err(MeanderError::invalid(format_args!(
            "line {} is not readable text; save the file as CSV UTF-8",
            index + 1
        ))),
        None => Ok(text.into_owned()),
    }
}

fn lines(text: &str, separator: u8) -> impl Iterator<Item = Result<Line>> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    reader.into_records().map(move |record| {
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
        if record.iter().any(holds_a_row) {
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
