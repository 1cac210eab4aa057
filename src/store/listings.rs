//! Keeps the members of the cache in a [`Tree`], by name, by user id and by when their certificates run out.
//!
//! The person's own rows are left out, as readers lay them over with their unsent edits.

use std::collections::BTreeMap;

use meander_domain::collation::{Search, name_order};
use meander_domain::wire::Page;
use meander_domain::{Account, Member, RosterEntry, Timestamp};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::cache::Cached;
use super::error::StoreResult;
use super::tree::{Blocks, Cursor, Entry, Tree};
use super::{Singleton, Tx};

/// An organisation's keys begin with its id and one of these, and end with the membership's id.
pub const BY_NAME: u8 = 1;
pub const BY_USER: u8 = 2;
const BY_CERTIFICATE: u8 = 3;

#[derive(Default, Serialize, Deserialize)]
pub struct Listings {
    shown: Tree,
    /// One for each page of a reload. Its pages come in no order, and each would rewrite all the tree.
    runs: Vec<Tree>,
}

impl Singleton for Listings {
    const NAME: &str = "listings";
}

pub fn key(organization: Uuid, kind: u8, rest: &[&[u8]]) -> Vec<u8> {
    [&[&organization.as_bytes()[..], &[kind]], rest].concat().concat()
}

pub fn certificate_key(organization: Uuid, expires_at: Timestamp, membership: Uuid) -> Vec<u8> {
    key(
        organization,
        BY_CERTIFICATE,
        &[&expires_at.millis().max(0).to_be_bytes(), membership.as_bytes()],
    )
}

pub fn membership_in(key: &[u8]) -> Uuid {
    key.last_chunk().copied().map(Uuid::from_bytes).unwrap_or_default()
}

/// A member's entry in the by-name index. The value's first line has the tags that filters match
/// (status, role, associations), and its second line has the text that searches match.
pub fn by_name(RosterEntry { id, organization_id, member, .. }: &RosterEntry) -> Entry {
    let Member { first_name, last_name, email, phone, role, status, associations, .. } = member;
    let (first, last) = (first_name.as_str(), last_name.as_str());
    let email = email.as_ref().map_or("", |it| it.as_str());
    let phone = phone.as_ref().map_or("", |it| it.as_str());
    let mut text = tag(status);
    text.extend(role.iter().map(|it| tag(it)).chain(associations.iter().map(|it| tag(it))));
    text.extend(["\n", &Search::text_of(first, last, email, phone)]);
    let order = name_order(first, last);
    (key(*organization_id, BY_NAME, &[order.as_bytes(), id.as_bytes()]), text.into_bytes())
}

pub fn tag(value: &dyn std::fmt::Display) -> String {
    format!("<{value}>")
}

/// What some rows do to the tree.
struct Changes {
    me: Option<Uuid>,
    entries: BTreeMap<Vec<u8>, Vec<u8>>,
}

impl Changes {
    fn note(&mut self, entry: &RosterEntry, is_listed: bool) {
        let RosterEntry { id, organization_id, member, .. } = entry;
        if Some(member.id) != self.me {
            let by_user = key(*organization_id, BY_USER, &[member.id.as_bytes(), id.as_bytes()]);
            let by_certificate = member
                .certificate_expires_at
                .map(|at| (certificate_key(*organization_id, at, *id), vec![1]));
            for (key, value) in
                [by_name(entry), (by_user, vec![1])].into_iter().chain(by_certificate)
            {
                self.entries.insert(key, if is_listed { value } else { Vec::new() });
            }
        }
    }
}

impl Tx<'_> {
    pub(super) fn listed(&self) -> StoreResult<Cursor<'_>> {
        self.listings()?.shown.cursor(self.member_blocks())
    }

    fn member_blocks(&self) -> Blocks<'_> {
        Blocks { tx: self, table: "blocks", label: b"block" }
    }

    /// Stores a page's members in `generation`. Those of a reload are listed when it ends.
    ///
    /// Returns those who have left the view, as their organisations and user ids.
    pub(super) fn store_members(
        &self,
        page: &Page,
        generation: i64,
        is_reload: bool,
    ) -> StoreResult<Vec<(Uuid, Uuid)>> {
        let mut out_of_view = Vec::new();
        if !is_reload && page.members.is_empty() && page.removed.is_empty() {
            return Ok(out_of_view);
        }
        let mut listings = self.listings()?;
        let mut changes = self.changes()?;
        for entry in &page.members {
            if let Some(old) = self.replace(generation, entry)? {
                changes.note(&old, false);
            }
            changes.note(entry, true);
        }
        for id in &page.removed {
            if let Some(old) = self.find_in::<RosterEntry>(generation, *id)? {
                self.remove_in(generation, RosterEntry::KIND, *id)?;
                out_of_view.push((old.organization_id, old.member.id));
                changes.note(&old, false);
            }
        }
        let changes = &mut changes.entries.into_iter();
        if !is_reload {
            listings.shown = listings.shown.change(self.member_blocks(), changes)?;
            return self.put(&listings).map(|()| out_of_view);
        }
        listings.runs.retain(|_| page.reload.is_none());
        listings.runs.push(Tree::run(self.member_blocks(), changes)?);
        if !page.has_more {
            listings.shown =
                Tree::merge(self.member_blocks(), &std::mem::take(&mut listings.runs))?;
        }
        self.put(&listings).map(|()| out_of_view)
    }

    /// A store of format 1 has none, and gets them from its rows when they are first needed.
    fn listings(&self) -> StoreResult<Listings> {
        if let Some(listings) = self.get()? {
            return Ok(listings);
        }
        let (mut runs, mut before) = (Vec::new(), Uuid::max());
        while let rows @ [.., last] = &self.newest::<RosterEntry>(before, 1000)?[..] {
            self.require_write()?;
            before = last.id;
            let mut changes = self.changes()?;
            for entry in rows {
                changes.note(entry, true);
            }
            runs.push(Tree::run(self.member_blocks(), &mut changes.entries.into_iter())?);
        }
        if runs.is_empty() {
            return Ok(Listings::default());
        }
        let listings =
            Listings { shown: Tree::merge(self.member_blocks(), &runs)?, runs: Vec::new() };
        self.put(&listings).map(|()| listings)
    }

    fn changes(&self) -> StoreResult<Changes> {
        Ok(Changes { me: self.get::<Account>()?.map(|it| it.user.id), entries: BTreeMap::new() })
    }
}
