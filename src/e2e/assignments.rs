//! Sends, lists and opens assignments.

use meander_domain::crypto::{self, Bytes};
use meander_domain::envelope::{Contents, Header};
use meander_domain::wire::{AssignmentEnding, AssignmentEntry, PART_BYTES, Progress};
use meander_domain::{Command, MeanderError, Permission, Result, Timestamp};
use uuid::Uuid;

use super::progress::{self, OpenedHere};
use super::sealing::{decrypt, encrypt};
use super::{Delivery, KeyTrust, OpenedContent, TrustStore, opening};
use crate::session::Session;
use crate::store::{Edit, Tx, Upload};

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
    /// Its recipient lost their role, or either party was erased. The content is deleted.
    Withdrawn,
    /// A state of a newer server.
    Unknown,
}

impl From<AssignmentEnding> for AssignmentState {
    fn from(ending: AssignmentEnding) -> Self {
        match ending {
            AssignmentEnding::Withdrawn => Self::Withdrawn,
            AssignmentEnding::Unknown => Self::Unknown,
        }
    }
}

/// The person's assignments.
#[derive(Clone, Copy)]
pub struct Assignments<'a> {
    session: &'a Session,
}

impl<'a> Assignments<'a> {
    pub fn of(session: &'a Session) -> Self {
        Self { session }
    }

    pub fn send(&self, recipient_id: Uuid, content: &[u8]) -> Result<Uuid> {
        let id = Uuid::now_v7();
        self.session.store.write(|tx| {
            if !self.session.identity(tx)?.access.can(Permission::DispatchAssignment) {
                return Err(MeanderError::Forbidden);
            }
            let organization_id = self.session.organization(tx)?;
            tx.roster()?
                .entry(organization_id, recipient_id)
                .ok_or(MeanderError::Forbidden)?
                .check_recipient()?;
            TrustStore::of(self.session).readers(tx, organization_id, recipient_id)?;

            let header = Header {
                contents: Contents::Assignment,
                id,
                organization_id,
                sender_id: self.session.user_id(),
                recipient_id,
            };
            let (content_key, ciphertext) = encrypt(&header, content)?;
            for (number, part) in (0..).zip(ciphertext.chunks(PART_BYTES)) {
                tx.add_part(id, number, part)?;
            }
            let parts = ciphertext.len().div_ceil(PART_BYTES) as u32;
            let upload = Upload {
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
            self.session.queue(tx, id, command, Some(upload))?;
            Ok(id)
        })
    }

    /// Those of the active organisation, oldest first.
    pub fn list(&self, tx: &mut Tx) -> Result<Vec<Assignment>> {
        let organization = self.session.organization(tx)?;
        let opened = tx.get::<OpenedHere>()?.unwrap_or_default();
        let mut all = Vec::new();
        for entry in
            tx.cached::<AssignmentEntry>()?.iter().filter(|it| it.organization_id == organization)
        {
            let error = progress::readable(self.session, tx, entry)?.err();
            let state = match progress::of(self.session, tx, entry, &opened)? {
                _ if let Some(ending) = entry.ending => ending.into(),
                _ if error == Some(MeanderError::WaitingForSender)
                    && entry.recipient_id == self.session.user_id() =>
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
            let Some(header) = edit
                .submission
                .header(self.session.user_id())
                .filter(|it| it.organization_id == organization)
            else {
                continue;
            };
            let Header { id, sender_id, recipient_id, .. } = header;
            let state = if edit.refusal.is_some() {
                AssignmentState::Failed
            } else {
                AssignmentState::Queued
            };
            let error = Delivery::of(self.session).obstacle(tx, &edit)?;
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

    pub fn open(&self, id: Uuid) -> Result<OpenedContent> {
        let (edit, ciphertext) =
            self.session.store.read(|tx| Ok((tx.edit(id)?, tx.ciphertext(id)?)))?;
        if let Some(Edit { submission, upload: Some(upload), .. }) = edit
            && let Some(header) = submission.header(self.session.user_id())
        {
            return Ok(OpenedContent::new(
                &header,
                KeyTrust::Known,
                &decrypt(&header, &upload.content_key, &ciphertext)?,
            ));
        }
        let (envelope, progress, ciphertext) = self.session.store.read(|tx| {
            let entry: AssignmentEntry = tx.find(id)?.ok_or(MeanderError::NotFound)?;
            Ok((progress::readable(self.session, tx, &entry)??, entry.progress, tx.ciphertext(id)?))
        })?;
        let opened = opening::open(self.session, &envelope, &ciphertext);
        match &opened {
            // The fault may be this device's copy, so it is fetched again.
            Err(MeanderError::InvalidEnvelope) => {
                self.session.store.write(|tx| tx.drop_parts(id))?
            }
            Ok(_)
                if envelope.header.recipient_id == self.session.user_id()
                    && progress < Progress::Read =>
            {
                // A full disk must not keep a mentor from the address.
                self.session.env.platform.tolerate(
                    "noting a read assignment",
                    self.session.store.write(|tx| OpenedHere::add(tx, id)),
                );
            }
            _ => {}
        }
        opened
    }
}
