//! A transaction, and the few ways to query in one.

use std::cell::{Cell, RefCell};

use meander_domain::{MeanderError, Result, Timestamp};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Connection, Mode, Rows, Value};
use crate::app::App;
use crate::store::changes::Change;

/// Rolls back when dropped, unless committed.
pub struct Tx {
    pub app: App,
    /// Read once the transaction has its turn.
    pub now: Timestamp,
    /// What devices must be told of this transaction.
    pub change: RefCell<Option<Change>>,
    /// Whether it has queued work for the background jobs.
    pub wakes_jobs: Cell<bool>,
    connection: Box<dyn Connection>,
    is_open: Cell<bool>,
}

impl Tx {
    pub(super) fn begin(app: App, connection: Box<dyn Connection>, mode: Mode) -> Result<Self> {
        let mut tx = Self {
            app,
            now: Timestamp::default(),
            change: RefCell::default(),
            wakes_jobs: Cell::default(),
            connection,
            is_open: Cell::new(true),
        };
        tx.connection.batch(tx.connection.begin(mode))?;
        tx.now = tx.app.now();
        Ok(tx)
    }

    pub(super) fn commit(&self) -> Result<()> {
        if !self.is_open.get() {
            return Ok(());
        }
        let change = self.change.take();
        change.iter().try_for_each(|change| change.record(self))?;
        self.connection.batch("COMMIT")?;
        self.is_open.set(false);
        if change.is_some() {
            self.app.feed.hurry();
        }
        if self.wakes_jobs.get() {
            self.app.work.notify_one();
        }
        Ok(())
    }

    /// Undoes everything, though the work goes on to succeed. Nothing may be run after it.
    pub fn discard(&self) {
        if self.is_open.replace(false) {
            // It fails only if the database has already rolled back.
            self.connection.batch("ROLLBACK").ok();
        }
    }

    pub(super) fn connection(&self) -> &dyn Connection {
        &*self.connection
    }

    /// Runs a statement, and counts the rows that it changed.
    pub fn execute(&self, sql: &str, params: &[Value]) -> Result<u64> {
        self.connection.execute(sql, params)
    }

    pub fn rows(&self, sql: &str, params: &[Value]) -> Result<Rows> {
        self.connection.query(sql, params)
    }

    pub fn all<T: DeserializeOwned>(&self, sql: &str, params: &[Value]) -> Result<Vec<T>> {
        self.rows(sql, params)?.read()
    }

    pub fn first<T: DeserializeOwned>(&self, sql: &str, params: &[Value]) -> Result<Option<T>> {
        self.rows(sql, params)?.iter().next().map(|row| row.read()).transpose()
    }

    pub fn one<T: DeserializeOwned>(&self, sql: &str, params: &[Value]) -> Result<T> {
        self.first(sql, params)?.ok_or(MeanderError::NotFound)
    }

    /// Inserts a struct whose fields are named as the table's columns.
    pub fn insert(&self, table: &'static str, record: &impl Serialize) -> Result<()> {
        self.insert_or(table, record, |_| String::new())
    }

    /// As [`Tx::insert`], but updates the row with the same `id` if there is one.
    pub fn save(&self, table: &'static str, record: &impl Serialize) -> Result<()> {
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
        let (names, slots, on_conflict) =
            (columns.join(", "), slots.join(", "), on_conflict(&columns));
        let sql = format!("INSERT INTO {table} ({names}) VALUES ({slots}) {on_conflict}");
        self.execute(&sql, &values).map(drop)
    }
}

impl Drop for Tx {
    fn drop(&mut self) {
        self.discard();
    }
}
