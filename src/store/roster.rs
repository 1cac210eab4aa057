//! Reads the member list, with the person's own unsent edits in it. No more is opened than is shown
//! or searched.

use meander_domain::collation::Search;
use meander_domain::{Account, Member, RosterEntry, Timestamp};
use uuid::Uuid;

use super::error::StoreResult;
use super::member_entries::{self, certificate_key, membership_in, tag};
use super::{MemberPage, MemberQuery, Tx};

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
        self.is_open()
            || member_entries::searchable(listing).is_some_and(|(tags, text)| {
                self.tags.iter().all(|it| tags.contains(it.as_str())) && self.search.finds(text)
            })
    }
}

impl Tx<'_> {
    pub fn members(&mut self, organization: Uuid, query: &MemberQuery) -> StoreResult<MemberPage> {
        let filter = Filter::of(query);
        let own = self.own_entry(organization)?.as_ref().map(member_entries::own).transpose()?;
        let own = own.filter(|(_, listing)| filter.admits(listing));
        let wanted = query.offset..query.offset.saturating_add(query.limit.unwrap_or(u32::MAX));
        let count = |page: &mut MemberPage, listing: &[u8]| {
            if wanted.contains(&page.total) {
                page.members.push(member_entries::member(listing)?);
            }
            page.total += 1;
            StoreResult::Ok(())
        };

        let [start, end] = member_entries::name_range(organization);
        let (mut page, mut cursor) = (MemberPage::default(), self.listed()?);
        cursor.skip(&start, u32::MAX)?;
        // Those before the person, the person, and those after.
        for (bound, own) in own.map(|(key, it)| (key, Some(it))).into_iter().chain([(end, None)]) {
            loop {
                if filter.is_open() && !wanted.contains(&page.total) {
                    let until_page = wanted.start.checked_sub(page.total).filter(|it| *it > 0);
                    page.total += cursor.skip(&bound, until_page.unwrap_or(u32::MAX))?;
                }
                match cursor.next(&bound)? {
                    Some((_, listing)) if filter.admits(listing) => count(&mut page, listing)?,
                    Some(_) => {}
                    None => break,
                }
            }
            if let Some(listing) = own {
                count(&mut page, &listing)?;
            }
        }
        Ok(page)
    }

    pub fn member(&mut self, organization: Uuid, user: Uuid) -> StoreResult<Option<RosterEntry>> {
        if self.account()?.user.id == user {
            return self.own_entry(organization);
        }
        member_entries::find_by_user(self.listed()?, organization, user)
    }

    /// The holder of a membership that is in view. The person's own come from the confirmed account.
    pub fn holder_of(&self, membership: Uuid) -> StoreResult<Option<RosterEntry>> {
        if let Some(entry) = member_entries::find_by_membership(self.listed()?, membership)? {
            return Ok(Some(entry));
        }
        let Some(account) = self.get::<Account>()? else { return Ok(None) };
        let own = account.memberships.iter().find(|it| it.record.id == membership);
        Ok(own.filter(|it| it.standing(self.surface).is_some()).map(|it| account.as_entry(it)))
    }

    /// The others whose certificates run out after `from` and by `until`, the soonest first.
    pub fn members_by_certificate(
        &self,
        organization: Uuid,
        from: Timestamp,
        until: Timestamp,
    ) -> StoreResult<Vec<Member>> {
        let [from, until] = [from, until].map(|at| certificate_key(organization, at, Uuid::max()));
        let (mut cursor, mut members) = (self.listed()?, Vec::new());
        cursor.skip(&from, u32::MAX)?;
        while let Some((key, order)) = cursor.next(&until)? {
            members.push(member_entries::find_by_name(
                self.listed()?,
                organization,
                order,
                membership_in(key),
            )?);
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
}
