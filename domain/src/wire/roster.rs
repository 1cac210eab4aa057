//! A roster's rows, between the reader of a file and the server.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::{Limit, MeanderError, Result};

/// A roster's row as typed. An empty role is a peer mentor.
#[derive(Default, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(default, deny_unknown_fields)]
#[allow(missing_docs, reason = "the fields are the file's columns")]
pub struct RosterRow {
    pub line: u64,
    pub email: String,
    pub first_name: String,
    pub last_name: String,
    pub phone: String,
    pub role: String,
    /// A cell for each such column, so there is none if the file does not say.
    #[serde(deserialize_with = "cells")]
    pub associations: Vec<String>,
    /// The units that a coordinator leads, or `*` for everyone.
    #[serde(deserialize_with = "cells", skip_serializing_if = "Vec::is_empty")]
    pub scope: Vec<String>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub member_number: String,
}

impl RosterRow {
    /// What it counts for against [`Limit::RosterText`]. An import holds each cell more than once.
    pub fn weight(&self) -> usize {
        let cells = [
            &self.email,
            &self.first_name,
            &self.last_name,
            &self.phone,
            &self.role,
            &self.member_number,
        ];
        let units =
            self.associations.iter().chain(&self.scope).map(|it| size_of::<String>() + it.len());
        2 * cells.iter().map(|it| it.len()).chain(units).sum::<usize>()
    }
}

/// A row that stops an import.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct BadLine {
    /// Its line in the file.
    pub line: u64,
    /// What is wrong.
    pub error: MeanderError,
    /// In which column, if it is one cell's fault.
    pub column: Option<String>,
    /// The start of what that cell holds.
    pub value: Option<String>,
}

impl BadLine {
    /// How many are named in one answer.
    pub const MOST: usize = 1000;

    /// A fault in one cell.
    pub fn in_cell(line: u64, column: &str, value: &str, error: MeanderError) -> Self {
        Self {
            line,
            error,
            column: Some(column.to_owned()),
            value: Some(value.trim().chars().take(100).collect()),
        }
    }
}

fn cells<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
    let check = |_: &String, count| {
        if count > 16 {
            Err(MeanderError::invalid("a row has at most 16 cells of units"))
        } else {
            Ok(())
        }
    };
    from.deserialize_seq(Checked(check, PhantomData))
}

/// Reads rows, and stops at the first past a limit.
pub fn roster_rows<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<RosterRow>, D::Error> {
    let mut weight = 0;
    let check = move |row: &RosterRow, count| {
        weight += row.weight();
        Limit::RosterRows.check(count).and(Limit::RosterText.check(weight))
    };
    from.deserialize_seq(Checked(check, PhantomData))
}

/// A list whose check is given each item, and how many that makes.
struct Checked<F, T>(F, PhantomData<T>);

impl<'de, F: FnMut(&T, usize) -> Result<()>, T: Deserialize<'de>> Visitor<'de> for Checked<F, T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Vec<T>, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element()? {
            self.0(&item, items.len() + 1).map_err(A::Error::custom)?;
            items.push(item);
        }
        Ok(items)
    }
}
