//! The member list, opened once and kept in Norwegian order.
//!
//! SQLite cannot sort or search sealed values, and an index in the clear would give names away.

use std::collections::{HashMap, HashSet};
use std::fmt;

use meander_domain::collation::{Search, sort_key};
use meander_domain::{Member, MembershipStatus, Result, Role, RosterEntry};
use uuid::Uuid;

use super::Tx;

/// Which members to list. The default is all of them.
#[derive(Clone, Default, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct MemberQuery {
    /// Words that must each be part of the name, address or phone number, in any letter case, with or
    /// without accents.
    #[uniffi(default)]
    pub search: Option<String>,
    /// Only those with this role.
    #[uniffi(default)]
    pub role: Option<Role>,
    /// Only those with this status.
    #[uniffi(default)]
    pub status: Option<MembershipStatus>,
    /// Only those in this local association.
    #[uniffi(default)]
    pub association: Option<Uuid>,
    /// How many matches to skip.
    #[uniffi(default)]
    pub offset: u32,
    /// At most how many to return.
    #[uniffi(default)]
    pub limit: Option<u32>,
}

impl MemberQuery {
    /// Also searches for `words`.
    pub fn search(self, words: impl Into<String>) -> Self {
        Self { search: Some(words.into()), ..self }
    }

    /// Also filters by role.
    pub fn role(self, role: Role) -> Self {
        Self { role: Some(role), ..self }
    }

    /// Also filters by status.
    pub fn status(self, status: MembershipStatus) -> Self {
        Self { status: Some(status), ..self }
    }

    /// Also filters by local association.
    pub fn association(self, id: Uuid) -> Self {
        Self { association: Some(id), ..self }
    }

    /// Returns only `limit` matches, from number `offset`.
    pub fn page(self, offset: u32, limit: u32) -> Self {
        Self { offset, limit: Some(limit), ..self }
    }

    fn cut<'a>(&self, matches: impl ExactSizeIterator<Item = &'a Listing>) -> MemberPage {
        let total = matches.len() as u32;
        let wanted =
            matches.skip(self.offset as usize).take(self.limit.unwrap_or(u32::MAX) as usize);
        MemberPage { total, members: wanted.map(|it| it.entry.member.clone()).collect() }
    }

    fn has_filter(&self) -> bool {
        self.role.is_some() || self.status.is_some() || self.association.is_some()
    }

    fn admits(&self, member: &Member) -> bool {
        self.role.is_none_or(|role| member.role == Some(role))
            && self.status.is_none_or(|status| member.status == status)
            && self.association.is_none_or(|id| member.associations.contains(&id))
    }
}

impl fmt::Debug for MemberQuery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MemberQuery")
            .field("offset", &self.offset)
            .field("limit", &self.limit)
            .finish_non_exhaustive()
    }
}

/// Members, in Norwegian order of last name.
#[derive(Clone, Debug, Default, PartialEq, uniffi::Record)]
#[non_exhaustive]
pub struct MemberPage {
    /// How many match, on all pages.
    pub total: u32,
    /// Those on this page.
    pub members: Vec<Member>,
}

struct Listing {
    order: String,
    searchable: String,
    entry: Box<RosterEntry>,
}

impl Listing {
    fn new(entry: RosterEntry) -> Self {
        let Member { first_name, last_name, email, phone, .. } = &entry.member;
        let first = first_name.as_str();
        let last = last_name.as_str();
        let email = email.as_ref().map_or("", |it| it.as_str());
        let phone = phone.as_ref().map_or("", |it| it.as_str());
        Self {
            order: sort_key(&format!("{last}\0{first}")),
            searchable: Search::text_of(first, last, email, phone),
            entry: Box::new(entry),
        }
    }
}

#[derive(Default)]
pub struct Roster {
    organizations: HashMap<Uuid, Vec<Listing>>,
    /// The person's own rows, as last laid over the server's.
    own: Vec<RosterEntry>,
}

impl Roster {
    pub fn update(&mut self, changed: &[RosterEntry], removed: &[Uuid]) {
        if changed.is_empty() && removed.is_empty() {
            return;
        }
        let stale: HashSet<Uuid> =
            changed.iter().map(|entry| entry.id).chain(removed.iter().copied()).collect();
        for list in self.organizations.values_mut() {
            list.retain(|it| !stale.contains(&it.entry.id));
        }
        self.own.retain(|entry| !stale.contains(&entry.id));
        self.add(changed.iter().cloned());
    }

    fn add(&mut self, entries: impl IntoIterator<Item = RosterEntry>) {
        for entry in entries {
            self.organizations.entry(entry.organization_id).or_default().push(Listing::new(entry));
        }
        for list in self.organizations.values_mut() {
            list.sort_by(|a, b| a.order.cmp(&b.order).then_with(|| a.entry.id.cmp(&b.entry.id)));
        }
    }

    fn of(&self, organization: Uuid) -> &[Listing] {
        self.organizations.get(&organization).map_or(&[], Vec::as_slice)
    }

    pub fn entry(&self, organization: Uuid, user: Uuid) -> Option<&RosterEntry> {
        self.of(organization).iter().map(|it| &*it.entry).find(|entry| entry.member.id == user)
    }

    pub fn query(&self, organization: Uuid, query: &MemberQuery) -> MemberPage {
        let search = Search::new(query.search.as_deref().unwrap_or_default());
        let all = self.of(organization).iter();
        if search.words().is_empty() && !query.has_filter() {
            return query.cut(all);
        }
        let matches =
            all.filter(|it| search.finds(&it.searchable) && query.admits(&it.entry.member));
        query.cut(matches.collect::<Vec<_>>().into_iter())
    }
}

impl Tx<'_> {
    /// The roster, with the person's own unsent edits in it.
    pub fn roster(&mut self) -> Result<&Roster> {
        let surface = self.surface;
        let account = self.account()?;
        let memberships =
            account.memberships.iter().filter(|membership| membership.standing(surface).is_some());
        let own: Vec<_> = memberships.map(|membership| account.as_entry(membership)).collect();

        let mut roster = match self.memo.roster.take() {
            Some(remembered) => remembered,
            None => {
                let mut roster = Roster::default();
                roster.add(self.cached()?);
                roster
            }
        };
        if roster.own != own {
            roster.update(&own, &[]);
            roster.own = own;
        }
        Ok(self.memo.roster.insert(roster))
    }
}
