//! A sorted map in sealed blocks. SQLite cannot sort what is sealed, and an index in the clear would
//! give names away.
//!
//! A block is its height, and then items: two lengths, a key and a value. Above the leaves an item
//! stands for a block, with that one's last key, its id and how many entries lie under it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::iter::Peekable;

use meander_domain::MeanderError;
use serde::{Deserialize, Serialize};

use super::blocks::{Block, Blocks};
use super::error::StoreResult;

/// A block is cut to this size once it has twice that, so that there is room to grow.
const BLOCK: usize = 8 * 1024;

/// A key and its value. An empty value removes the key.
pub type Entry = (Vec<u8>, Vec<u8>);
type Changes<'a> = Peekable<&'a mut dyn Iterator<Item = Entry>>;

/// The id of the top block, unless the map is empty.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Tree(Option<i64>);

#[derive(Clone, Copy)]
struct Item<'a> {
    key: &'a [u8],
    value: &'a [u8],
    /// Where the next begins.
    end: usize,
}

impl<'a> Item<'a> {
    fn at(block: &'a [u8], start: usize) -> Option<Self> {
        let (&[a, b, c, d, e, f], rest) = block.get(start..)?.split_first_chunk()?;
        let (key, rest) = rest.split_at_checked(u16::from_be_bytes([a, b]).into())?;
        let value = rest.get(..u32::from_be_bytes([c, d, e, f]) as usize)?;
        Some(Self { key, value, end: start + 6 + key.len() + value.len() })
    }

    /// The block that it stands for, if any, and how many entries it is.
    fn child(self, height: u8) -> (Option<i64>, u32) {
        match self.value.first_chunk().zip(self.value.last_chunk()).filter(|_| height > 0) {
            Some((id, count)) => (Some(i64::from_be_bytes(*id)), u32::from_be_bytes(*count)),
            None => (None, 1),
        }
    }
}

impl Tree {
    /// Applies changes, which come in order of key. Only the blocks that they touch are rewritten.
    pub fn change(
        self,
        blocks: Blocks,
        changes: &mut dyn Iterator<Item = Entry>,
    ) -> StoreResult<Self> {
        let mut writer = Writer::new(blocks)?;
        let mut changes = changes.peekable();
        if changes.peek().is_none() {
            return Ok(self);
        }
        if let Some(top) = self.0 {
            writer.rewrite(top, &mut changes, true)?;
        }
        writer.put_all(&mut changes, None)?;
        writer.finish()
    }

    /// Keeps changes, in order of key, for [`Tree::merge`]. Removals are kept too.
    pub fn run(blocks: Blocks, changes: &mut dyn Iterator<Item = Entry>) -> StoreResult<Self> {
        let mut writer = Writer::new(blocks)?;
        for (key, value) in changes {
            writer.push(0, &key, &value)?;
        }
        writer.finish()
    }

    /// Merges sorted `runs` into one tree, and deletes all older blocks. No run is loaded whole.
    ///
    /// `keep` sees each key with the number of its run, in order of key, and for equal keys the later
    /// run first. Of those only the first can be kept.
    pub fn merge(
        blocks: Blocks,
        runs: &[Self],
        keep: &mut dyn FnMut(&[u8], usize) -> bool,
    ) -> StoreResult<Self> {
        let mut writer = Writer::new(blocks)?;
        let last_old = writer.last_id;
        let (mut cursors, mut heads) = (Vec::new(), BinaryHeap::new());
        for (number, run) in runs.iter().enumerate() {
            // Deleting a run as it is read lets the new blocks take its room in the file.
            let mut cursor = Cursor::new(*run, blocks, Blocks::take)?;
            heads.extend(cursor.peek()?.map(|key| (Reverse(key.to_vec()), number)));
            cursors.push(cursor);
        }
        let mut previous = Vec::new();
        while let Some(mut head) = heads.peek_mut() {
            let (Reverse(key), run) = &mut *head;
            let cursor = &mut cursors[*run];
            let value = cursor.next(END)?.map(|(_, value)| value).unwrap_or_default();
            if keep(key, *run) && *key != previous && !value.is_empty() {
                writer.push(0, key, value)?;
            }
            std::mem::swap(key, &mut previous);
            match cursor.peek()? {
                Some(next) => next.clone_into(key),
                None => drop(PeekMut::pop(head)),
            }
        }
        let merged = writer.finish()?;
        blocks.delete(0, last_old)?;
        Ok(merged)
    }

    pub fn cursor(self, blocks: Blocks) -> StoreResult<Cursor> {
        Cursor::new(self, blocks, Blocks::read)
    }
}

/// After every key.
const END: &[u8] = &[u8::MAX; 64];

type OpenBlock<'a> = fn(Blocks<'a>, i64) -> StoreResult<Block>;

/// A place in a tree. It only moves forward.
pub struct Cursor<'a> {
    blocks: Blocks<'a>,
    open: OpenBlock<'a>,
    /// The blocks from the top down, each with where its next item begins.
    path: Vec<(Block, usize)>,
}

impl<'a> Cursor<'a> {
    fn new(Tree(top): Tree, blocks: Blocks<'a>, open: OpenBlock<'a>) -> StoreResult<Self> {
        let top = top.map(|id| open(blocks, id)).transpose()?;
        Ok(Self { blocks, open, path: Vec::from_iter(top.map(|block| (block, 1))) })
    }

