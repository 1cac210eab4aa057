//! The person's assignments, and the open ones of their team.

use meander_domain::wire::{AssignmentEntry, Page, SentAssignment};
use meander_domain::{Account, Command, Timestamp};
use uuid::Uuid;

use super::Tx;
use super::cache::Cached;
use super::error::StoreResult;

impl Tx<'_> {
    /// Every assignment that the person is a party to, with their unsent steps on top.
    pub fn assignments(&mut self) -> StoreResult<Vec<AssignmentEntry>> {
        let entries = self.cached()?;
        self.with_unsent_steps(entries)
    }

    pub fn assignment(&mut self, id: Uuid) -> StoreResult<Option<AssignmentEntry>> {
        let entry = Vec::from_iter(self.find(id)?);
        Ok(self.with_unsent_steps(entry)?.pop())
    }

    pub fn with_unsent_steps(
        &mut self,
        mut entries: Vec<AssignmentEntry>,
    ) -> StoreResult<Vec<AssignmentEntry>> {
        let Some(me) = self.replayed()?.map(|it| it.user.id) else { return Ok(entries) };
        for edit in self.pending_edits() {
            if let Command::OnAssignment { assignment_id, step, .. } = &edit.submission.command
                && let Some(entry) = entries.iter_mut().find(|it| it.id == *assignment_id)
            {
                // One that no longer applies shows nothing, and the server has the last word on it.
                entry.take_step(me, step).ok();
            }
        }
        Ok(entries)
    }

    /// Whether a page changes an assignment, or the keys or the standing of anyone who could read one.
    pub fn concerns_assignments(&self, page: &Page, now: Timestamp) -> StoreResult<bool> {
        let is_silent = page.reload.is_none()
            && !page.has_more
            && page.colleagues.is_none()
            && page.assignments.is_empty()
            && page.removed.is_empty();
        if !is_silent {
            return Ok(true);
        }
        for new in &page.members {
            let old = self.holder_of(new.id)?;
            if old.is_none_or(|it| it.keys != new.keys || it.approvals != new.approvals) {
                return Ok(true);
            }
        }
        let Some(new) = &page.account else { return Ok(false) };
        let access = |it: &Account| {
            Vec::from_iter(
                it.memberships
                    .iter()
                    .map(|it| (it.standing(self.surface).map(|it| it.role), it.nda_to_sign(now))),
            )
        };
        let old = self.get::<Account>()?;
        Ok(old.is_none_or(|it| {
            it.keys != new.keys || it.approvals != new.approvals || access(&it) != access(new)
        }))
    }

    /// Stores what a page says of assignments. Those `out_of_view` have left the person's team.
    pub(super) fn store_assignments(
        &mut self,
        page: &Page,
        generation: i64,
        out_of_view: &[(Uuid, Uuid)],
    ) -> StoreResult<()> {
        let mut no_longer_theirs = Vec::new();
        let mut no_longer_in_team = page.closed.clone();
        if !out_of_view.is_empty() {
            let has_left =
                |organization, recipient| out_of_view.contains(&(organization, recipient));
            for it in self.cached_in::<SentAssignment>(generation)? {
                no_longer_in_team
                    .extend(has_left(it.organization_id, it.recipient_id).then_some(it.id));
            }
            // A sender keeps the entry, which the server sends again without its content.
            let me = self.account()?.user.id;
            for it in self.cached_in::<AssignmentEntry>(generation)? {
                let is_lost = it.sender_id != me && has_left(it.organization_id, it.recipient_id);
                no_longer_theirs.extend(is_lost.then_some(it.id));
            }
        }
        // What comes only as one of the team's is no longer the person's to take over.
        let of_team =
            page.team_assignments.iter().map(|it| it.id).chain(page.closed.iter().copied());
        no_longer_theirs
            .extend(of_team.filter(|id| page.assignments.iter().all(|it| it.id != *id)));

        for id in no_longer_in_team {
            self.remove_in(generation, SentAssignment::KIND, id)?;
        }
        for id in no_longer_theirs {
            if self.remove_in(generation, AssignmentEntry::KIND, id)? {
                self.forget_assignment(id)?;
            }
        }
        self.store(generation, &page.team_assignments)?;
        self.store(generation, &page.assignments)?;
        for entry in page.assignments.iter().filter(|it| !it.has_content()) {
            self.forget_assignment(entry.id)?;
        }
        Ok(())
    }

    /// While a reload is under way the old entries are shown, and a title can be opened from one of them.
    pub(super) fn forget_what_was_opened_meanwhile(&mut self, generation: i64) -> StoreResult<()> {
        for id in self.all("SELECT assignment FROM titles", [], |row| row.get(0))? {
            if self.find_in::<AssignmentEntry>(generation, id)?.is_some_and(|it| !it.has_content())
            {
                self.forget_assignment(id)?;
            }
        }
        Ok(())
    }

    /// Deletes the content keys that the journal has of what the person has sent in `organization`.
    pub(super) fn forget_sent_in(&mut self, organization: Uuid) -> StoreResult<()> {
        for edit in self.journal(false)? {
            if edit.upload.is_some() && edit.submission.command.organization() == Some(organization)
            {
                self.forget_assignment(edit.submission.id)?;
            }
        }
        Ok(())
    }
}
