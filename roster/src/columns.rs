//! A header, and how a line under it becomes a row.

use std::str::FromStr;

use meander_domain::collation::fold;
use meander_domain::wire::{BadLine, RosterRow};
use meander_domain::{MeanderError, Problem, Result, Role};
use serde::Serialize;

use crate::cells::{
    self, first_of_several, split_name, split_reversed_name, unguarded, whole_number,
};
use crate::titles::{Column, is_about_someone_else, is_last_name_first, may_name_a_unit};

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

/// How one column of the file was read.
#[derive(Clone, Serialize)]
pub struct Reading {
    /// Its letter, as a spreadsheet shows it.
    pub letter: String,
    /// Its title.
    pub title: String,
    /// What it holds. With none it is left out.
    pub read_as: Option<Column>,
}

#[derive(Default)]
pub struct Header {
    pub columns: Vec<Reading>,
    /// Whether a column that is left out unasked may hold what a coordinator leads.
    may_hide_units: bool,
}

fn letter(index: usize) -> String {
    let of = |number: usize| char::from(b'A' + (number % 26) as u8);
    (index / 26).checked_sub(1).map(of).into_iter().chain([of(index)]).collect()
}

impl Header {
    /// The header, if `titles` name an address and a name. `above` is the line before them.
    pub fn find(
        line: u64,
        titles: &[String],
        above: &[String],
        choices: &[Choice],
    ) -> Result<Option<Self>> {
        let is_titled =
            |choice: &Choice| titles.iter().any(|it| fold(it.trim()) == choice.title_or_letter);
        let mut unused: Vec<_> = choices.iter().collect();
        let mut header = Self::default();
        // A heading that stands alone at the start of its line is the whole sheet's.
        let sheet_title = usize::from(above.iter().skip(1).all(|it| it.trim().is_empty()));
        for (index, title) in titles.iter().map(|it| it.trim()).enumerate() {
            let letter = letter(index);
            let is_meant = |choice: &Choice| {
                choice.title_or_letter == fold(if is_titled(choice) { title } else { &letter })
            };
            unused.retain(|it| !is_meant(it));
            let heading =
                above.iter().take(index + 1).skip(sheet_title).rfind(|it| !it.trim().is_empty());
            let is_anothers = heading.is_some_and(|it| is_about_someone_else(it));
            let guess = Column::from_title(title).filter(|it| !(is_anothers && it.is_personal()));
            let choice = choices.iter().rfind(|it| is_meant(it));
            header.may_hide_units |= guess.is_none() && choice.is_none() && may_name_a_unit(title);
            let read_as = choice.map_or(guess, |it| it.column);
            header.columns.push(Reading { letter, title: title.to_owned(), read_as });
        }
        let has = |column| {
            header.columns.iter().any(|it| it.read_as == Some(column) && !it.title.is_empty())
        };
        if !(has(Column::Email)
            && (has(Column::FullName) || (has(Column::FirstName) && has(Column::LastName))))
        {
            return Ok(None);
        }
        let problem = match (unused.first(), header.ambiguous()) {
            _ if titles.iter().any(|it| it.contains('@')) => Problem::PersonBeforeHeader { line },
            (Some(choice), _) => {
                Problem::NoSuchColumn { line, title: choice.title_or_letter.clone() }
            }
            (_, Some(Reading { title, letter, .. })) => {
                Problem::TwoColumns { line, title: title.clone(), letter: letter.clone() }
            }
            _ => return Ok(Some(header)),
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

    pub fn has_left(&self, cells: &[String]) -> bool {
        self.cells(cells, Column::Status).any(cells::has_left)
    }

    pub fn read(&self, line: u64, cells: &[String]) -> Result<RosterRow, Box<BadLine>> {
        if cells.iter().skip(self.columns.len()).any(|cell| !cell.trim().is_empty()) {
            let error = MeanderError::from(Problem::TooManyCells);
            return Err(Box::new(BadLine { line, error, column: None, value: None }));
        }
        for (reading, cell) in self.columns.iter().zip(cells).filter(|it| it.0.read_as.is_some()) {
            let problem = if cells::is_error(cell) {
                Problem::SpreadsheetError
            } else if cells::is_garbled(cell) {
                Problem::Garbled
            } else {
                continue;
            };
            return Err(Box::new(BadLine::in_cell(line, &reading.title, cell, problem.into())));
        }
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
        let middle_name = Some(cell(Column::MiddleName))
            .filter(|it| !format!(" {first_name}").trim_end().ends_with(&format!(" {it}")));
        let phone =
            all(Column::Mobile).chain(all(Column::Phone)).find(|it| !["", "-", "–"].contains(it));
        let mut scope: Vec<_> = all(Column::Scope).map(String::from).collect();
        // To the server a blank cell is a question left open, which gives nobody the whole organisation.
        if self.may_hide_units && cell(Column::Role).parse() == Ok(Role::Coordinator) {
            scope.push(String::new());
        }
        Ok(RosterRow {
            line,
            email: first_of_several(cell(Column::Email)).trim_start_matches("mailto:").to_owned(),
            first_name: format!("{first_name} {}", middle_name.unwrap_or_default()),
            last_name: last_name.to_owned(),
            phone: whole_number(first_of_several(phone.unwrap_or_default())),
            role: cell(Column::Role).to_owned(),
            associations: all(Column::Association).map(String::from).collect(),
            scope,
            member_number: cells::member_number(cell(Column::MemberNumber)),
        })
    }
}
