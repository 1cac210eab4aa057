//! Keeps apart the writes that must not go side by side.

use std::fmt::Display;

use meander_domain::{Result, crypto};
use uuid::Uuid;

use super::{Tx, wall};
use crate::db::{Mode, Value};

impl Tx<'_> {
    pub(super) fn is_alone(&self) -> bool {
        self.mode == Mode::Alone
    }

    /// Waits until no other write has `subject`, and keeps it to the end. Returns whether it was new.
    ///
    /// Turns are taken in one order, so that two writes do not wait for each other: a job's or a
    /// source's, an organisation's, the actor's, and then other people's.
    pub fn take_turn(&self, subject: impl Display) -> Result<bool> {
        if self.mode != Mode::Write {
            return Ok(false);
        }
        let key = i64::from_be_bytes(crypto::sha256(subject.to_string()).as_chunks().0[0]);
        let is_new = self.turns.borrow_mut().insert(key);
        if is_new {
            self.transaction.lock(key)?;
        }
        Ok(is_new)
    }

    /// Reads a row that says whose it is, as it stands once the transaction has that person's turn.
    pub(super) fn with_owners_turn<T>(
        &self,
        read: impl Fn() -> Result<Option<T>>,
        owner: fn(&T) -> Uuid,
    ) -> Result<Option<T>> {
        match read()? {
            Some(row) if self.take_turn(owner(&row))? => read(),
            settled => Ok(settled),
        }
    }

    /// Runs a statement that takes the next of some numbers. They must rise as writes commit, or a
    /// reader who pages by them would miss one.
    pub(super) fn execute_in_order(&self, sql: &str, params: &[Value]) -> Result<()> {
        if self.is_alone() {
            return self.execute(sql, params);
        }
        self.in_order.borrow_mut().push((sql.to_owned(), params.to_vec()));
        Ok(())
    }

    /// The ordered statements go to the database together with the commit, so that the one turn
    /// which all writes share is never held across the link.
    pub(super) fn commit(&self) -> Result<()> {
        let in_order = self.in_order.take();
        if !in_order.is_empty() {
            wall::lift(self)?;
            self.take_turn("commit")?;
        }
        for (sql, params) in in_order {
            self.execute(&sql, &params)?;
        }
        self.transaction.commit()
    }
}
