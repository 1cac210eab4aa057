//! A transaction on either database.

use std::cell::Cell;

use super::connection::{Connection, Mode};
use super::{Rows, Value};
use crate::error::{Error, Result};

/// Rolls back when dropped, unless committed.
pub struct Transaction {
    connection: Box<dyn Connection>,
    pub mode: Mode,
    is_open: Cell<bool>,
    /// PostgreSQL would answer a later `COMMIT` by rolling back, with no error.
    has_failed: Cell<bool>,
}

impl Transaction {
    pub(super) fn begin(connection: Box<dyn Connection>, mode: Mode) -> Result<Self> {
        let transaction =
            Self { connection, mode, is_open: Cell::new(true), has_failed: Cell::default() };
        transaction.connection.begin(mode)?;
        Ok(transaction)
    }

    pub fn is_open(&self) -> bool {
        self.is_open.get()
    }

    pub fn is_postgres(&self) -> bool {
        self.connection.is_postgres()
    }

    pub fn commit(&self) -> Result<()> {
        if self.has_failed.get() {
            return Err(Error::storage("a statement of the transaction failed"));
        }
        if self.mode == Mode::Read { self.connection.end_read() } else { self.batch("COMMIT") }?;
        self.is_open.set(false);
        Ok(())
    }

    pub fn roll_back(&self) {
        if self.is_open.replace(false) {
            // It fails only if the database has already rolled back.
            self.connection.roll_back().ok();
        }
    }

    /// Runs several statements that take no parameters.
    pub fn batch(&self, sql: &str) -> Result<()> {
        self.noted(self.connection.batch(sql))
    }

    pub fn execute(&self, sql: &str, params: &[Value]) -> Result<()> {
        self.noted(self.connection.execute(sql, params))
    }

    pub fn query(&self, sql: &str, params: &[Value]) -> Result<Rows> {
        self.noted(self.connection.query(sql, params))
    }

    /// Queues a query. All that are queued travel in one round trip, when the first is needed.
    pub fn ask<'a, T>(
        &'a self,
        sql: &str,
        params: &[Value],
        read: impl FnOnce(&Rows) -> Result<T> + 'a,
    ) -> Pending<'a, T> {
        let answer = self.noted(self.connection.ask(sql, params));
        Pending(Box::new(move || {
            let answer = answer?;
            if answer.get().is_none() {
                self.noted(self.connection.flush())?;
            }
            read(answer.get().ok_or_else(|| Error::storage("an earlier statement failed"))?)
        }))
    }

    /// Takes PostgreSQL's advisory locks of these names, in this order, until the transaction ends.
    /// SQLite needs none, as it has one writer.
    pub fn lock(&self, names: Vec<String>) -> Result<()> {
        let sql = "SELECT pg_advisory_xact_lock(hashtextextended(name, 0)) FROM unnest($1::TEXT[]) AS name";
        self.in_postgres(sql, &[Value::List(names)])
    }

    /// As `lock`, but it never waits. Returns whether it got them all.
    pub fn try_lock(&self, names: Vec<String>) -> Result<bool> {
        let sql = "SELECT pg_try_advisory_xact_lock(hashtextextended(name, 0)) FROM unnest($1::TEXT[]) AS name";
        Ok(!self.is_postgres()
            || !self.query(sql, &[Value::List(names)])?.column()?.contains(&false))
    }

    /// Runs a statement that SQLite has no use for.
    pub fn in_postgres(&self, sql: &str, params: &[Value]) -> Result<()> {
        if self.is_postgres() { self.execute(sql, params) } else { Ok(()) }
    }

    fn noted<T>(&self, outcome: Result<T>) -> Result<T> {
        outcome.inspect_err(|_| self.has_failed.set(true))
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        self.roll_back();
    }
}

/// The result of a query that may not have been sent yet.
pub struct Pending<'a, T>(Box<dyn FnOnce() -> Result<T> + 'a>);

impl<T> Pending<'_, T> {
    pub fn get(self) -> Result<T> {
        self.0()
    }
}
