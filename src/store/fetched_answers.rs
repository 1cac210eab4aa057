//! The last good answer to each `fetch`. They have the room that the app's records leave.

use std::collections::HashMap;

use meander_domain::crypto::Bytes;
use meander_domain::{Limit, Timestamp};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Tx;
use super::error::StoreResult;

#[derive(Clone, Serialize, Deserialize)]
pub struct FetchedHead {
    pub organization_id: Uuid,
    pub status: u16,
    pub headers: HashMap<String, String>,
    /// When the service last gave it, or said that it was unchanged.
    pub fetched_at: Timestamp,
}

fn context(part: &str, name: &[u8]) -> Vec<u8> {
    [b"fetched ", part.as_bytes(), name].concat()
}

impl Tx<'_> {
    pub fn fetched(&self, name: &[u8]) -> StoreResult<Option<(FetchedHead, Bytes)>> {
        let select = "SELECT sealed_head FROM fetched_answers WHERE name = ?1";
        let head = self.one(select, [name], |row| self.open(&context("head", name), row))?;
        let select = "SELECT sealed_body FROM fetched_answers WHERE name = ?1";
        Ok(head.zip(self.one(select, [name], |row| self.open_bytes(&context("body", name), row))?))
    }

    pub fn keep_fetched(&self, name: &[u8], head: &FetchedHead, body: &[u8]) -> StoreResult<()> {
        self.forget_fetched(name)?;
        let sealed_head = self.seal(&context("head", name), head)?;
        let sealed_body = self.cipher.seal(&context("body", name), body)?;
        let bytes = sealed_head.len() + sealed_body.len();
        let taken = self.record_bytes()? + bytes;
        // One that cannot fit pushes out no other.
        if taken <= Limit::Records.most() {
            self.evict_fetched(taken)?;
            let insert = "INSERT INTO fetched_answers VALUES (NULL, ?1, ?2, ?3, ?4)";
            self.execute(insert, (name, bytes as u32, sealed_head, sealed_body))?;
        }
        Ok(())
    }

    pub fn forget_fetched(&self, name: &[u8]) -> StoreResult<()> {
        self.execute("DELETE FROM fetched_answers WHERE name = ?1", [name]).map(drop)
    }

    pub(super) fn forget_fetched_of(&self, organization: Uuid) -> StoreResult<()> {
        let owners = self.all("SELECT sealed_head, name FROM fetched_answers", [], |row| {
            let name: Vec<u8> = row.get(1)?;
            Ok((self.open::<FetchedHead>(&context("head", &name), row)?.organization_id, name))
        })?;
        for (_, name) in owners.iter().filter(|(owner, _)| *owner == organization) {
            self.forget_fetched(name)?;
        }
        Ok(())
    }

    pub fn fetched_bytes(&self) -> StoreResult<usize> {
        let select = "SELECT COALESCE(SUM(bytes), 0) FROM fetched_answers";
        Ok(self.one(select, [], |row| row.get::<_, u32>(0))?.unwrap_or_default() as usize)
    }

    /// Deletes the oldest until the rest fit beside the bytes that are `taken`.
    pub(super) fn evict_fetched(&self, taken: usize) -> StoreResult<()> {
        let delete = "DELETE FROM fetched_answers
                      WHERE position = (SELECT MIN(position) FROM fetched_answers) RETURNING bytes";
        let mut excess = (taken + self.fetched_bytes()?).saturating_sub(Limit::Records.most());
        while excess > 0
            && let Some(freed) = self.one(delete, [], |row| row.get::<_, u32>(0))?
        {
            excess = excess.saturating_sub(freed as usize);
        }
        Ok(())
    }
}
