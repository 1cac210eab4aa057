//! The list of assignments, as a screen shows it.

use std::cmp::Reverse;

use meander_domain::envelope::Header;
use meander_domain::wire::{AssignmentEnding, AssignmentEntry, Progress};
use meander_domain::{Command, FreeText, MeanderError, Result, Timestamp};
use uuid::Uuid;

use super::progress::OpenedHere;
use super::{Keyring, SyncWork, progress, retention, sealing};
use crate::session::Session;
use crate::store::{Edit, StoreResult, Tx};

/// An assignment to or from the person, without its content.
#[derive(Clone, Debug, PartialEq, uniffi::Record)]
#[uniffi::export(Debug)]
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
    /// Its title, if it has one and this device may read it.
    #[uniffi(default)]
    pub title: Option<FreeText>,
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
    /// It was taken back. The content is deleted.
    Recalled,
    /// The organisation's retention ran out. The content is deleted.
    Expired,
    /// Its recipient lost their role, or either party was erased. The content is deleted.
    Withdrawn,
}

impl From<AssignmentEnding> for AssignmentState {
    fn from(ending: AssignmentEnding) -> Self {
        match ending {
            AssignmentEnding::Recalled => Self::Recalled,
            AssignmentEnding::Expired => Self::Expired,
            AssignmentEnding::Withdrawn => Self::Withdrawn,
            AssignmentEnding::Unknown => Self::Unknown,
        }
    }
}

/// Reads the entries that a list shows of an organisation.
type Pick<'a> = dyn Fn(&Tx, Uuid) -> StoreResult<Vec<AssignmentEntry>> + 'a;

/// The person's assignments in the active organisation.
pub struct Inbox<'a> {
    session: &'a Session,
}

impl<'a> Inbox<'a> {
    pub fn of(session: &'a Session) -> Self {
        Self { session }
    }

    /// Oldest first.
    pub fn list(&self) -> Result<Vec<Assignment>> {
        retention::apply(self.session);
        let mut all = self.show(&|tx, organization| {
            let mut entries = tx.cached::<AssignmentEntry>()?;
            entries.retain(|entry| entry.organization_id == organization);
            Ok(entries)
        })?;
        all.sort_by_key(|it| (it.sent_at, it.id));
        Ok(all)
    }

    /// Newest first. It goes by the ids, which their senders number by time, and opens no other row.
    pub fn page(&self, limit: u32, before: Uuid) -> Result<Vec<Assignment>> {
        let mut page = self.show(&|tx, organization| {
            let (mut entries, mut before) = (Vec::new(), before);
            while entries.len() < limit as usize {
                let rows = tx.newest::<AssignmentEntry>(before, limit)?;
                let Some(last) = rows.last() else { break };
                before = last.id;
                entries.extend(rows.into_iter().filter(|it| it.organization_id == organization));
            }
            Ok(entries)
        })?;
        page.retain(|assignment| assignment.id < before);
        page.sort_by_key(|it| Reverse(it.id));
        page.truncate(limit as usize);
        Ok(page)
    }

    fn show(&self, pick: &Pick) -> Result<Vec<Assignment>> {
        self.session.env.platform.tolerate("opening titles", self.open_new_titles(pick));
        self.session.store.read(|tx| {
            let organization = self.session.organization(tx)?;
            let opened = tx.get::<OpenedHere>()?.unwrap_or_default();
            let mut all = Vec::new();
            for entry in pick(tx, organization)? {
                all.push(self.describe(tx, &entry, &opened)?);
            }
            for edit in Vec::from_iter(tx.edits().cloned()) {
                self.lay_over(tx, &mut all, &edit, organization)?;
            }
            Ok(all)
        })
    }

    fn describe(
        &self,
        tx: &mut Tx,
        entry: &AssignmentEntry,
        opened: &OpenedHere,
    ) -> StoreResult<Assignment> {
        let AssignmentEntry { id, sender_id, recipient_id, sent_at, .. } = *entry;
        let error = progress::readable(self.session, tx, entry)?.err();
        let state = match (&error, progress::of(self.session, tx, entry, opened)?) {
            (Some(MeanderError::AssignmentEnded), _) => {
                entry.ending.unwrap_or(AssignmentEnding::Expired).into()
            }
            (Some(MeanderError::WaitingForSender), _) if recipient_id == self.session.user_id() => {
                AssignmentState::WaitingForSender
            }
            (_, Progress::Sent) => AssignmentState::Sent,
            (_, Progress::Delivered) => AssignmentState::Delivered,
            (_, Progress::Read) => AssignmentState::Read,
            (_, Progress::Unknown) => AssignmentState::Unknown,
        };
        let may_be_seen = matches!(error, None | Some(MeanderError::ContentMissing));
        let title = if may_be_seen { tx.title(id)? } else { None };
        Ok(Assignment { id, sender_id, recipient_id, state, sent_at, error, title })
    }

    /// Shows what an edit in the outbox does to the list.
    fn lay_over(
        &self,
        tx: &mut Tx,
        all: &mut Vec<Assignment>,
        edit: &Edit,
        organization: Uuid,
    ) -> StoreResult<()> {
        if let (Command::RecallAssignment { assignment_id, .. }, None) =
            (&edit.submission.command, &edit.refusal)
            && let Some(recalled) = all.iter_mut().find(|it| {
                it.id == *assignment_id && it.error != Some(MeanderError::AssignmentEnded)
            })
        {
            recalled.state = AssignmentState::Recalled;
        }
        if let Some(Header { id, organization_id, sender_id, recipient_id, .. }) =
            edit.submission.header(self.session.user_id())
            && organization_id == organization
            && !all.iter().any(|sent| sent.id == id)
        {
            let state = if edit.refusal.is_some() {
                AssignmentState::Failed
            } else {
                AssignmentState::Queued
            };
            let error = SyncWork::of(self.session).obstacle(tx, edit)?;
            all.push(Assignment {
                id,
                sender_id,
                recipient_id,
                state,
                sent_at: edit.submission.made_at,
                error,
                title: tx.title(id)?,
            });
        }
        Ok(())
    }

    /// A title needs the content key, and not the content.
    fn open_new_titles(&self, pick: &Pick) -> Result<()> {
        let sealed = self.session.store.read(|tx| {
            let mut sealed = Vec::new();
            let organization = self.session.organization(tx)?;
            for entry in pick(tx, organization)? {
                if let Some(title) = &entry.title
                    && tx.title(entry.id)?.is_none()
                    && let Ok(envelope) = progress::envelope(self.session, tx, &entry)?
                {
                    sealed.push((envelope, title.clone()));
                }
            }
            Ok(sealed)
        })?;
        let mut titles = Vec::new();
        for (envelope, title) in sealed {
            let key = self
                .session
                .env
                .platform
                .tolerate("opening a title", Keyring::of(self.session).content_key(&envelope));
            let header = envelope.header;
            titles.extend(
                key.and_then(|key| sealing::open_title(&header, &key, &title))
                    .map(|it| (header.id, it)),
            );
        }
        if titles.is_empty() {
            return Ok(());
        }
        self.session.store.write(|tx| {
            for (id, title) in &titles {
                tx.put_title(*id, title)?;
            }
            Ok(())
        })
    }
}
