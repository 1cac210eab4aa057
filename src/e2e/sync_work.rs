//! What assignments need from a sync.
//!
//! Progress reports and downloads are worked out from the difference between the device and
//! the server. None is queued, so none can be lost, and a restored server is simply told again.

use meander_domain::wire::{AssignmentEntry, ProgressReport, Submission};
use meander_domain::{Command, MeanderError, Result};

use super::progress::{self, OpenedHere};
use super::{KeyTrust, Keyring, TrustStore};
use crate::session::Session;
use crate::store::{Edit, StoreResult, Tx};

/// What a sync has to send and fetch for assignments.
#[derive(Clone, Copy)]
pub struct SyncWork<'a> {
    session: &'a Session,
}

impl<'a> SyncWork<'a> {
    pub fn of(session: &'a Session) -> Self {
        Self { session }
    }

    /// Why an edit was refused, or else why it must wait for the person, if it must.
    pub fn obstacle(&self, tx: &mut Tx, edit: &Edit) -> StoreResult<Option<MeanderError>> {
        if edit.refusal.is_some() {
            return Ok(edit.refusal.clone());
        }
        let Some(header) = edit.submission.header(self.session.user_id()) else { return Ok(None) };
        let keys = TrustStore::of(self.session).listed_keys(
            tx,
            header.organization_id,
            header.recipient_id,
        )?;
        let is_changed = TrustStore::of(self.session).trust(tx)?.judge(header.recipient_id, &keys)
            == KeyTrust::Changed;
        Ok(is_changed.then_some(MeanderError::KeyChanged { user_id: header.recipient_id }))
    }

    /// The command as it is sent, unless it is an assignment that has to wait.
    pub fn ready_to_send(&self, edit: Edit) -> Result<Option<Submission>> {
        let Edit { mut submission, upload, .. } = edit;
        let Some((header, upload)) = submission.header(self.session.user_id()).zip(upload) else {
            return Ok(Some(submission));
        };
        // Until the roster is whole, the recipient's keys are not known.
        let is_ready = |tx: &mut Tx| {
            Ok(tx.sync_state()?.is_whole() && Keyring::of(self.session).is_registered(tx)?)
        };
        if upload.uploaded < upload.parts || !self.session.store.read(is_ready)? {
            return Ok(None);
        }
        let readers = match self.session.store.write(|tx| {
            TrustStore::of(self.session).readers(tx, header.organization_id, header.recipient_id)
        }) {
            Err(MeanderError::KeyChanged { .. }) => return Ok(None),
            readers => readers?,
        };
        let signed = match Keyring::of(self.session).sign_envelope(
            header,
            upload.content_hash,
            &upload.content_key,
            Vec::new(),
            &readers,
        ) {
            Err(too_many @ MeanderError::InvalidArgument { .. }) => {
                self.session.store.write(|tx| tx.refuse(header.id, &too_many))?;
                return Ok(None);
            }
            signed => signed?,
        };
        if let Command::SendAssignment { envelope, .. } = &mut submission.command {
            *envelope = signed;
        }
        Ok(Some(submission))
    }

    pub fn due_progress_reports(&self) -> Result<Vec<ProgressReport>> {
        self.session.store.read(|tx| {
            let opened = tx.get::<OpenedHere>()?.unwrap_or_default();
            let mut due = Vec::new();
            for entry in tx.cached::<AssignmentEntry>()? {
                let progress = progress::of(self.session, tx, &entry, &opened)?;
                if progress > entry.progress {
                    due.push(ProgressReport { id: entry.id, progress });
                }
            }
            Ok(due)
        })
    }

    /// The assignments whose ciphertext should be here, each with how many parts are.
    pub fn due_downloads(&self) -> Result<Vec<(AssignmentEntry, u32)>> {
        self.session.store.read(|tx| {
            let mut due = Vec::new();
            for entry in tx.cached::<AssignmentEntry>()? {
                let held = tx.count_parts(entry.id)?;
                if held < entry.parts
                    && progress::readable(self.session, tx, &entry)?
                        == Err(MeanderError::ContentMissing)
                {
                    due.push((entry, held));
                }
            }
            // A short one should not wait for a long one.
            due.sort_by_cached_key(|(entry, held)| entry.parts - held);
            Ok(due)
        })
    }
}
