//! Reads the member list, with the person's own unsent edits in it. No more is opened than is shown
//! or searched, and only the last page is kept in memory.

use meander_domain::collation::Search;
use meander_domain::{Member, RosterEntry, Timestamp};
use uuid::Uuid;

use super::error::StoreResult;
use super::listings::{self, BY_NAME, BY_USER, key, tag};
use super::{MemberPage, MemberQuery, StoreError, Tx};

const MOST_KEPT: usize = 200;

/// A screen that is drawn again, or a search that is being typed, asks for mostly the same members.
#[derive(Default)]
pub struct LastPage {
    revision: u64,
    /// By their memberships' ids.
    members: Vec<(Uuid, Member)>,
}

struct Filter {
    tags: Vec<String>,
    search: Search,
}

impl Filter {
    fn of(MemberQuery { search, role, status, association, .. }: &MemberQuery) -> Self {
        let tags =
            [role.map(|it| tag(&it)), status.map(|it| tag(&it)), association.map(|it| tag(&it))];
        Self {
            tags: tags.into_iter().flatten().collect(),
            search: Search::new(search.as_deref().unwrap_or_default()),
        }
    }

    fn is_open(&self) -> bool {
        self.tags.is_empty() && self.search.words().is_empty()
    }

    fn admits(&self, listing: &[u8]) -> bool {
        let lines = str::from_utf8(listing).ok().and_then(|it| it.split_once('\n'));
        lines.is_some_and(|(tags, text)| {
            self.tags.iter().all(|it| tags.contains(it.as_str())) && self.search.finds(text)
        })
    }
}

impl Tx<'_> {
    pub fn members(&mut self, organization: Uuid, query: &MemberQuery) -> StoreResult<MemberPage> {
        let filter = Filter::of(query);
        let own =
            self.own_entry(organization)?.map(|entry| (listings::by_name(&entry), entry.member));
        let own = own
            .filter(|((_, listing), _)| filter.admits(listing))
            .map(|((key, _), member)| (key, Some(member)));
        let wanted = query.offset..query.offset.saturating_add(query.limit.unwrap_or(u32::MAX));
        let shown = self.sync_state()?.shown;

        let (mut last, revision) = (std::mem::take(&mut self.memo.last_page), self.revision());
        let mut kept = Vec::new();

        let mut page = MemberPage::default();
        let mut cursor = self.listed()?;
        cursor.skip(&key(organization, BY_NAME, &[]), u32::MAX)?;
        // Those before the person, the person, and those after.
        for (bound, own) in own.into_iter().chain([(key(organization, BY_NAME + 1, &[]), None)]) {
            loop {
                if filter.is_open() && !wanted.contains(&page.total) {
                    page.total += cursor.skip(
                        &bound,
                        wanted
                            .start
                            .checked_sub(page.total)
                            .filter(|it| *it > 0)
                            .unwrap_or(u32::MAX),
                    )?;
                }
                let Some((key, listing)) = cursor.next(&bound)? else { break };
                if filter.admits(listing) {
                    if wanted.contains(&page.total) {
                        let id = listings::membership_in(key);
                        let member = match last.members.iter().position(|it| it.0 == id) {
                            Some(at) if last.revision == revision => last.members.swap_remove(at).1,
                            _ => self.listed_entry(shown, key)?.member,
                        };
                        if kept.len() < MOST_KEPT {
                            kept.push((id, member.clone()));
                        }
                        page.members.push(member);
                    }
                    page.total += 1;
                }
            }
            if let Some(own) = own {
                page.members.extend(wanted.contains(&page.total).then_some(own));
                page.total += 1;
            }
        }
        self.memo.last_page = LastPage { revision, members: kept };
        Ok(page)
    }

    pub fn member(&mut self, organization: Uuid, user: Uuid) -> StoreResult<Option<RosterEntry>> {
        if self.account()?.user.id == user {
            return self.own_entry(organization);
        }
        let mut cursor = self.listed()?;
        cursor.skip(&key(organization, BY_USER, &[user.as_bytes()]), u32::MAX)?;
        let found =
            cursor.next(&key(organization, BY_USER, &[user.as_bytes(), Uuid::max().as_bytes()]))?;
        found.map(|(key, _)| self.listed_entry(self.sync_state()?.shown, key)).transpose()
    }

    /// The others whose certificates run out after `from` and by `until`, the soonest first.
    pub fn members_by_certificate(
        &self,
        organization: Uuid,
        from: Timestamp,
        until: Timestamp,
    ) -> StoreResult<Vec<Member>> {
        let [from, until] =
            [from, until].map(|at| listings::certificate_key(organization, at, Uuid::max()));
        let (mut cursor, mut members) = (self.listed()?, Vec::new());
        cursor.skip(&from, u32::MAX)?;
        while let Some((key, _)) = cursor.next(&until)? {
            members.push(self.listed_entry(self.sync_state()?.shown, key)?.member);
        }
        Ok(members)
    }

    fn own_entry(&mut self, organization: Uuid) -> StoreResult<Option<RosterEntry>> {
        let surface = self.surface;
        let account = self.account()?;
        let membership =
            account.membership_in(organization).filter(|it| it.standing(surface).is_some());
        Ok(membership.map(|it| account.as_entry(it)))
    }

    fn listed_entry(&self, generation: i64, key: &[u8]) -> StoreResult<RosterEntry> {
        self.find_in(generation, listings::membership_in(key))?.ok_or(StoreError::Damaged)
    }
}
