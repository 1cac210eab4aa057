//! Keeps the members that the server has sent in a [`Tree`].
//!
//! The person's own rows are left out, as readers take those from the account, with any unsent edits.

use std::collections::BTreeMap;

use meander_domain::wire::Page;
use meander_domain::{Account, RosterEntry};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::blocks::Blocks;
use super::cache::Cached;
use super::error::{StoreError, StoreResult};
use super::member_entries::{self, BY_MEMBERSHIP, membership_in, membership_key};
use super::tree::{Cursor, Tree};
use super::{Singleton, Tx};

#[derive(Default, Serialize, Deserialize)]
pub struct Listings {
    shown: Tree,
    /// One for each page of a reload. Its pages come in no order, and each would rewrite all the tree.
    runs: Vec<Tree>,
    /// The runs' blocks are those after this one.
    last_block_before_runs: i64,
}

impl Singleton for Listings {
    const NAME: &str = "listings";
}

/// Formats 1 and 2 kept each member as a row of the cache.
#[derive(Serialize, Deserialize)]
struct FormerRow(RosterEntry);

impl Cached for FormerRow {
    const KIND: u8 = 3;
    fn id(&self) -> Uuid {
        self.0.id
    }
}

/// What some members do to the tree.
struct Changes {
    me: Option<Uuid>,
    entries: BTreeMap<Vec<u8>, Vec<u8>>,
}

impl Changes {
    fn add(&mut self, entry: &RosterEntry) -> StoreResult<()> {
        if Some(entry.member.id) != self.me {
            for (key, value) in member_entries::entries(entry)? {
                self.entries.insert(key, value);
            }
        }
        Ok(())
    }

    fn remove(&mut self, entry: &RosterEntry) -> StoreResult<()> {
        for (key, _) in member_entries::entries(entry)? {
            self.entries.insert(key, Vec::new());
        }
        Ok(())
    }
}

impl Tx<'_> {
    pub(super) fn listed(&self) -> StoreResult<Cursor<'_>> {
        self.listings()?.shown.cursor(self.member_blocks())
    }

    fn member_blocks(&self) -> Blocks<'_> {
        Blocks { tx: self, table: "blocks", label: b"block" }
    }

    /// Stores a page's members. Those of a reload are shown when it ends.
    ///
    /// Returns those who have left the view, as their organisations and user ids.
    pub(super) fn store_members(
        &self,
        page: &Page,
        is_reload: bool,
    ) -> StoreResult<Vec<(Uuid, Uuid)>> {
        let mut out_of_view = Vec::new();
        if !is_reload && page.members.is_empty() && page.removed.is_empty() {
            return Ok(out_of_view);
        }
        let mut listings = self.listings()?;
        if page.reload.is_some() {
            self.begin_reload(&mut listings)?;
        }
        let earlier = if is_reload { &listings.runs[..] } else { &[listings.shown] };
        let mut changes = self.changes()?;
        for entry in &page.members {
            // In a reload, the merge drops what is out of date.
            if !is_reload && let Some(old) = self.find_member_in(earlier, entry.id)? {
                changes.remove(&old)?;
            }
            changes.add(entry)?;
        }
        // A page never both sends and removes a member.
        for id in &page.removed {
            if let Some(old) = self.find_member_in(earlier, *id)? {
                out_of_view.push((old.organization_id, old.member.id));
                changes.remove(&old)?;
            }
        }
        let changes = &mut changes.entries.into_iter();
        if is_reload {
            listings.runs.push(Tree::run(self.member_blocks(), changes)?);
            if !page.has_more {
                listings.shown = self.merge(&std::mem::take(&mut listings.runs))?;
            }
        } else {
            listings.shown = listings.shown.change(self.member_blocks(), changes)?;
        }
        self.put(&listings).map(|()| out_of_view)
    }

    /// Deletes what an unfinished reload had stored, as the person may no longer see it.
    fn begin_reload(&self, listings: &mut Listings) -> StoreResult<()> {
        if !std::mem::take(&mut listings.runs).is_empty() {
            self.member_blocks().delete(listings.last_block_before_runs + 1, i64::MAX)?;
        }
        listings.last_block_before_runs = self.member_blocks().last_id()?;
        Ok(())
    }

    /// The member as the last of `trees` that mentions them has it.
    fn find_member_in(&self, trees: &[Tree], membership: Uuid) -> StoreResult<Option<RosterEntry>> {
        for tree in trees.iter().rev() {
            let cursor = || tree.cursor(self.member_blocks());
            if cursor()?.seek(&membership_key(membership))?.is_some() {
                return member_entries::find_by_membership(cursor()?, membership);
            }
        }
        Ok(None)
    }

    /// A member who changes or leaves during a reload is in several runs, and only the last of those counts.
    /// Keys by membership sort first, latest run first, so that run is known before any other key of theirs.
    fn merge(&self, runs: &[Tree]) -> StoreResult<Tree> {
        let (mut previous, mut last_runs) = (None, BTreeMap::new());
        Tree::merge(self.member_blocks(), runs, &mut |key, run| {
            let (membership, run) = (membership_in(key), run as u32);
            if key[0] == BY_MEMBERSHIP {
                match previous {
                    // Only members in several runs are noted, which keeps the map small.
                    Some((same, last_run)) if same == membership => {
                        _ = last_runs.insert(membership, last_run)
                    }
                    _ => previous = Some((membership, run)),
                }
            }
            last_runs.get(&membership).is_none_or(|last_run| *last_run == run)
        })
    }

    fn listings(&self) -> StoreResult<Listings> {
        match self.get()? {
            Some(listings) => Ok(listings),
            None if self.member_blocks().last_id()? > 0 => Err(StoreError::Damaged),
            None => self.convert_former_rows(),
        }
    }

    /// Moves the members of an earlier format into a tree. That takes the key, so no migration can.
    fn convert_former_rows(&self) -> StoreResult<Listings> {
        let (mut runs, mut before) = (Vec::new(), Uuid::max());
        while let rows @ [.., last] = &self.newest::<FormerRow>(before, 1000)?[..] {
            self.require_write()?;
            before = last.id();
            let mut changes = self.changes()?;
            for FormerRow(entry) in rows {
                changes.add(entry)?;
            }
            runs.push(Tree::run(self.member_blocks(), &mut changes.entries.into_iter())?);
        }
        if runs.is_empty() {
            return Ok(Listings::default());
        }
        self.execute("DELETE FROM cache WHERE kind = ?1", [FormerRow::KIND])?;
        let listings = Listings { shown: self.merge(&runs)?, ..Listings::default() };
        self.put(&listings).map(|()| listings)
    }

    fn changes(&self) -> StoreResult<Changes> {
        Ok(Changes { me: self.get::<Account>()?.map(|it| it.user.id), entries: BTreeMap::new() })
    }
}
