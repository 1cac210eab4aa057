//! Which column is which, by its header in Norwegian or English.

use meander_domain::collation::fold;
use meander_domain::{MeanderError, Result};

use super::{Line, Row, is_formula};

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
        let title = fold(title.split('(').next()?).replace(|c: char| !c.is_alphanumeric(), "");
        Some(match title.as_str() {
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
            "role" | "rolle" => Self::Role,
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
        match columns
            .0
            .iter()
            .position(|it| it.is_some_and(|it| it != Column::Association && count(it) > 1))
        {
            Some(at) => Err(MeanderError::invalid(format_args!(
                "line {line} has two columns for {:?}",
                titles[at]
            ))),
            None => Ok(Some(columns)),
        }
    }

    /// The row of a line, unless that is empty or the header again.
    pub fn read(&self, line: u64, cells: &[String]) -> Result<Option<Row>> {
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
            names => names,
        };
        Ok(Some(Row {
            line,
            email: cell(Column::Email).trim_start_matches("mailto:").to_owned(),
            first_name: format!("{first_name} {}", cell(Column::MiddleName)),
            last_name: last_name.to_owned(),
            phone: all(Column::Mobile)
                .chain(all(Column::Phone))
                .find(|it| !it.is_empty())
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
    let last_first = name.split_once(',').map(|(last, first)| (first, last));
    last_first.or_else(|| name.rsplit_once(char::is_whitespace)).unwrap_or((name, ""))
}
