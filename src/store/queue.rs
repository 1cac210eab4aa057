//! The outbox in memory. It keeps running counts, so that no write has to walk a long one.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::RangeBounds;

use meander_domain::Command;
use uuid::Uuid;

use super::item::{Edit, Item, Stage, Target};

#[derive(Default)]
pub struct Queue {
    entries: BTreeMap<i64, Entry>,
    positions: HashMap<Uuid, i64>,
    counts: Vec<(Category, u32)>,
    /// The positions of the pending edits that have yet to be sealed for the server.
    to_seal: BTreeSet<i64>,
    /// Those of the pending uploads of a picture, and of the pending edits that change the picture.
    picture_uploads: BTreeSet<i64>,
    picture_edits: BTreeSet<i64>,
    /// Those of the push tokens that format 2 queued.
    push_tokens: BTreeSet<i64>,
    /// Whether the tally, or what is sealed for the server, has yet to follow a change.
    pub is_unsettled: bool,
}

pub struct Entry {
    pub item: Item,
    pub is_sealed_for_server: bool,
}

/// What items are counted by.
#[derive(Clone, Copy, PartialEq)]
pub struct Category {
    pub stage: Stage,
    pub is_request: bool,
    pub organization: Option<Uuid>,
    pub is_sealed_for_server: bool,
}

impl Entry {
    fn category(&self) -> Category {
        Category {
            stage: self.item.stage(),
            is_request: self.item.as_request().is_some(),
            organization: self.item.organization(),
            is_sealed_for_server: self.is_sealed_for_server,
        }
    }

    fn pending_edit(&self) -> Option<&Edit> {
        self.item.as_edit().filter(|edit| edit.refusal.is_none())
    }
}

impl Queue {
    /// Oldest first.
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.entries.values().map(|entry| &entry.item)
    }

    pub fn get(&self, id: Uuid) -> Option<&Entry> {
        self.entries.get(self.positions.get(&id)?)
    }

    /// Where the item is, or else the position after the last.
    pub fn position_for(&self, id: Uuid) -> i64 {
        let next = || self.entries.last_key_value().map_or(1, |(last, _)| last + 1);
        self.positions.get(&id).copied().unwrap_or_else(next)
    }

    pub fn rows(&self) -> usize {
        self.entries.len()
    }

    pub fn counts(&self) -> &[(Category, u32)] {
        &self.counts
    }

    pub fn count(&self, is_counted: impl Fn(&Category) -> bool) -> u32 {
        self.counts
            .iter()
            .filter(|(category, _)| is_counted(category))
            .map(|(_, count)| count)
            .sum()
    }

    pub fn insert(&mut self, position: i64, entry: Entry) {
        self.remove(entry.item.id());
        let category = entry.category();
        match self.counts.iter_mut().find(|(it, _)| *it == category) {
            Some((_, count)) => *count += 1,
            None => self.counts.push((category, 1)),
        }
        let (item, pending_edit) = (&entry.item, entry.pending_edit());
        if pending_edit.is_some_and(Edit::may_be_sealed_for_server) && !entry.is_sealed_for_server {
            self.to_seal.insert(position);
        }
        if item
            .as_request()
            .is_some_and(|it| it.target == Target::Avatar && it.stage == Stage::Pending)
        {
            self.picture_uploads.insert(position);
        }
        if pending_edit.is_some_and(|it| it.submission.command.sets_picture()) {
            self.picture_edits.insert(position);
        }
        if item
            .as_edit()
            .is_some_and(|it| matches!(it.submission.command, Command::RegisterPush(_)))
        {
            self.push_tokens.insert(position);
        }
        self.positions.insert(entry.item.id(), position);
        self.entries.insert(position, entry);
        self.is_unsettled = true;
    }

    /// Returns the item with its position.
    pub fn remove(&mut self, id: Uuid) -> Option<(i64, Item)> {
        let position = self.positions.remove(&id)?;
        let entry = self.entries.remove(&position)?;
        for (_, count) in self.counts.iter_mut().filter(|(it, _)| *it == entry.category()) {
            *count -= 1;
        }
        self.counts.retain(|(_, count)| *count > 0);
        let Self { to_seal, picture_uploads, picture_edits, push_tokens, .. } = self;
        for positions in [to_seal, picture_uploads, picture_edits, push_tokens] {
            positions.remove(&position);
        }
        self.is_unsettled = true;
        Some((position, entry.item))
    }

    /// The pending edits at `positions` that may leave now. One that changes the picture waits for an
    /// earlier picture's upload, and later edits of the profile wait behind it.
    pub fn sendable(
        &self,
        positions: impl RangeBounds<i64>,
    ) -> impl DoubleEndedIterator<Item = &Edit> {
        let profile_waits_from = self.profile_waits_from();
        self.entries.range(positions).filter_map(move |(position, entry)| {
            let edit = entry.pending_edit()?;
            let is_of_profile = matches!(edit.submission.command, Command::UpdateProfile(_));
            (*position < profile_waits_from || !is_of_profile).then_some(edit)
        })
    }

    fn profile_waits_from(&self) -> i64 {
        let upload = self.picture_uploads.first().copied().unwrap_or(i64::MAX);
        self.picture_edits.range(upload..).next().copied().unwrap_or(i64::MAX)
    }

    /// The position of the first edit that may leave, and that is not yet sealed for the server.
    pub fn first_to_seal(&self) -> Option<i64> {
        let sendable = self.sendable(*self.to_seal.first()?..);
        let mut positions = sendable.map(|edit| self.position_for(edit.submission.id));
        positions.find(|position| self.to_seal.contains(position))
    }

    pub fn first_push_token(&self) -> Option<Uuid> {
        Some(self.entries.get(self.push_tokens.first()?)?.item.id())
    }
}
