//! Edits that the server has confirmed, each with its receipt, in case a restore loses them.

use std::time::Duration;

use meander_domain::wire::{CommandReceipt, Submission};
use meander_domain::{Command, DAY, MINUTE, Timestamp};
use uuid::Uuid;

use super::error::StoreResult;
use super::{Edit, QueuedRequest, Tx};

pub const LIFE: Duration = DAY.saturating_mul(35);
const LONGEST_ABSENCE: Duration = DAY.saturating_mul(180);

fn context(id: Uuid) -> Vec<u8> {
    format!("journal {id}").into_bytes()
}

impl Tx<'_> {
    /// Takes note that the server has an edit, from the outbox or from the journal.
    pub fn confirm(&mut self, id: Uuid, receipt: Option<&CommandReceipt>) -> StoreResult<()> {
        let Some(mut edit) = self.edit(id) else {
            return self.execute("UPDATE journal SET is_due = 0 WHERE id = ?1", [id]).map(drop);
        };
        self.remove_edit(id)?;
        edit.submission.receipt = receipt.cloned();
        self.keep_work_before_pause(&edit.submission)?;
        self.save_confirmed(&edit)
    }

    /// The server dates a pause no later than its arrival. If this device's clock ran ahead, the work
    /// before the pause is dated back with it.
    fn keep_work_before_pause(&mut self, pause: &Submission) -> StoreResult<()> {
        let (Command::Pause { organization_id, .. }, Some(receipt)) =
            (&pause.command, &pause.receipt)
        else {
            return Ok(());
        };
        if pause.made_at <= receipt.applied_at {
            return Ok(());
        }
        let made_at = receipt.applied_at - MINUTE;
        let earlier = self.requests().filter(|it| {
            it.organization_id == *organization_id
                && (made_at..=pause.made_at).contains(&it.made_at)
        });
        for request in Vec::from_iter(earlier.cloned()) {
            self.save_request(QueuedRequest { made_at, ..request })?;
        }
        Ok(())
    }

    pub(super) fn save_confirmed(&self, edit: &Edit) -> StoreResult<()> {
        let Submission { id, receipt: Some(receipt), .. } = &edit.submission else { return Ok(()) };
        let row = (id, receipt.applied_at.millis(), self.seal(&context(*id), edit)?);
        self.execute("REPLACE INTO journal VALUES (NULL, ?1, ?2, 0, ?3)", row).map(drop)
    }

    /// The id of the journal's last edit, unless it is empty.
    pub fn last_confirmed(&self) -> StoreResult<Option<Uuid>> {
        self.one("SELECT id FROM journal ORDER BY position DESC LIMIT 1", [], |row| row.get(0))
    }

    /// Marks the journal's edits to be sent again. Those older than `LONGEST_ABSENCE` are deleted instead,
    /// as the server may no longer remember that it applied them.
    pub fn resend_journal(&self, server_time: Timestamp) -> StoreResult<()> {
        self.execute(
            "DELETE FROM journal WHERE applied_at < ?1",
            [(server_time - LONGEST_ABSENCE).millis()],
        )?;
        self.execute("UPDATE journal SET is_due = 1", []).map(drop)
    }

    /// The edits that are to be sent again, or else those that are not, oldest first.
    pub fn journal(&self, is_due: bool) -> StoreResult<Vec<Edit>> {
        let select =
            "SELECT sealed, id FROM journal WHERE is_due = ?1 ORDER BY applied_at, position";
        self.all(select, [is_due], |row| self.open(&context(row.get(1)?), row))
    }

    /// Moves an edit back to the outbox, if it is in the journal.
    pub fn reopen(&mut self, id: Uuid) -> StoreResult<()> {
        let delete = "DELETE FROM journal WHERE id = ?1 RETURNING sealed";
        let Some(edit) = self.one(delete, [id], |row| self.open(&context(id), row))? else {
            return Ok(());
        };
        self.save_edit(edit)
    }

    /// Deletes all that this device has of an assignment but its entry.
    pub fn forget_assignment(&mut self, id: Uuid) -> StoreResult<()> {
        self.execute("DELETE FROM journal WHERE id = ?1", [id])?;
        self.drop_parts(id)
    }

    /// It goes by the server's clock, so that a wrong one here loses nothing.
    pub fn prune_journal(&self, server_time: Timestamp) -> StoreResult<()> {
        let delete = "DELETE FROM journal WHERE is_due = 0 AND applied_at < ?1";
        self.execute(delete, [(server_time - LIFE).millis()])?;
        self.prune_parts()
    }
}
