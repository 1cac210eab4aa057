//! Sends, lists and opens assignments.

use meander_domain::crypto::{self, Bytes};
use meander_domain::envelope::{Contents, Envelope, Header};
use meander_domain::wire::{AssignmentEntry, PART_BYTES, Progress, Submission};
use meander_domain::{Command, MeanderError, Permission, Result, Timestamp};
use uuid::Uuid;

use super::chores::OpenedHere;
use super::sealing::{decrypt, encrypt};
use super::{KeyTrust, OpenedContent};
use crate::session::Session;
use crate::store::{Edit, Parcel, Tx};

/// An assignment to or from the person, without its content.
#[derive(Clone, Debug, PartialEq, uniffi::Record)]
#[non_exhaustive]
pub struct Assignment {
    /// The assignment's id.
    pub id: Uuid,
    /// The sender's user id.
    pub sender_id: Uuid,
    /// The recipient's user id.
    pub recipient_id: Uuid,
    /// How far it has come.
    pub state: AssignmentState,
    /// When the sender sent it.
    pub sent_at: Timestamp,
    /// Why it cannot be sent or opened just now, if it cannot.
    pub error: Option<MeanderError>,
}

/// How far an assignment has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum AssignmentState {
    /// It is in the outbox.
    Queued,
    /// The server refused it.
    Failed,
    /// The server has it.
    Sent,
    /// A device of the recipient has it.
    Delivered,
    /// The recipient has opened it.
    Read,
    /// It was sealed before this device had its key. It opens once the sender has accepted that.
    WaitingForSender,
    /// A state of a newer server.
    Unknown,
}

impl Session {
    pub fn send_assignment(&self, recipient_id: Uuid, content: &[u8]) -> Result<Uuid> {
        let id = Uuid::now_v7();
        self.store.write(|tx| {
            if !self.identity(tx)?.access.can(Permission::DispatchAssignment) {
                return Err(MeanderError::Forbidden);
            }
            let organization_id = self.organization(tx)?;
            tx.roster()?
                .entry(organization_id, recipient_id)
                .ok_or(MeanderError::Forbidden)?
                .check_recipient()?;
            self.readers(tx, organization_id, recipient_id)?;

            let header = Header {
                contents: Contents::Assignment,
                id,
                organization_id,
                sender_id: self.user_id(),
                recipient_id,
            };
            let (content_key, ciphertext) = encrypt(&header, content)?;
            (0..)
                .zip(ciphertext.chunks(PART_BYTES))
                .try_for_each(|(number, part)| tx.add_part(id, number, part))?;
            let parts = ciphertext.len().div_ceil(PART_BYTES) as u32;
            let parcel = Parcel {
                content_key,
                content_hash: crypto::sha256(&ciphertext),
                parts,
                uploaded: 0,
            };
            let command = Command::SendAssignment {
                organization_id,
                recipient_id,
                envelope: Bytes::default(),
            };
            self.queue(tx, id, command, Some(parcel)).map(|()| id)
        })
    }

    /// The header of a queued command, if it is an assignment.
    pub fn header_of(&self, submission: &Submission) -> Option<Header> {
        let Command::SendAssignment { organization_id, recipient_id, .. } = submission.command
        else {
            return None;
        };
        Some(Header {
            contents: Contents::Assignment,
            id: submission.id,
            organization_id,
            sender_id: self.user_id(),
            recipient_id,
        })
    }

