//! The titles that this device has opened. Each goes with its assignment's ciphertext.

use meander_domain::{FreeText, Result};
use uuid::Uuid;

use super::Tx;

fn context(assignment: Uuid) -> Vec<u8> {
    format!("title {assignment}").into_bytes()
}

impl Tx<'_> {
    pub fn title(&self, assignment: Uuid) -> Result<Option<FreeText>> {
        let select = "SELECT sealed FROM titles WHERE assignment = ?1";
        self.one(select, [assignment], |row| self.open(&context(assignment), row))
    }

    pub fn put_title(&self, assignment: Uuid, title: &FreeText) -> Result<()> {
        let sealed = self.seal(&context(assignment), title)?;
        self.execute("REPLACE INTO titles VALUES (?1, ?2)", (assignment, sealed)).map(drop)
    }
}
