//! What assignments need from a sync.
//!
//! Receipts, new wraps and downloads are worked out from the difference between the device and
//! the server. None is queued, so none can be lost, and a restored server is simply told again.

use std::collections::{BTreeSet, HashSet};

use meander_domain::crypto::Bytes;
use meander_domain::envelope::Envelope;
use meander_domain::wire::{AssignmentEntry, Progress, Receipt, Submission};
use meander_domain::{Command, DeviceKey, MeanderError, Result};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::KeyTrust;
use super::assignments::verify;
use crate::session::Session;
use crate::store::{Edit, Record, Tx};

/// The assignments that have been opened on this device.
#[derive(Default, Serialize, Deserialize)]
pub struct OpenedHere(BTreeSet<Uuid>);

impl Record for OpenedHere {
    const NAME: &str = "opened";
}

impl OpenedHere {
    pub fn add(tx: &mut Tx, id: Uuid) -> Result<()> {
        let mut opened = tx.get::<Self>()?.unwrap_or_default();
        opened.0.insert(id);
        tx.touch();
        tx.put(&opened)
    }
}

impl Session {
    /// Why a queued command must wait for the person, if it must.
    pub fn hold_on(&self, tx: &mut Tx, submission: &Submission) -> Result<Option<MeanderError>> {
        let Some(header) = self.header_of(submission) else { return Ok(None) };
        let keys = self.listed_keys(tx, header.organization_id, header.recipient_id)?;
        let is_changed = self.trust(tx)?.judge(header.recipient_id, &keys) == KeyTrust::Changed;
        Ok(is_changed.then_some(MeanderError::KeyChanged { user_id: header.recipient_id }))
    }

    /// The command as it is sent, unless it is an assignment that has to wait.
    pub fn ready_to_send(&self, edit: Edit) -> Result<Option<Submission>> {
        let Edit { mut submission, parcel, .. } = edit;
        let Some((header, parcel)) = self.header_of(&submission).zip(parcel) else {
            return Ok(Some(submission));
        };
        // Until the roster is whole, the recipient's keys are not known.
        let is_ready = |tx: &mut Tx| Ok(tx.bookmark()?.is_whole() && self.is_registered(tx)?);
        if parcel.uploaded < parcel.parts || !self.store.read(is_ready)? {
            return Ok(None);
        }
        let readers = match self
            .store
            .write(|tx| self.readers(tx, header.organization_id, header.recipient_id))
        {
            Err(MeanderError::KeyChanged { .. }) => return Ok(None),
            readers => readers?,
        };
        let signed = match self.envelope(
            header,
            parcel.content_hash,
            &parcel.content_key,
            Vec::new(),
            &readers,
        ) {
            Err(too_many @ MeanderError::InvalidArgument { .. }) => {
                return self.store.write(|tx| tx.refuse(header.id, &too_many)).map(|()| None);
            }
            signed => signed?,
        };
        if let Command::SendAssignment { envelope, .. } = &mut submission.command {
            *envelope = signed;
        }
        Ok(Some(submission))
    }

    /// How far an assignment has come, counting what this device has yet to report.
    pub(super) fn progress(
        &self,
        tx: &Tx,
        entry: &AssignmentEntry,
        opened: &OpenedHere,
    ) -> Result<Progress> {
        let here = if entry.recipient_id != self.user_id() || entry.progress >= Progress::Read {
            Progress::Sent
        } else if opened.0.contains(&entry.id) {
            Progress::Read
        } else if tx.count_parts(entry.id)? >= entry.parts {
            Progress::Delivered
        } else {
            Progress::Sent
        };
        Ok(here.max(entry.progress))
    }

    pub fn due_receipts(&self) -> Result<Vec<Receipt>> {
        self.store.read(|tx| {
            let (opened, mut due) = (tx.get::<OpenedHere>()?.unwrap_or_default(), Vec::new());
            for entry in tx.cached::<AssignmentEntry>()? {
                let progress = self.progress(tx, &entry, &opened)?;
                due.extend(
                    (progress > entry.progress).then_some(Receipt { id: entry.id, progress }),
                );
            }
            Ok(due)
        })
    }

    /// The assignments whose ciphertext should be here, each with how many parts are.
    pub fn due_downloads(&self) -> Result<Vec<(AssignmentEntry, u32)>> {
        self.store.read(|tx| {
            let mut due = Vec::new();
            for entry in tx.cached::<AssignmentEntry>()? {
                let held = tx.count_parts(entry.id)?;
                if held < entry.parts
                    && self.readable(tx, &entry)? == Err(MeanderError::ContentMissing)
                {
                    due.push((entry, held));
                }
            }
            // A short one should not wait for a long one.
            due.sort_by_key(|(entry, held)| entry.parts - held);
            Ok(due)
        })
    }

    /// New envelopes for the sent assignments that an accepted key cannot read, up to `room` bytes.
    pub fn due_envelopes(
        &self,
        mut room: usize,
        skipped: &HashSet<Uuid>,
    ) -> Result<Vec<(Uuid, Bytes)>> {
        let lacking = self.store.read(|tx| {
            let mut lacking = Vec::new();
            let entries =
                if self.is_registered(tx)? { tx.cached::<AssignmentEntry>()? } else { Vec::new() };
            for entry in entries
                .iter()
                .filter(|it| it.sender_id == self.user_id() && !skipped.contains(&it.id))
            {
                lacking.extend(self.lacking_readers(tx, entry)?);
            }
            Ok(lacking)
        })?;
        let mut envelopes = Vec::new();
        for (old, readers) in lacking {
            let new = self.content_key(&old).and_then(|key| {
                self.envelope(old.header, old.content_hash, &key, old.wraps, &readers)
            });
            let Some(new) = self.host.tolerate("wrapping an assignment anew", new) else {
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
    ) -> Result<Option<(Envelope, Vec<DeviceKey>)>> {
        let Ok(envelope) = verify(entry) else { return Ok(None) };
        let (trust, mut readers) = (self.trust(tx)?, Vec::new());
        for person in [entry.recipient_id, entry.sender_id] {
            let listed = self.listed_keys(tx, entry.organization_id, person)?;
            readers.extend(
                listed
                    .into_iter()
                    .filter(|key| trust.accepts(person, key) && !envelope.is_for(key)),
            );
        }
        // Signing anew what an unaccepted key has signed would vouch for a forgery.
        let is_ours = trust.knows(entry.sender_id, &envelope.signer) && self.is_reader(&envelope);
        Ok((is_ours && !readers.is_empty()).then_some((envelope, readers)))
    }
}
