//! Sends, recalls and opens assignments.

use meander_domain::crypto::{self, Bytes};
use meander_domain::envelope::{Contents, Header};
use meander_domain::wire::{AssignmentEntry, PART_BYTES, Progress};
use meander_domain::{Command, FreeText, MeanderError, Permission, Result};
use uuid::Uuid;

use super::progress::{self, OpenedHere};
use super::sealing::{decrypt, encrypt};
use super::{KeyTrust, OpenedContent, TrustStore, opening};
use super::{retention, sealing, steps};
use crate::session::Session;
use crate::store::{Edit, Upload};

/// The person's assignments.
#[derive(Clone, Copy)]
pub struct Assignments<'a> {
    session: &'a Session,
}

impl<'a> Assignments<'a> {
    pub fn of(session: &'a Session) -> Self {
        Self { session }
    }

    pub fn send(
        &self,
        recipient_id: Uuid,
        title: Option<&FreeText>,
        content: &[u8],
    ) -> Result<Uuid> {
        let id = Uuid::now_v7();
        self.session.store.write(|tx| {
            if !self.session.identity(tx)?.access.can(Permission::DispatchAssignment) {
                return Err(MeanderError::Forbidden.into());
            }
            let organization_id = self.session.organization(tx)?;
            tx.member(organization_id, recipient_id)?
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
            if let Some(title) = title {
                tx.put_title(id, title)?;
            }
            let title =
                title.map(|it| sealing::seal_title(&header, &content_key, it)).transpose()?;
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
                title,
            };
            self.session.queue(tx, id, command, Some(upload))?;
            Ok(id)
        })
    }

    /// Recalls an assignment, and removes it from the outbox if it is still queued there.
    /// The recall is sent either way, as the server may already have received the assignment.
    pub fn recall(&self, id: Uuid) -> Result<()> {
        let me = self.session.user_id();
        self.session.store.write(|tx| {
            let queued = tx.edit(id).and_then(|it| it.submission.header(me));
            let header = queued.or(tx.find::<AssignmentEntry>(id)?.map(|it| it.header()));
            let (organization_id, is_own) = match header {
                Some(header) if header.recipient_id == me => {
                    return Err(MeanderError::Forbidden.into());
                }
                Some(header) => (header.organization_id, header.sender_id == me),
                None if self.session.identity(tx)?.access.can(Permission::DispatchAssignment) => {
                    (steps::organization_of_teams(self.session, tx, id)?, false)
                }
                None => return Err(MeanderError::NotFound.into()),
            };
            if queued.is_some() {
                tx.dismiss(id)?;
            }
            let command = Command::RecallAssignment { organization_id, assignment_id: id, is_own };
            self.session.queue(tx, Uuid::now_v7(), command, None)
        })
    }

    pub fn open(&self, id: Uuid) -> Result<OpenedContent> {
        retention::apply(self.session);
        let (edit, ciphertext) =
            self.session.store.read(|tx| Ok((tx.edit(id), tx.ciphertext(id)?)))?;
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
                // Failing to record the read, as on a full disk, must not stop the recipient seeing the content.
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
