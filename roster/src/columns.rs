//! Which column is which, by its header in Norwegian or English.

use meander_domain::collation::fold;
use meander_domain::wire::RosterRow;
use meander_domain::{MeanderError, Result};

use super::{Line, is_formula};

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Email,
    FirstName,
    MiddleName,
    LastName,
    FullName,
    Mobile,
    Phone,
    Role,
    Association,
}

impl Column {
    fn from_title(title: &str) -> Option<Self> {
        // A remark in brackets, as in "E-post (påkrevd)", is no part of the name.
        let title = fold(title.split('(').next()?);
        let words: Vec<_> = title.split(|c: char| !c.is_alphanumeric()).collect();
        // "Telefon privat" is a phone, but "Navn på pårørende" is no member's name.
        let loosely = |word: &&str| {
            Self::named(word).filter(|it| {
                matches!(it, Self::Mobile | Self::Phone | Self::Role | Self::Association)
            })
        };
        let is_anothers = words
            .iter()
            .any(|word| ["pårørende", "foresatt", "emergency", "kin", "id"].contains(word));
        Self::named(&words.concat())
            .or_else(|| words.iter().find_map(loosely).filter(|_| !is_anothers && words.len() <= 4))
    }

    fn named(title: &str) -> Option<Self> {
        Some(match title {
            "email" | "emailaddress" | "mail" | "epost" | "epostadresse" | "emailadresse"
            | "mailadresse" => Self::Email,
            "firstname" | "givenname" | "forename" | "first" | "fornavn" | "førenamn"
            | "fornamn" => Self::FirstName,
            "middlename" | "mellomnavn" | "mellomnamn" => Self::MiddleName,
            "lastname" | "surname" | "familyname" | "last" | "etternavn" | "etternamn"
            | "slektsnavn" => Self::LastName,
            "name" | "fullname" | "navn" | "namn" | "fulltnavn" => Self::FullName,
            "mobile" | "mobilephone" | "mobilenumber" | "mobil" | "mobilnr" | "mobilnummer"
            | "mobiltelefon" | "mob" => Self::Mobile,
            "phone" | "phonenumber" | "telephone" | "tel" | "telefon" | "telefonnr"
            | "telefonnummer" | "tlf" | "tlfnr" => Self::Phone,
            "role" | "roles" | "rolle" | "roller" | "verv" => Self::Role,
            "association" | "associations" | "localassociation" | "lokallag" | "lokalforening"
            | "forening" | "lag" => Self::Association,
            _ => return None,
        })
    }
}

/// A header's columns. Those that mean nothing to us are `None`, and are left out.
pub struct Columns(Vec<Option<Column>>);

impl Columns {
    pub fn from_header((line, titles): &Line) -> Result<Option<Self>> {
        let columns = Self(titles.iter().map(|title| Column::from_title(title)).collect());
        let count = |column| columns.0.iter().filter(|it| **it == Some(column)).count();
        let has_names = count(Column::FullName) > 0
            || (count(Column::FirstName) > 0 && count(Column::LastName) > 0);
        if count(Column::Email) == 0 || !has_names {
            return Ok(None);
        }
        match columns.0.iter().position(|it| {
            it.is_some_and(|it| {
                !matches!(it, Column::Association | Column::Mobile | Column::Phone) && count(it) > 1
            })
        }) {
            Some(at) => Err(MeanderError::invalid(format_args!(
                "line {line} has two columns for {:?}",
                titles[at]
            ))),
            None => Ok(Some(columns)),
        }
    }

    /// The titles of the columns that are left out.
    pub fn ignored<'a>(&self, titles: &'a [String]) -> impl Iterator<Item = &'a String> {
        titles
            .iter()
            .zip(&self.0)
            .filter(|(title, column)| column.is_none() && !title.trim().is_empty())
            .map(|(title, _)| title)
    }

    /// The row of a line, unless that is empty or the header again.
    pub fn read(&self, line: u64, cells: &[String]) -> Result<Option<RosterRow>> {
        let is_blank = |cell: &String| cell.trim().is_empty();
        let is_header =
            || cells.iter().map(|cell| Column::from_title(cell)).eq(self.0.iter().copied());
        if cells.iter().all(is_blank)
            || (!cells.iter().any(|cell| cell.contains('@')) && is_header())
        {
            return Ok(None);
        }
        if !cells.iter().skip(self.0.len()).all(is_blank) {
            return Err(MeanderError::invalid(
                "it has more cells than the header; is a separator not in quotes?",
            ));
        }
        let all = |column| {
            self.0
                .iter()
                .zip(cells)
                .filter(move |(it, _)| **it == Some(column))
                .map(|(_, cell)| unguarded(cell))
        };
        let cell = |column| all(column).next().unwrap_or_default();

        let (first_name, last_name) = match (cell(Column::FirstName), cell(Column::LastName)) {
            ("", "") => split_name(cell(Column::FullName)),
            // Beside a last name, "Navn" is the first name, or has the last one in it.
            ("", last) => {
                (cell(Column::FullName).strip_suffix(last).unwrap_or(cell(Column::FullName)), last)
            }
            names => names,
        };
        let middle_name = Some(cell(Column::MiddleName))
            .filter(|it| !first_name.trim().ends_with(it))
            .unwrap_or_default();
        Ok(Some(RosterRow {
            line,
            email: cell(Column::Email).trim_start_matches("mailto:").to_owned(),
            first_name: format!("{first_name} {middle_name}"),
            last_name: last_name.to_owned(),
            phone: all(Column::Mobile)
                .chain(all(Column::Phone))
                .find(|it| !["", "-", "–"].contains(it))
                .unwrap_or_default()
                .to_owned(),
            role: cell(Column::Role).to_owned(),
            associations: all(Column::Association).map(String::from).collect(),
        }))
    }
}

/// The cell without what spreadsheets' users add to keep it text: `'+47…` or `="0047…"`.
fn unguarded(cell: &str) -> &str {
    let cell = cell.trim();
    let as_formula = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    as_formula.or(cell.strip_prefix('\'').filter(|rest| is_formula(rest))).unwrap_or(cell)
}

/// "Nordmann, Kari Anne" or "Kari Anne Nordmann".
fn split_name(name: &str) -> (&str, &str) {
    let is_suffix = |word: &str| ["jr", "sr"].contains(&fold(word).trim_matches([' ', '.']));
    let stem = name
        .rsplit_once([',', ' '])
        .filter(|(_, word)| is_suffix(word))
        .map_or(name, |(stem, _)| stem.trim_end_matches([',', ' ']));
    match (stem.split_once(','), stem.rfind(char::is_whitespace)) {
        (Some((last, _)), _) => (&name[last.len() + 1..], last),
        (None, Some(at)) => name.split_at(at),
        (None, None) => (name, ""),
    }
}
