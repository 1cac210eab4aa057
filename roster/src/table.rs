//! Lines of cells, from any kind of file, and the roster that they hold.

use std::collections::HashSet;

use csv::StringRecord;
use meander_domain::wire::{BadLine, RosterRow};
use meander_domain::{Limit, Problem, Result};
use serde::Serialize;

use crate::cells::{is_number, is_total};
use crate::columns::{Choice, Header, Reading};
use crate::titles::Column;

pub const MOST_COLUMNS: usize = 256;
pub const MOST_TITLE_LINES: usize = 100;

/// A roster's cells, by what they mean. Whether they are valid is for the server to judge.
#[derive(Default)]
pub struct Roster {
    /// The rows under the header, those of the bad lines too.
    pub rows: Vec<RosterRow>,
    /// The lines that could not be cut into cells with certainty.
    pub bad_lines: Vec<BadLine>,
    /// How each column was read.
    pub columns: Vec<Reading>,
    /// What is in the file, and not in the roster.
    pub left_out: LeftOut,
    /// The cells of the header, and of the lines that were asked for, as they stand in the file.
    pub(crate) copied: Vec<(u64, StringRecord)>,
}

/// How a file is to be read, and what has been learned of it meanwhile.
#[derive(Default)]
pub struct Reader<'a> {
    pub choices: &'a [Choice],
    /// The lines to copy, in place of reading any rows.
    pub to_copy: Option<HashSet<u64>>,
    /// The columns of the line that looks most like a header so far.
    pub likeliest: Vec<Reading>,
}

/// Lines by their numbers, and sheets by their names.
#[derive(Default, Serialize)]
pub struct LeftOut {
    /// Headings and sums, such as `Antall: 12`.
    pub headings: Vec<u64>,
    /// Rows that are hidden or filtered out.
    pub hidden_rows: Vec<u64>,
    /// People whose status says that they have left.
    pub former_members: Vec<u64>,
    /// Sheets that are hidden.
    pub hidden_sheets: Vec<String>,
}

pub struct Line {
    pub number: u64,
    pub cells: Vec<String>,
    pub is_hidden: bool,
}

impl Roster {
    /// Refuses a file whose hidden or lost rows would be taken for people who have gone.
    pub fn check_lists_everyone(&self) -> Result<()> {
        if let Some(line) = self.left_out.hidden_rows.first() {
            return Err(Problem::HiddenLine { line: *line }.into());
        }
        if self.rows.is_empty() {
            return Err(Problem::NoMembers.into());
        }
        Ok(())
    }

    /// Adds the server's bad lines to the reader's own, under the file's own titles.
    pub fn add_bad_lines(&mut self, more: Vec<BadLine>) {
        for mut bad in more {
            let kinds = match bad.column.as_ref().and_then(|it| it.parse().ok()) {
                Some(Column::Phone) => vec![Column::Mobile, Column::Phone],
                Some(name @ (Column::FirstName | Column::LastName)) => vec![name, Column::FullName],
                other => Vec::from_iter(other),
            };
            let titles = self
                .columns
                .iter()
                .filter(|it| it.read_as.is_some_and(|kind| kinds.contains(&kind)));
            let titles: Vec<_> = titles.map(|it| it.title.as_str()).collect();
            if !titles.is_empty() {
                bad.column = Some(titles.join(" / "));
            }
            self.bad_lines.push(bad);
        }
        self.bad_lines.sort_by_key(|it| it.line);
    }
}

/// Reads the lines under the header, if one of the first is a header.
pub fn read(
    mut lines: impl Iterator<Item = Result<Line>>,
    reader: &mut Reader,
) -> Result<Option<Roster>> {
    let mut above = Vec::new();
    for line in lines.by_ref().take(MOST_TITLE_LINES) {
        let line = line?;
        let header = Header::of(&line.cells, &above, reader.choices);
        let is_person = line.cells.iter().any(|it| it.contains('@'));
        if !is_person
            && (header.is_complete() || likeness(&header.columns) > likeness(&reader.likeliest))
        {
            reader.likeliest.clone_from(&header.columns);
        }
        if header.is_complete() {
            header.check(line.number, reader.choices)?;
            return read_rows(header, line, lines, &reader.to_copy).map(Some);
        }
        above = line.cells;
    }
    Ok(None)
}

/// A header has titles that are known, or else many.
fn likeness(columns: &[Reading]) -> (usize, usize) {
    let titled = || columns.iter().filter(|it| !it.title.is_empty());
    (titled().filter(|it| it.read_as.is_some()).count(), titled().count())
}

fn read_rows(
    header: Header,
    titles: Line,
    lines: impl Iterator<Item = Result<Line>>,
    to_copy: &Option<HashSet<u64>>,
) -> Result<Roster> {
    let mut last_filled = titles.number;
    let (mut roster, mut weight) =
        (Roster { copied: vec![(titles.number, titles.cells.into())], ..Roster::default() }, 0);
    let is_filled = |line: &Line| line.cells.iter().any(|it| !it.trim().is_empty());
    let mut lines =
        lines.filter(|line| line.as_ref().map_or(true, is_filled)).enumerate().peekable();
    while let Some((index, line)) = lines.next() {
        let Line { number, cells, is_hidden } = line?;
        let filled: Vec<_> = cells.iter().map(|it| it.trim()).filter(|it| !it.is_empty()).collect();
        let stands_apart = std::mem::replace(&mut last_filled, number) + 1 < number;
        // Anything more may be a person whose address is missing.
        let is_heading = !filled.iter().any(|it| it.contains('@'))
            && (is_total(&filled)
                || header.is_repeated_by(&cells)
                || matches!(filled[..], [only] if stands_apart || only.contains(':'))
                || (lines.peek().is_none() && filled.iter().all(|it| is_number(it))));
        Limit::RosterRows.check(index + usize::from(!is_heading))?;
        if let Some(wanted) = to_copy {
            roster.copied.extend(wanted.contains(&number).then(|| (number, cells.into())));
        } else if is_hidden {
            roster.left_out.hidden_rows.push(number);
        } else if is_heading {
            roster.left_out.headings.push(number);
        } else if header.has_left(&cells) {
            roster.left_out.former_members.push(number);
        } else {
            let fault = header.fault(number, &cells);
            let row = if fault.is_some() {
                header.read_bad(number, &cells)
            } else {
                header.read(number, &cells)
            };
            weight += row.weight();
            Limit::RosterText.check(weight)?;
            roster.rows.push(row);
            roster.bad_lines.extend(fault);
        }
    }
    roster.columns = header.columns;
    roster.columns.retain(Reading::is_in_use);
    Ok(roster)
}
