//! A header, and how a line under it becomes a row.

use std::str::FromStr;

use meander_domain::collation::fold;
use meander_domain::wire::{BadLine, RosterRow};
use meander_domain::{MeanderError, Problem, Result};
use serde::{Deserialize, Serialize};

use crate::cells::{
    self, first_of_several, split_name, split_reversed_name, unguarded, whole_number,
};
use crate::status;
use crate::titles::{Column, is_about_someone_else, is_last_name_first};

/// What people put in a cell that they have nothing for.
const NOTHING: [&str; 3] = ["", "-", "–"];

/// The admin's word on what a column is, written as `Tlf 2=phone` or `C=none`.
#[derive(Clone)]
pub struct Choice {
    title_or_letter: String,
    column: Option<Column>,
}

impl FromStr for Choice {
    type Err = MeanderError;

    fn from_str(text: &str) -> Result<Self> {
        let unknown = || {
            MeanderError::invalid("write a column as TITLE=phone, or as TITLE=none to leave it out")
        };
        let (title, meaning) = text.rsplit_once('=').ok_or_else(unknown)?;
        let column = (meaning.trim() != "none")
            .then(|| meaning.trim().parse())
            .transpose()
            .map_err(|_| unknown())?;
        Ok(Self { title_or_letter: fold(title.trim()), column })
    }
}

impl Choice {
    /// A title comes before a letter, as a column may be titled `E`.
    fn means(&self, index: usize, titles: &[String]) -> bool {
        let is_it = |text: &String| fold(text.trim()) == self.title_or_letter;
        if titles.iter().any(is_it) { is_it(&titles[index]) } else { is_it(&letter(index)) }
    }
}

/// How one column of the file was read.
#[derive(Clone, Serialize, Deserialize)]
pub struct Reading {
    /// Its letter, as a spreadsheet shows it.
    pub letter: String,
    /// Its title.
    pub title: String,
    /// What it holds. With none it is left out.
    pub read_as: Option<Column>,
}

impl Reading {
    pub(crate) fn is_in_use(&self) -> bool {
        !self.title.is_empty() || self.read_as.is_some()
    }
}

pub struct Header {
    pub columns: Vec<Reading>,
}

fn letter(index: usize) -> String {
    let of = |number: usize| char::from(b'A' + (number % 26) as u8);
    (index / 26).checked_sub(1).map(of).into_iter().chain([of(index)]).collect()
}

impl Header {
    /// `titles` as the header that they would be. `above` is the line before them.
    pub fn of(titles: &[String], above: &[String], choices: &[Choice]) -> Self {
        // A heading that stands alone at the start of its line is the whole sheet's.
        let sheet_title = usize::from(above.iter().skip(1).all(|it| it.trim().is_empty()));
        let reading = |(index, title): (usize, &String)| {
            let heading =
                above.iter().take(index + 1).skip(sheet_title).rfind(|it| !it.trim().is_empty());
            let is_anothers = heading.is_some_and(|it| is_about_someone_else(it));
            let guess = Column::from_title(title).filter(|it| !(is_anothers && it.is_personal()));
            let choice = choices.iter().rfind(|it| it.means(index, titles));
            let read_as = choice.map_or(guess, |it| it.column);
            Reading { letter: letter(index), title: title.trim().to_owned(), read_as }
        };
        Self { columns: titles.iter().enumerate().map(reading).collect() }
    }

    /// Whether it names an address and a name, as a roster's header must.
    pub fn is_complete(&self) -> bool {
        let has = |column| {
            self.columns.iter().any(|it| it.read_as == Some(column) && !it.title.is_empty())
        };
        has(Column::Email)
            && (has(Column::FullName) || (has(Column::FirstName) && has(Column::LastName)))
    }

    /// Refuses the header on `line` if it is a person, lacks a column that was chosen, or has one twice.
    pub fn check(&self, line: u64, choices: &[Choice]) -> Result<()> {
        let titles = Vec::from_iter(self.columns.iter().map(|it| it.title.clone()));
        let unused =
            choices.iter().find(|it| !(0..titles.len()).any(|index| it.means(index, &titles)));
        let problem = match (unused, self.ambiguous()) {
            _ if titles.iter().any(|it| it.contains('@')) => Problem::PersonBeforeHeader { line },
            (Some(choice), _) => {
                Problem::NoSuchColumn { line, title: choice.title_or_letter.clone() }
            }
            (_, Some(Reading { title, letter, .. })) => {
                Problem::TwoColumns { line, title: title.clone(), letter: letter.clone() }
            }
            _ => return Ok(()),
        };
        Err(problem.into())
    }

