//! Edits that the server has not confirmed.

use meander_domain::crypto::Bytes;
use meander_domain::wire::Submission;
use meander_domain::{Account, Limit, MeanderError, Result};
use rusqlite::{Connection, Row};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{StoreResult, Tx};

#[derive(Clone, Serialize, Deserialize)]
pub struct Edit {
    pub submission: Submission,
    /// Set once the server has refused it. It then waits only to be dismissed.
    pub refusal: Option<MeanderError>,
    /// What an assignment has besides.
    #[serde(rename = "parcel")]
    pub upload: Option<Upload>,
}

/// An assignment's ciphertext, on its way.
#[derive(Clone, Serialize, Deserialize)]
pub struct Upload {
    pub content_key: Bytes,
    pub content_hash: [u8; 32],
    pub parts: u32,
    /// How many of the parts the server has.
    pub uploaded: u32,
}

/// The confirmed account with the outbox on top.
pub struct Replayed {
    /// There is none between a store's recovery and the next sync.
    pub account: Option<Account>,
    pub pending: u32,
    pub refused: u32,
}

pub(super) const SELECT: &str = "SELECT sealed, position, id, is_refused FROM outbox";

fn context(position: i64, id: Uuid, is_refused: bool) -> Vec<u8> {
    format!("outbox {position} {id} {is_refused}").into_bytes()
}

/// How many edits and requests the outbox holds. It takes no key to tell.
#[derive(Default)]
pub struct EditCounts {
    pub pending: u32,
    pub refused: u32,
}

pub(super) fn count(sql: &Connection) -> StoreResult<EditCounts> {
    let select = "SELECT COUNT(*) FILTER (WHERE stage = 0), COUNT(*) FILTER (WHERE stage = 1)
                  FROM (SELECT is_refused AS stage FROM outbox UNION ALL SELECT stage FROM requests)";
    Ok(sql.query_row(select, [], |row| {
        Ok(EditCounts { pending: row.get(0)?, refused: row.get(1)? })
    })?)
}

impl Tx<'_> {
    pub fn count_edits(&mut self) -> Result<EditCounts> {
        let select = "SELECT COUNT(*) FILTER (WHERE stage = 0), COUNT(*) FILTER (WHERE stage = 1) FROM requests";
        let (pending, refused): (u32, u32) =
            self.one(select, [], |row| row.try_into())?.unwrap_or_default();
        let edits = self.replayed()?;
        Ok(EditCounts { pending: edits.pending + pending, refused: edits.refused + refused })
    }

    /// Every edit, oldest first.
    pub fn edits(&self) -> Result<Vec<Edit>> {
        self.all(&format!("{SELECT} ORDER BY position"), [], |row| self.read_edit(row))
    }

    /// The edits that wait to be sent, oldest first.
    pub fn pending_edits(&mut self) -> Result<Vec<Edit>> {
        if self.replayed()?.pending == 0 {
            return Ok(Vec::new());
        }
        Ok(self.edits()?.into_iter().filter(|edit| edit.refusal.is_none()).collect())
    }

    pub fn edit(&self, id: Uuid) -> Result<Option<Edit>> {
        self.one(&format!("{SELECT} WHERE id = ?1"), [id], |row| self.read_edit(row))
    }

    pub(super) fn read_edit(&self, row: &Row) -> rusqlite::Result<Edit> {
        self.open(&context(row.get(1)?, row.get(2)?, row.get(3)?), row)
    }

    pub fn replayed(&mut self) -> Result<&mut Replayed> {
        let replayed = match self.memo.replayed.take() {
            Some(remembered) => remembered,
            None => self.replay()?,
        };
        Ok(self.memo.replayed.insert(replayed))
    }

    /// The account as the person should see it.
    pub fn account(&mut self) -> Result<&Account> {
        self.replayed()?.account.as_ref().ok_or(MeanderError::OfflineExpired)
    }

    fn replay(&self) -> Result<Replayed> {
        let mut replayed = Replayed { account: self.get()?, pending: 0, refused: 0 };
        for Edit { submission, refusal, .. } in self.edits()? {
            if refusal.is_some() {
                replayed.refused += 1;
                continue;
            }
            replayed.pending += 1;
            // One that no longer applies shows nothing, and the server has the last word on it.
            let apply = |account: &Account| {
                account.apply(self.surface, &submission.command, submission.made_at).ok()
            };
            replayed.account = replayed.account.as_ref().and_then(apply).or(replayed.account);
        }
        Ok(replayed)
    }

    pub(super) fn forget_replay(&mut self) {
        self.memo.replayed = None;
        self.touch();
    }

    /// Adds an edit, unless a rule refuses it.
    pub fn queue(&mut self, submission: Submission, upload: Option<Upload>) -> Result<()> {
        let surface = self.surface;
        let edited = self.account()?.apply(surface, &submission.command, submission.made_at)?;
        Limit::Outbox.check(self.replayed()?.pending as usize + 1)?;
        self.save_edit(&Edit { submission, refusal: None, upload })?;
        self.touch();
        let replayed = self.replayed()?;
        replayed.account = Some(edited);
        replayed.pending += 1;
        Ok(())
    }

    /// Changes an edit, if it is still there.
    pub fn amend(&mut self, id: Uuid, change: impl FnOnce(&mut Edit)) -> Result<()> {
        let Some(mut edit) = self.edit(id)? else { return Ok(()) };
        change(&mut edit);
        self.forget_replay();
        self.save_edit(&edit)
    }

    pub fn refuse(&mut self, id: Uuid, refusal: &MeanderError) -> Result<()> {
        self.amend(id, |edit| edit.refusal = Some(refusal.clone()))
    }

    /// Stores an edit where it already is, or else last.
    pub(super) fn save_edit(&self, edit: &Edit) -> Result<()> {
        let id = edit.submission.id;
        let is_refused = edit.refusal.is_some();
        let place = "SELECT COALESCE((SELECT position FROM outbox WHERE id = ?1), (SELECT MAX(position) + 1 FROM outbox), 1)";
        let position = self.one(place, [id], |row| row.get(0))?.unwrap_or(1);
        let sealed = self.seal(&context(position, id, is_refused), edit)?;
        self.execute(
            "REPLACE INTO outbox VALUES (?1, ?2, ?3, ?4)",
            (position, id, is_refused, sealed),
        )
        .map(drop)
    }

    pub(super) fn remove_edit(&mut self, id: Uuid) -> Result<()> {
        if self.execute("DELETE FROM outbox WHERE id = ?1", [id])? > 0 {
            self.forget_replay();
        }
        Ok(())
    }

    /// Removes an edit that will never be applied.
    pub fn dismiss(&mut self, id: Uuid) -> Result<()> {
        self.remove_edit(id)?;
        self.prune_parts()
    }
}
