use std::cell::Cell;

use meander_domain::Result;

use super::{Connection, Mode, Rows, Value};

/// Rolls back when dropped, unless committed.
pub struct Transaction {
    connection: Box<dyn Connection>,
    is_open: Cell<bool>,
}

impl Transaction {
    pub(super) fn begin(connection: Box<dyn Connection>, mode: Mode) -> Result<Self> {
        let transaction = Self { connection, is_open: Cell::new(true) };
        transaction.connection.begin(mode)?;
        Ok(transaction)
    }

    pub fn is_open(&self) -> bool {
        self.is_open.get()
    }

    pub fn commit(&self) -> Result<()> {
        self.batch("COMMIT")?;
        self.is_open.set(false);
        Ok(())
    }

    pub fn roll_back(&self) {
        if self.is_open.replace(false) {
            // It fails only if the database has already rolled back.
            self.batch("ROLLBACK").ok();
        }
    }

    /// Runs several statements that take no parameters.
    pub fn batch(&self, sql: &str) -> Result<()> {
        self.connection.batch(sql)
    }

    pub fn execute(&self, sql: &str, params: &[Value]) -> Result<u64> {
        self.connection.execute(sql, params)
    }

    pub fn query(&self, sql: &str, params: &[Value]) -> Result<Rows> {
        self.connection.query(sql, params)
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        self.roll_back();
    }
}
