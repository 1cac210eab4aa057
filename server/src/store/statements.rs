//! The ways in which this folder's files run a statement.

use meander_domain::{MeanderError, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Tx;
use crate::db::{Rows, Value};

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
        self.first(sql, params)?.ok_or(MeanderError::NotFound)
    }

    /// The values of a query with one column.
    pub(super) fn column<T: DeserializeOwned>(
        &self,
        sql: &str,
        params: &[Value],
    ) -> Result<Vec<T>> {
        Ok(self.all::<(T,)>(sql, params)?.into_iter().map(|(value,)| value).collect())
    }

    /// The value of a query with one row and one column.
    pub(super) fn value<T: DeserializeOwned>(&self, sql: &str, params: &[Value]) -> Result<T> {
        Ok(self.one::<(T,)>(sql, params)?.0)
    }

    /// Inserts a struct whose fields are named as the table's columns.
    pub(super) fn insert(&self, table: &'static str, record: &impl Serialize) -> Result<()> {
        self.insert_or(table, record, |_| String::new())
    }

    /// As `insert`, but updates the row with the same `id` if there is one.
    pub(super) fn save(&self, table: &'static str, record: &impl Serialize) -> Result<()> {
        self.insert_or(table, record, |columns| {
            let changing = columns.iter().filter(|column| *column != "id");
            let updates: Vec<_> = changing.map(|it| format!("{it} = excluded.{it}")).collect();
            format!("ON CONFLICT (id) DO UPDATE SET {}", updates.join(", "))
        })
    }

    fn insert_or(
        &self,
        table: &'static str,
        record: &impl Serialize,
        on_conflict: impl FnOnce(&[String]) -> String,
    ) -> Result<()> {
        let Ok(serde_json::Value::Object(fields)) = serde_json::to_value(record) else {
            return Err(MeanderError::internal("a row must be a struct"));
        };
        let (columns, values): (Vec<_>, Vec<_>) =
            fields.into_iter().map(|(column, json)| (column, Value::from(json))).unzip();
        let slots: Vec<_> = (1..=columns.len()).map(|index| format!("${index}")).collect();
        let names = columns.join(", ");
        let slots = slots.join(", ");
        let on_conflict = on_conflict(&columns);
        let sql = format!("INSERT INTO {table} ({names}) VALUES ({slots}) {on_conflict}");
        self.execute(&sql, &values)
    }
}
