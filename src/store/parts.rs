//! The ciphertexts of assignments, in the parts that they travel in.

use uuid::Uuid;

use super::Tx;
use super::error::StoreResult;

impl Tx<'_> {
    pub fn add_part(&mut self, assignment: Uuid, number: u32, bytes: &[u8]) -> StoreResult<()> {
        self.execute("REPLACE INTO parts VALUES (?1, ?2, ?3)", (assignment, number, bytes))
            .map(drop)
    }

    pub fn part(&self, assignment: Uuid, number: u32) -> StoreResult<Option<Vec<u8>>> {
        self.one(
            "SELECT bytes FROM parts WHERE assignment = ?1 AND number = ?2",
            (assignment, number),
            |row| row.get(0),
        )
    }

    /// How many parts are here. They are always the first ones.
    pub fn count_parts(&self, assignment: Uuid) -> StoreResult<u32> {
        let count =
            self.one("SELECT COUNT(*) FROM parts WHERE assignment = ?1", [assignment], |row| {
                row.get(0)
            })?;
        Ok(count.unwrap_or_default())
    }

    pub fn ciphertext(&self, assignment: Uuid) -> StoreResult<Vec<u8>> {
        let select = "SELECT bytes FROM parts WHERE assignment = ?1 ORDER BY number";
        Ok(self.all(select, [assignment], |row| row.get::<_, Vec<u8>>(0))?.concat())
    }

    pub fn drop_parts(&mut self, assignment: Uuid) -> StoreResult<()> {
        self.execute("DELETE FROM titles WHERE assignment = ?1", [assignment])?;
        self.execute("DELETE FROM parts WHERE assignment = ?1", [assignment]).map(drop)
    }
}
