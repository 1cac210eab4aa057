//! Edits that the server has not confirmed, and the account with those on top.

use meander_domain::wire::Submission;
use meander_domain::{Account, Limit, MeanderError};
use uuid::Uuid;

use super::Tx;
use super::error::StoreResult;
use super::item::{Edit, Item, Stage, Upload};

impl Tx<'_> {
    /// Every edit, oldest first.
    pub fn edits(&self) -> impl Iterator<Item = &Edit> {
        self.items().filter_map(Item::as_edit)
    }

    pub fn pending_edits(&self) -> impl Iterator<Item = &Edit> {
        self.edits().filter(|edit| edit.refusal.is_none())
    }

    /// The pending edits that may leave now.
    pub fn sendable_edits(&self) -> impl Iterator<Item = &Edit> {
        self.memo.outbox.sendable(i64::MIN..)
    }

    pub fn edit(&self, id: Uuid) -> Option<Edit> {
        self.item(id)?.as_edit().cloned()
    }

    /// The account as the person should see it. There is none between a recovery and the next sync.
    pub fn replayed(&mut self) -> StoreResult<Option<&Account>> {
        if self.memo.replayed.is_none() {
            self.memo.replayed = Some(self.replay()?);
        }
        Ok(self.memo.replayed.as_ref().and_then(Option::as_ref))
    }

    pub fn account(&mut self) -> StoreResult<&Account> {
        self.replayed()?.ok_or(MeanderError::OfflineExpired.into())
    }

    fn replay(&self) -> StoreResult<Option<Account>> {
        let Some(mut account) = self.get::<Account>()? else { return Ok(None) };
        for Edit { submission: Submission { command, made_at, .. }, .. } in self.pending_edits() {
            // One that no longer applies shows nothing, and the server has the last word on it.
            account = account.apply(self.surface, command, *made_at).unwrap_or(account);
        }
        Ok(Some(account))
    }

    /// Adds an edit, unless a rule refuses it.
    pub fn queue(&mut self, submission: Submission, upload: Option<Upload>) -> StoreResult<()> {
        let surface = self.surface;
        let edited = self.account()?.apply(surface, &submission.command, submission.made_at)?;
        let pending = self.memo.outbox.count(|it| !it.is_request && it.stage == Stage::Pending);
        Limit::Outbox.check(pending as usize + 1)?;
        self.save_edit(Edit { submission, refusal: None, upload })?;
        self.memo.replayed = Some(Some(edited));
        Ok(())
    }

    /// Changes an edit, if it is still there.
    pub fn amend(&mut self, id: Uuid, change: impl FnOnce(&mut Edit)) -> StoreResult<()> {
        let Some(mut edit) = self.edit(id) else { return Ok(()) };
        change(&mut edit);
        self.save_edit(edit)
    }

    pub fn refuse(&mut self, id: Uuid, refusal: &MeanderError) -> StoreResult<()> {
        self.amend(id, |edit| edit.refusal = Some(refusal.clone()))
    }

    pub(super) fn save_edit(&mut self, edit: Edit) -> StoreResult<()> {
        self.memo.replayed = None;
        self.save(Item::Edit(edit))
    }

    pub(super) fn remove_edit(&mut self, id: Uuid) -> StoreResult<()> {
        self.remove_item(id)?;
        self.memo.replayed = None;
        Ok(())
    }
}
