//! What assignments need from a sync.
//!
//! Progress reports, new wraps and downloads are worked out from the difference between the device and
//! the server. None is queued, so none can be lost, and a restored server is simply told again.

use std::collections::HashSet;

use meander_domain::crypto::Bytes;
use meander_domain::envelope::Envelope;
use meander_domain::wire::{AssignmentEntry, ProgressReport, Submission};
use meander_domain::{Command, DeviceKey, MeanderError, Result};
use uuid::Uuid;

use super::progress::{self, OpenedHere, verify};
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

    /// New envelopes for the sent assignments that an accepted key cannot read, up to `room` bytes.
    pub fn due_envelopes(
        &self,
        mut room: usize,
        skipped: &HashSet<Uuid>,
    ) -> Result<Vec<(Uuid, Bytes)>> {
        let lacking = self.session.store.read(|tx| {
            let mut lacking = Vec::new();
            let entries = if Keyring::of(self.session).is_registered(tx)? {
                tx.cached::<AssignmentEntry>()?
            } else {
                Vec::new()
            };
            for entry in entries
                .iter()
                .filter(|it| it.sender_id == self.session.user_id() && !skipped.contains(&it.id))
            {
                lacking.extend(self.lacking_readers(tx, entry)?);
            }
            Ok(lacking)
        })?;
        let mut envelopes = Vec::new();
        for (old, readers) in lacking {
            let new = Keyring::of(self.session).content_key(&old).and_then(|key| {
                Keyring::of(self.session).sign_envelope(
                    old.header,
                    old.content_hash,
                    &key,
                    old.wraps,
                    &readers,
                )
            });
            let Some(new) = self.session.env.platform.tolerate("wrapping an assignment anew", new)
            else {
                continue;
            };
            room = room.saturating_sub(new.len() * 4 / 3);
            envelopes.push((old.header.id, new));
            if room == 0 {
                break;
            }
        }
        Ok(envelopes)
    }

    fn lacking_readers(
        &self,
        tx: &mut Tx,
        entry: &AssignmentEntry,
    ) -> StoreResult<Option<(Envelope, Vec<DeviceKey>)>> {
        let Ok(envelope) = verify(entry) else { return Ok(None) };
        let trust = TrustStore::of(self.session).trust(tx)?;
        let mut readers = Vec::new();
        for person in [entry.recipient_id, entry.sender_id] {
            let listed =
                TrustStore::of(self.session).listed_keys(tx, entry.organization_id, person)?;
            readers.extend(
                listed
                    .into_iter()
                    .filter(|key| trust.accepts(person, key) && !envelope.is_for(key)),
            );
        }
        // Signing anew what an unaccepted key has signed would vouch for a forgery.
        let is_ours = trust.knows(entry.sender_id, &envelope.signer)
            && Keyring::of(self.session).is_reader(&envelope);
        Ok((is_ours && !readers.is_empty()).then_some((envelope, readers)))
    }
}