    /// Passes at `most` so many entries whose keys are below `bound`, and counts them. A block that
    /// is passed whole is not opened.
    pub fn skip(&mut self, bound: &[u8], most: u32) -> StoreResult<u32> {
        let mut skipped = 0;
        while let Some((block, start)) = self.path.last_mut() {
            let Some(item) = Item::at(block, *start) else {
                self.path.pop();
                continue;
            };
            match item.child(block[0]) {
                (_, count) if count <= most - skipped && item.key < bound => {
                    skipped += count;
                    *start = item.end;
                }
                (Some(id), _) => {
                    *start = item.end;
                    self.path.push(((self.open)(self.blocks, id)?, 1));
                }
                (None, _) => break,
            }
        }
        Ok(skipped)
    }

    /// The next key and its value, if that key is below `bound`.
    pub fn next(&mut self, bound: &[u8]) -> StoreResult<Option<(&[u8], &[u8])>> {
        self.skip(bound, 0)?;
        let Some((leaf, start)) = self.path.last_mut() else { return Ok(None) };
        Ok(Item::at(leaf, *start).filter(|item| item.key < bound).map(|item| {
            *start = item.end;
            (item.key, item.value)
        }))
    }

    /// Moves to the first key that begins with `prefix`, if there is one, and gives it with its value.
    pub fn seek(&mut self, prefix: &[u8]) -> StoreResult<Option<(&[u8], &[u8])>> {
        self.skip(prefix, u32::MAX)?;
        Ok(self.next(END)?.filter(|(key, _)| key.starts_with(prefix)))
    }

    fn peek(&mut self) -> StoreResult<Option<&[u8]>> {
        self.skip(END, 0)?;
        Ok(self.path.last().and_then(|(leaf, start)| Item::at(leaf, *start)).map(|item| item.key))
    }
}

/// Writes a tree from left to right.
struct Writer<'a> {
    blocks: Blocks<'a>,
    /// For each height, the items that are in no block yet.
    levels: Vec<Vec<u8>>,
    last_id: i64,
}

impl<'a> Writer<'a> {
    fn new(blocks: Blocks<'a>) -> StoreResult<Self> {
        Ok(Self { blocks, levels: Vec::new(), last_id: blocks.last_id()? })
    }

    /// Writes a block anew with the changes that fall in it. The last of its height takes all the rest.
    fn rewrite(&mut self, id: i64, changes: &mut Changes, is_last: bool) -> StoreResult<()> {
        let block = self.blocks.take(id)?;
        let (height, mut start) = (block[0], 1);
        while let Some(item) = Item::at(&block, start) {
            start = item.end;
            let is_last = is_last && start == block.len();
            let is_hit = changes.peek().is_some_and(|(key, _)| is_last || &key[..] <= item.key);
            match item.child(height).0 {
                Some(child) if is_hit => self.rewrite(child, changes, is_last)?,
                Some(_) => {
                    for lower in 0..height {
                        self.cut(lower, usize::MAX)?;
                    }
                    self.push(height, item.key, item.value)?;
                }
                None => {
                    self.put_all(changes, Some(item.key))?;
                    match changes.next_if(|(key, _)| key == item.key) {
                        Some((_, value)) if value.is_empty() => {}
                        Some((key, value)) => self.push(0, &key, &value)?,
                        None => self.push(0, item.key, item.value)?,
                    }
                }
            }
        }
        Ok(())
    }

    fn put_all(&mut self, changes: &mut Changes, bound: Option<&[u8]>) -> StoreResult<()> {
        while let Some((key, value)) =
            changes.next_if(|(key, _)| bound.is_none_or(|it| &key[..] < it))
        {
            if !value.is_empty() {
                self.push(0, &key, &value)?;
            }
        }
        Ok(())
    }

    fn push(&mut self, height: u8, key: &[u8], value: &[u8]) -> StoreResult<()> {
        if self.levels.len() <= usize::from(height) {
            self.levels.resize(usize::from(height) + 1, Vec::new());
        }
        let level = &mut self.levels[usize::from(height)];
        level.extend_from_slice(
            &u16::try_from(key.len()).map_err(MeanderError::internal)?.to_be_bytes(),
        );
        level.extend_from_slice(
            &u32::try_from(value.len()).map_err(MeanderError::internal)?.to_be_bytes(),
        );
        level.extend_from_slice(key);
        level.extend_from_slice(value);
        if level.len() >= 2 * BLOCK { self.cut(height, BLOCK) } else { Ok(()) }
    }

    /// Makes a block of the first items of a height, up to the one that passes `size`.
    fn cut(&mut self, height: u8, size: usize) -> StoreResult<()> {
        let Some(level) = self.levels.get_mut(usize::from(height)).filter(|it| !it.is_empty())
        else {
            return Ok(());
        };
        let (mut end, mut count, mut last_key) = (0, 0, &[][..]);
        while let Some(item) = Item::at(level, end).filter(|_| end < size) {
            (end, last_key) = (item.end, item.key);
            count += item.child(height).1;
        }
        let (last_key, block) = (last_key.to_vec(), [&[height], &level[..end]].concat());
        level.drain(..end);
        self.last_id += 1;
        self.blocks.add(self.last_id, &block)?;
        let child = [&self.last_id.to_be_bytes()[..], &count.to_be_bytes()].concat();
        self.push(height + 1, &last_key, &child)
    }

    fn finish(mut self) -> StoreResult<Tree> {
        let mut height = 0;
        while let Some((level, above)) =
            self.levels.get(usize::from(height)..).and_then(<[_]>::split_first)
        {
            if let Some(only) =
                Item::at(level, 0).filter(|it| it.end == level.len() && above.is_empty())
                && let (top @ Some(_), _) = only.child(height)
            {
                return Ok(Tree(top));
            }
            self.cut(height, usize::MAX)?;
            height += 1;
        }
        Ok(Tree(None))
    }
}

#[cfg(test)]
mod tests;