    /// Those of the active organisation, oldest first.
    pub fn assignments(&self, tx: &mut Tx) -> Result<Vec<Assignment>> {
        let (organization, opened) =
            (self.organization(tx)?, tx.get::<OpenedHere>()?.unwrap_or_default());
        let mut all = Vec::new();
        for entry in
            tx.cached::<AssignmentEntry>()?.iter().filter(|it| it.organization_id == organization)
        {
            let error = self.readable(tx, entry)?.err();
            let state = match self.progress(tx, entry, &opened)? {
                _ if error == Some(MeanderError::WaitingForSender)
                    && entry.recipient_id == self.user_id() =>
                {
                    AssignmentState::WaitingForSender
                }
                Progress::Sent => AssignmentState::Sent,
                Progress::Delivered => AssignmentState::Delivered,
                Progress::Read => AssignmentState::Read,
                Progress::Unknown => AssignmentState::Unknown,
            };
            let AssignmentEntry { id, sender_id, recipient_id, sent_at, .. } = *entry;
            all.push(Assignment { id, sender_id, recipient_id, state, sent_at, error });
        }
        for edit in tx.edits()? {
            let Some(header) =
                self.header_of(&edit.submission).filter(|it| it.organization_id == organization)
            else {
                continue;
            };
            let Header { id, sender_id, recipient_id, .. } = header;
            let state = if edit.refusal.is_some() {
                AssignmentState::Failed
            } else {
                AssignmentState::Queued
            };
            let error = self.outbox_item(tx, &edit)?.error;
            if !all.iter().any(|sent| sent.id == id) {
                all.push(Assignment {
                    id,
                    sender_id,
                    recipient_id,
                    state,
                    sent_at: edit.submission.made_at,
                    error,
                });
            }
        }
        all.sort_by_key(|assignment| (assignment.sent_at, assignment.id));
        Ok(all)
    }

    /// The envelope of an assignment that can be opened now, or else what stands in the way.
    pub(super) fn readable(
        &self,
        tx: &mut Tx,
        entry: &AssignmentEntry,
    ) -> Result<Result<Envelope>> {
        let (is_allowed, is_whole) = (
            tx.account()?.check_reader(&entry.header(), self.now()),
            tx.count_parts(entry.id)? >= entry.parts,
        );
        Ok(is_allowed.and_then(|()| verify(entry)).and_then(|envelope| {
            match (self.is_reader(&envelope), is_whole) {
                (false, _) => Err(MeanderError::WaitingForSender),
                (true, false) => Err(MeanderError::ContentMissing),
                (true, true) => Ok(envelope),
            }
        }))
    }

    pub fn open_assignment(&self, id: Uuid) -> Result<OpenedContent> {
        let (edit, ciphertext) = self.store.read(|tx| Ok((tx.edit(id)?, tx.ciphertext(id)?)))?;
        if let Some(Edit { submission, parcel: Some(parcel), .. }) = edit
            && let Some(header) = self.header_of(&submission)
        {
            return Ok(OpenedContent::new(
                &header,
                KeyTrust::Known,
                &decrypt(&header, &parcel.content_key, &ciphertext)?,
            ));
        }
        let (envelope, progress, ciphertext) = self.store.read(|tx| {
            let entry: AssignmentEntry = tx.find(id)?.ok_or(MeanderError::NotFound)?;
            Ok((self.readable(tx, &entry)??, entry.progress, tx.ciphertext(id)?))
        })?;
        let opened = self.open_content(&envelope, &ciphertext);
        match &opened {
            // The fault may be this device's copy, so it is fetched again.
            Err(MeanderError::InvalidEnvelope) => self.store.write(|tx| tx.drop_parts(id))?,
            Ok(_)
                if envelope.header.recipient_id == self.user_id() && progress < Progress::Read =>
            {
                // A full disk must not keep a mentor from the address.
                self.host.tolerate(
                    "noting a read assignment",
                    self.store.write(|tx| OpenedHere::add(tx, id)),
                );
            }
            _ => {}
        }
        opened
    }
}

/// The entry's envelope, if it is this very assignment's and is signed by the sender's device.
pub(super) fn verify(entry: &AssignmentEntry) -> Result<Envelope> {
    let envelope = Envelope::verify(&entry.envelope)?;
    if envelope.header == entry.header() && envelope.signer == entry.signer {
        Ok(envelope)
    } else {
        Err(MeanderError::InvalidEnvelope)
    }
}
