//! The titles that this device has opened. Each goes with its assignment's ciphertext.

use meander_domain::FreeText;
use uuid::Uuid;

use super::Tx;
use super::error::StoreResult;

fn context(assignment: Uuid) -> Vec<u8> {
    format!("title {assignment}").into_bytes()
}

impl Tx<'_> {
    pub fn title(&self, assignment: Uuid) -> StoreResult<Option<FreeText>> {
        let select = "SELECT sealed FROM titles WHERE assignment = ?1";
        self.one(select, [assignment], |row| self.open(&context(assignment), row))
    }

    pub fn put_title(&self, assignment: Uuid, title: &FreeText) -> StoreResult<()> {
        let sealed = self.seal(&context(assignment), title)?;
        self.execute("REPLACE INTO titles VALUES (?1, ?2)", (assignment, sealed)).map(drop)
    }
}