    /// Of two phones with the very same title, one may be a parent's.
    fn ambiguous(&self) -> Option<&Reading> {
        let repeats = |(index, this): &(usize, &Reading)| {
            let is_double = |column: Column, other: &Reading| {
                !column.may_repeat() || (other.title == this.title && column != Column::Association)
            };
            this.read_as.is_some_and(|column| {
                self.columns[..*index]
                    .iter()
                    .any(|other| other.read_as == this.read_as && is_double(column, other))
            })
        };
        self.columns.iter().enumerate().find(repeats).map(|(_, it)| it)
    }

    pub fn is_repeated_by(&self, cells: &[String]) -> bool {
        self.columns
            .iter()
            .zip(cells)
            .filter(|(it, cell)| it.read_as.is_some() && it.title == cell.trim())
            .count()
            > 1
    }

    fn cells<'a>(&self, cells: &'a [String], column: Column) -> impl Iterator<Item = &'a str> {
        let places =
            self.columns.iter().enumerate().filter(move |(_, it)| it.read_as == Some(column));
        places.map(|(index, _)| cells.get(index).map_or("", |cell| unguarded(cell)))
    }

    fn has_last_name_first(&self) -> bool {
        let mut whole_names = self.columns.iter().filter(|it| it.read_as == Some(Column::FullName));
        whole_names.any(|it| is_last_name_first(&it.title))
    }

    fn is_overrun_by(&self, cells: &[String]) -> bool {
        cells.iter().skip(self.columns.len()).any(|cell| !cell.trim().is_empty())
    }

    /// Whether the line's status says that the person has left.
    pub fn has_left(&self, cells: &[String]) -> bool {
        !self.is_overrun_by(cells)
            && self.cells(cells, Column::Status).any(|it| status::has_left(it) == Ok(true))
    }

    /// What keeps the line from being read with certainty, if anything does.
    pub fn fault(&self, line: u64, cells: &[String]) -> Option<BadLine> {
        if self.is_overrun_by(cells) {
            return Some(BadLine {
                line,
                error: Problem::TooManyCells.into(),
                column: None,
                value: None,
            });
        }
        self.columns.iter().zip(cells).find_map(|(reading, cell)| {
            let error = match reading.read_as? {
                _ if cells::is_error(cell) => Problem::SpreadsheetError.into(),
                _ if cells::is_garbled(cell) => Problem::Garbled.into(),
                Column::Status => status::has_left(cell).err()?,
                _ => return None,
            };
            Some(BadLine::in_cell(line, &reading.title, cell, error))
        })
    }

    /// The row of a line with a fault. Its cells may have slipped, so the address is taken from any of them.
    pub fn read_bad(&self, line: u64, cells: &[String]) -> RosterRow {
        let row = self.read(line, cells);
        let address = [&row.email].into_iter().chain(cells).find(|it| it.contains('@'));
        RosterRow { email: address.cloned().unwrap_or_default(), is_bad: true, ..row }
    }

    pub fn read(&self, line: u64, cells: &[String]) -> RosterRow {
        let all = |column| self.cells(cells, column);
        let cell = |column| all(column).find(|it| !it.is_empty()).unwrap_or_default();
        let (first_name, last_name) = match (cell(Column::FirstName), cell(Column::LastName)) {
            ("", "") if self.has_last_name_first() => split_reversed_name(cell(Column::FullName)),
            ("", "") => split_name(cell(Column::FullName)),
            // Beside a last name, "Navn" is the first name, or has the last one in it.
            ("", last) => {
                let whole = cell(Column::FullName);
                let first = whole
                    .strip_suffix(&format!(" {last}"))
                    .or(whole.strip_prefix(&format!("{last},")));
                (first.unwrap_or(whole), last)
            }
            names => names,
        };
        let filled = |column| Some(cell(column)).filter(|it| !NOTHING.contains(it));
        let number = filled(Column::MemberNumber).filter(|it| it.contains(|digit| digit != '0'));
        let middle_name = filled(Column::MiddleName)
            .filter(|it| !format!(" {first_name}").trim_end().ends_with(&format!(" {it}")));
        let phone = all(Column::Mobile).chain(all(Column::Phone)).find(|it| !NOTHING.contains(it));
        RosterRow {
            line,
            email: first_of_several(cell(Column::Email)).trim_start_matches("mailto:").to_owned(),
            first_name: format!("{first_name} {}", middle_name.unwrap_or_default()),
            last_name: last_name.to_owned(),
            phone: whole_number(first_of_several(phone.unwrap_or_default())),
            role: cell(Column::Role).to_owned(),
            associations: all(Column::Association).map(String::from).collect(),
            region: cell(Column::Region).to_owned(),
            scope: all(Column::Scope).map(String::from).collect(),
            member_number: cells::member_number(number.unwrap_or_default()),
            certificate: filled(Column::Certificate).unwrap_or_default().to_owned(),
            is_bad: false,
        }
    }
}
