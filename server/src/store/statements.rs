//! The ways in which this folder's files run a statement.

use std::collections::HashMap;

use meander_domain::MeanderError;
use serde::Serialize;
use serde::de::DeserializeOwned;

use serde_json::Map;

use super::{Pending, Tx};
use crate::db::{Rows, Value};
use crate::error::{Error, Result};

impl Tx<'_> {
    pub(super) fn execute(&self, sql: &str, params: &[Value]) -> Result<()> {
        self.transaction.execute(sql, params)
    }

    /// Runs a statement, and says whether it changed any row.
    pub(super) fn changes_a_row(&self, sql: &str, params: &[Value]) -> Result<bool> {
        Ok(!self.rows(&format!("{sql} RETURNING 'changed'"), params)?.values.is_empty())
    }

    pub(super) fn rows(&self, sql: &str, params: &[Value]) -> Result<Rows> {
        self.transaction.query(sql, params)
    }

    /// Queues a query, so that it shares a round trip with the next ones.
    pub(super) fn ask<'t, T>(
        &'t self,
        sql: &str,
        params: &[Value],
        read: impl FnOnce(&Rows) -> Result<T> + 't,
    ) -> Pending<'t, T> {
        self.transaction.ask(sql, params, read)
    }

    pub(super) fn all<T: DeserializeOwned>(&self, sql: &str, params: &[Value]) -> Result<Vec<T>> {
        self.rows(sql, params)?.read()
    }

    pub(super) fn first<T: DeserializeOwned>(
        &self,
        sql: &str,
        params: &[Value],
    ) -> Result<Option<T>> {
        self.rows(sql, params)?.iter().next().map(|row| row.read()).transpose()
    }

    pub(super) fn one<T: DeserializeOwned>(&self, sql: &str, params: &[Value]) -> Result<T> {
        self.first(sql, params)?.ok_or(MeanderError::NotFound.into())
    }

    /// The values of a query with one column.
    pub(super) fn column<T: DeserializeOwned>(
        &self,
        sql: &str,
        params: &[Value],
    ) -> Result<Vec<T>> {
        self.rows(sql, params)?.column()
    }

    /// The value of a query with one row and one column.
    pub(super) fn value<T: DeserializeOwned>(&self, sql: &str, params: &[Value]) -> Result<T> {
        Ok(self.one::<(T,)>(sql, params)?.0)
    }

    /// Inserts structs whose fields are named as the table's columns.
    pub(super) fn insert_all(
        &self,
        table: &str,
        records: impl IntoIterator<Item: Serialize>,
    ) -> Result<()> {
        let rows: Vec<Fields> = records.into_iter().map(fields_of).collect::<Result<_>>()?;
        self.insert_rows(table, rows, |_| String::new())
    }

    pub(super) fn insert(&self, table: &str, record: &impl Serialize) -> Result<()> {
        self.insert_all(table, [record])
    }

    /// As `insert_all`, but a row with the same `id` is updated.
    pub(super) fn save_all(
        &self,
        table: &str,
        records: impl IntoIterator<Item: Serialize>,
    ) -> Result<()> {
        // PostgreSQL lets one statement change a row only once.
        let (mut rows, mut places) = (Vec::<Fields>::new(), HashMap::new());
        for fields in records.into_iter().map(fields_of) {
            let fields = fields?;
            let place = *places.entry(fields.get("id").cloned()).or_insert(rows.len());
            match rows.get_mut(place) {
                Some(earlier) => earlier.extend(fields),
                None => rows.push(fields),
            }
        }
        self.insert_rows(table, rows, |columns| {
            let changing = columns.iter().filter(|column| **column != "id");
            let updates: Vec<_> = changing.map(|it| format!("{it} = excluded.{it}")).collect();
            format!("ON CONFLICT (id) DO UPDATE SET {}", updates.join(", "))
        })
    }

    pub(super) fn save(&self, table: &str, record: &impl Serialize) -> Result<()> {
        self.save_all(table, [record])
    }

    fn insert_rows(
        &self,
        table: &str,
        mut rows: Vec<Fields>,
        on_conflict: fn(&[&str]) -> String,
    ) -> Result<()> {
        for alike in rows.chunk_by_mut(|one, next| one.keys().eq(next.keys())) {
            for chunk in in_chunks(alike) {
                let columns: Vec<&str> = chunk[0].keys().map(String::as_str).collect();
                let (names, tuples) =
                    (columns.join(", "), placeholders(chunk.len(), columns.len(), 1));
                let conflict = on_conflict(&columns);
                let sql = format!("INSERT INTO {table} ({names}) VALUES {tuples} {conflict}");
                let values = chunk.iter_mut().flat_map(Map::values_mut).map(|it| it.take().into());
                self.execute(&sql, &Vec::from_iter(values))?;
            }
        }
        Ok(())
    }
}

type Fields = Map<String, serde_json::Value>;

fn fields_of(record: impl Serialize) -> Result<Fields> {
    match serde_json::to_value(record) {
        Ok(serde_json::Value::Object(fields)) => Ok(fields),
        _ => Err(Error::internal("a row must be a struct")),
    }
}

/// Splits rows among statements. There are only a few sizes, as the database prepares each by itself.
pub(super) fn in_chunks<T>(mut rows: &mut [T]) -> impl Iterator<Item = &mut [T]> {
    std::iter::from_fn(move || {
        let size = [100, 10, 3, 2, 1].into_iter().find(|size| *size <= rows.len())?;
        rows.split_off_mut(..size)
    })
}

/// Such as `($3, $4), ($5, $6)`, for two rows of two columns that begin with parameter 3.
pub(super) fn placeholders(rows: usize, columns: usize, first: usize) -> String {
    let slots: Vec<String> = (first..first + rows * columns).map(|it| format!("${it}")).collect();
    Vec::from_iter(slots.chunks(columns).map(|row| format!("({})", row.join(", ")))).join(", ")
}
