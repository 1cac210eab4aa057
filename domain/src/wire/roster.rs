//! A roster's rows, between the reader of a file and the server.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{IgnoredAny, SeqAccess, Visitor};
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
    /// The region of those associations, or one for each.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub region: String,
    /// The units that a coordinator or an admin leads, or `*` for everyone.
    #[serde(deserialize_with = "cells", skip_serializing_if = "Vec::is_empty")]
    pub scope: Vec<String>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub member_number: String,
    /// The last day of a peer mentor's certificate.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub certificate: String,
    /// Whether the file's reader has already refused the line. It then only says who is not missing.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_bad: bool,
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
            &self.region,
            &self.certificate,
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
    /// How many faults an answer names, unless the bad lines are to be skipped.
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

/// Refuses rows that are past a limit.
pub fn check_roster_rows(rows: &[RosterRow]) -> Result<()> {
    Limit::RosterRows.check(rows.len())?;
    if rows.iter().any(|row| row.associations.len().max(row.scope.len()) > MOST_UNIT_CELLS) {
        return Err(MeanderError::invalid("a row has at most 16 cells of units"));
    }
    Limit::RosterText.check(rows.iter().map(RosterRow::weight).sum())
}

const MOST_UNIT_CELLS: usize = 16;

fn cells<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
    from.deserialize_seq(Bounded(|_: &String, count| count > MOST_UNIT_CELLS, PhantomData))
}

/// Reads rows, and keeps none after the first that [`check_roster_rows`] will refuse for its size.
pub fn roster_rows<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<RosterRow>, D::Error> {
    let mut weight = 0;
    let is_too_much = move |row: &RosterRow, count| {
        weight += row.weight();
        count > Limit::RosterRows.most() || weight > Limit::RosterText.most()
    };
    from.deserialize_seq(Bounded(is_too_much, PhantomData))
}

/// Reads a list up to the item that its function calls too much, given that item and the count so far.
struct Bounded<F, T>(F, PhantomData<T>);

impl<'de, F: FnMut(&T, usize) -> bool, T: Deserialize<'de>> Visitor<'de> for Bounded<F, T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Vec<T>, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element()? {
            let is_too_much = self.0(&item, items.len() + 1);
            items.push(item);
            if is_too_much {
                return IgnoredAny.visit_seq(list).map(|_| items);
            }
        }
        Ok(items)
    }
}
