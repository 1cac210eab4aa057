use std::cell::Cell;

use meander_domain::{MeanderError, Result};

use super::{Connection, Mode, Rows, Value};

/// Rolls back when dropped, unless committed.
pub struct Transaction {
    connection: Box<dyn Connection>,
    is_open: Cell<bool>,
    /// PostgreSQL would answer a later `COMMIT` by rolling back, with no error.
    has_failed: Cell<bool>,
}

impl Transaction {
    pub(super) fn begin(connection: Box<dyn Connection>, mode: Mode) -> Result<Self> {
        let transaction =
            Self { connection, is_open: Cell::new(true), has_failed: Cell::default() };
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
            return Err(MeanderError::storage("a statement of the transaction failed"));
        }
        self.batch("COMMIT")?;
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

    /// Holds `key` to the transaction's end. What is read after it has all that its last holder wrote.
    pub fn lock(&self, key: i64) -> Result<()> {
        self.in_postgres("SELECT pg_advisory_xact_lock($1)", &[Value::Integer(key)])
    }

    /// Gives a setting a value until the transaction's end, for row-level security to go by.
    pub fn set(&self, name: &str, value: &str) -> Result<()> {
        self.in_postgres("SELECT set_config($1, $2, true)", &[Value::of(name), Value::of(value)])
    }

    fn in_postgres(&self, sql: &str, params: &[Value]) -> Result<()> {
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
