//! The sealed rows that a tree is made of.

use std::sync::Arc;

use meander_domain::crypto::Bytes;

use super::error::StoreResult;
use super::{StoreError, Tx};

pub type Block = Arc<Bytes>;

/// Enough for the paths to both ends of a list, to the person's own place in it, and to one page.
const MOST_KEPT: usize = 16;

/// The blocks that were read last, oldest first. The next page of a list reads mostly the same ones.
#[derive(Default)]
pub struct RecentBlocks(Vec<((&'static str, i64), Block)>);

/// The table that a tree's blocks are in.
#[derive(Clone, Copy)]
pub struct Blocks<'a> {
    pub tx: &'a Tx<'a>,
    pub table: &'static str,
    /// Each block is bound to this and to its id.
    pub label: &'static [u8],
}

impl Blocks<'_> {
    pub fn read(self, id: i64) -> StoreResult<Block> {
        let RecentBlocks(recent) = &mut *self.tx.memo.recent_blocks.borrow_mut();
        let block = match recent.iter().position(|(place, _)| *place == (self.table, id)) {
            Some(at) => recent.remove(at).1,
            None => self.unseal(id)?,
        };
        if recent.len() == MOST_KEPT {
            recent.remove(0);
        }
        recent.push(((self.table, id), block.clone()));
        Ok(block)
    }

    /// Reads a block, and deletes it.
    pub fn take(self, id: i64) -> StoreResult<Block> {
        let block = self.unseal(id)?;
        self.delete(id, id).map(|()| block)
    }

    pub fn add(self, id: i64, block: &[u8]) -> StoreResult<()> {
        let sealed = self.tx.cipher.seal(&self.context(id), block)?;
        self.tx
            .execute(&format!("INSERT INTO {} VALUES (?1, ?2)", self.table), (id, sealed))
            .map(drop)
    }

    pub fn delete(self, first: i64, last: i64) -> StoreResult<()> {
        self.tx.memo.recent_blocks.take();
        let delete = format!("DELETE FROM {} WHERE id BETWEEN ?1 AND ?2", self.table);
        self.tx.execute(&delete, [first, last]).map(drop)
    }

    pub fn last_id(self) -> StoreResult<i64> {
        let select = format!("SELECT MAX(id) FROM {}", self.table);
        Ok(self.tx.one(&select, [], |row| row.get(0))?.flatten().unwrap_or(0))
    }

    fn unseal(self, id: i64) -> StoreResult<Block> {
        let select = format!("SELECT sealed FROM {} WHERE id = ?1", self.table);
        let block = self.tx.one(&select, [id], |row| self.tx.open_bytes(&self.context(id), row))?;
        block.map(Arc::new).ok_or(StoreError::Damaged)
    }

    fn context(self, id: i64) -> Vec<u8> {
        [self.label, &id.to_be_bytes()].concat()
    }
}
