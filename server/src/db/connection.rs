//! What each database must be able to do.

use std::sync::{Arc, OnceLock};

use super::value::{Rows, Value};
use crate::error::Result;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Read,
    Write,
    /// A write with no other beside it, on any instance.
    Exclusive,
    /// For `used_proofs`, which every request writes. It waits for no other write, and is not synced to disk.
    NonDurable,
}

pub type Answer = Arc<OnceLock<Rows>>;

pub trait Connection: Send {
    fn begin(&self, mode: Mode) -> Result<()>;
    fn batch(&self, sql: &str) -> Result<()>;
    /// It may be held back to go with the next query or batch, which then reports its failure.
    fn execute(&self, sql: &str, params: &[Value]) -> Result<()>;
    fn query(&self, sql: &str, params: &[Value]) -> Result<Rows>;
    fn roll_back(&self) -> Result<()>;

    /// A query that may be held back too. Its rows are there after the next `flush`.
    fn ask(&self, sql: &str, params: &[Value]) -> Result<Answer> {
        Ok(Arc::new(self.query(sql, params)?.into()))
    }

    fn flush(&self) -> Result<()> {
        Ok(())
    }

    /// Ends a transaction that has only read, so that nothing needs to wait for the outcome.
    fn end_read(&self) -> Result<()> {
        self.batch("COMMIT")
    }

    fn is_postgres(&self) -> bool {
        false
    }
}
