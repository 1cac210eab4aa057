//! Deletes what the device holds for an organisation when the person loses their place in it.

use meander_domain::{Account, MembershipStatus, OrgMembership, Role};
use uuid::Uuid;

use super::Tx;
use super::error::StoreResult;
use super::item::{Stage, Target};

impl Tx<'_> {
    /// Stores the account as the server has confirmed it.
    pub fn put_account(&mut self, account: &Account) -> StoreResult<()> {
        let before = self.get::<Account>()?;
        self.memo.replayed = None;
        self.put(account)?;

        let known = before.iter().chain([account]).flat_map(|it| &it.memberships);
        for id in known.map(|it| it.organization.id) {
            let is_lowered = match &before {
                Some(before) => level(account, id) < level(before, id),
                None => level(account, id).is_none(),
            };
            if is_lowered {
                self.forget_answers_from(id)?;
                if level(account, id) < Some(Role::Coordinator.level()) {
                    self.forget_sent_in(id)?;
                }
            }
        }
        for membership in &account.memberships {
            let earlier =
                before.as_ref().and_then(|it| it.membership_in(membership.organization.id));
            if has_ended(membership, earlier) {
                self.forget_answers_from(membership.organization.id)?;
                self.delete_records_of(membership.organization.id)?;
            }
        }
        Ok(())
    }

    /// The level of the person's role in `organization`, if they have one.
    pub fn level_in(&mut self, organization: Uuid) -> StoreResult<Option<u8>> {
        Ok(self.replayed()?.and_then(|account| level(account, organization)))
    }

    /// Whether an answer may be kept that was asked for with a role of level `asked_at`. After a
    /// recovery the role is not known, and it may.
    pub fn may_keep_answer(
        &mut self,
        organization: Uuid,
        asked_at: Option<u8>,
    ) -> StoreResult<bool> {
        if self.replayed()?.is_none() {
            return Ok(self.sync_state()?.recovery.is_some());
        }
        let now = self.level_in(organization)?;
        Ok(now.is_some() && now >= asked_at)
    }

    fn forget_answers_from(&mut self, organization: Uuid) -> StoreResult<()> {
        let theirs = self
            .requests()
            .filter(|it| it.organization_id == organization && it.target != Target::Avatar);
        for (id, stage) in Vec::from_iter(theirs.map(|it| (it.id, it.stage))) {
            if stage == Stage::Answered {
                self.remove_request(id)?;
            } else {
                self.forget_answer_content(id)?;
            }
        }
        self.forget_fetched_of(organization)
    }
}

fn level(account: &Account, organization: Uuid) -> Option<u8> {
    Some(account.membership_in(organization)?.live_role()?.level())
}

/// A membership that a restore has only lost, or set back to its invitation, has not ended.
fn has_ended(now: &OrgMembership, earlier: Option<&OrgMembership>) -> bool {
    let is_invited_anew = earlier.is_some_and(|it| it.record.invited_at < now.record.invited_at);
    now.record.status == MembershipStatus::Deactivated || is_invited_anew
}
