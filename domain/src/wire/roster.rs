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
    from.deserialize_seq(AtMost(
        16,
        MeanderError::invalid("a row has at most 16 cells of units"),
        PhantomData,
    ))
}

/// Reads rows, and stops at the first past the limit.
pub fn roster_rows<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<RosterRow>, D::Error> {
    from.deserialize_seq(AtMost(Limit::RosterRows.most(), Limit::RosterRows.into(), PhantomData))
}

struct AtMost<T>(usize, MeanderError, PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for AtMost<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Vec<T>, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element()? {
            if items.len() == self.0 {
                return Err(A::Error::custom(self.1));
            }
            items.push(item);
        }
        Ok(items)
    }
}
