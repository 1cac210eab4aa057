//! The list of assignments, as a screen shows it.

use std::cmp::Reverse;
use std::collections::HashMap;

use meander_domain::envelope::Header;
use meander_domain::wire::{AssignmentAnswer, AssignmentEnding, AssignmentEntry, Progress};
use meander_domain::{Command, FreeText, MeanderError, Name, Result, Timestamp};
use uuid::Uuid;

use super::progress::OpenedHere;
use super::readers::Readers;
use super::{Keyring, SyncWork, progress, retention, sealing};
use crate::session::Session;
use crate::store::{Edit, StoreResult, Tx};

/// An assignment to or from the person, or one that they have asked to take over, without its content.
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
    /// The organisation that it was sent in.
    pub organization_id: Uuid,
    /// The sender's name for its recipient, and the recipient's for anyone else. It is missing if they have left.
    #[uniffi(default)]
    pub other_party: Option<Name>,
    /// What the recipient has answered.
    #[uniffi(default)]
    pub answer: Option<AssignmentAnswer>,
    /// Whether the person is its recipient, and has neither opened nor answered it.
    #[uniffi(default)]
    pub is_unread: bool,
    /// The coordinators who have asked to take it over.
    #[uniffi(default)]
    pub takers: Vec<Uuid>,
    /// Those who cannot open it until this person, or another reader, agrees to their keys.
    #[uniffi(default)]
    pub waiting: Vec<Uuid>,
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
    /// This device has no key to it, and the person is not its sender. It opens once a reader agrees.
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
        all.sort_unstable_by_key(|it| (it.sent_at, it.id));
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
        page.sort_unstable_by_key(|it| Reverse(it.id));
        page.truncate(limit as usize);
        Ok(page)
    }

    /// For each of the person's organisations, how many are unread there.
    pub fn unread_counts(&self) -> Result<HashMap<Uuid, u32>> {
        self.session.store.read(|tx| {
            let opened = tx.get::<OpenedHere>()?.unwrap_or_default();
            let organizations = self.session.identity(tx)?.organizations;
            let mut unread = tx.assignments()?;
            let account = tx.account()?;
            unread.retain(|it| {
                progress::is_unread(self.session, it, &opened)
                    && !account.is_past_retention(it, self.session.now())
            });
            let count = |id| unread.iter().filter(|it| it.organization_id == id).count() as u32;
            Ok(organizations.iter().map(|it| (it.id, count(it.id))).collect())
        })
    }

    fn show(&self, pick: &Pick) -> Result<Vec<Assignment>> {
        self.session.env.platform.tolerate("opening titles", self.open_new_titles(pick));
        self.session.store.read(|tx| {
            let organization = self.session.organization(tx)?;
            let opened = tx.get::<OpenedHere>()?.unwrap_or_default();
            let (mut readers, mut all) = (Readers::load(self.session, tx)?, Vec::new());
            let picked = pick(tx, organization)?;
            for entry in tx.with_unsent_steps(picked)? {
                all.push(self.describe(tx, &mut readers, &entry, &opened)?);
            }
            for edit in Vec::from_iter(tx.edits().cloned()) {
                self.lay_over(tx, &mut readers, &mut all, &edit, organization)?;
            }
            Ok(all)
        })
    }

    fn describe(
        &self,
        tx: &mut Tx,
        readers: &mut Readers,
        entry: &AssignmentEntry,
        opened: &OpenedHere,
    ) -> StoreResult<Assignment> {
        let AssignmentEntry { id, organization_id, sender_id, recipient_id, sent_at, .. } = *entry;
        let me = self.session.user_id();
        let error = progress::readable(self.session, tx, entry)?.err();
        let state = match (&error, progress::of(self.session, tx, entry, opened)?) {
            (Some(MeanderError::AssignmentEnded), _) => {
                entry.ending.unwrap_or(AssignmentEnding::Expired).into()
            }
            (Some(MeanderError::WaitingForSender), _) if sender_id != me => {
                AssignmentState::WaitingForSender
            }
            (_, Progress::Sent) => AssignmentState::Sent,
            (_, Progress::Delivered) => AssignmentState::Delivered,
            (_, Progress::Read) => AssignmentState::Read,
            (_, Progress::Unknown) => AssignmentState::Unknown,
        };
        let may_be_seen = matches!(error, None | Some(MeanderError::ContentMissing));
        let title = if may_be_seen { tx.title(id)? } else { None };
        let (other, said) = if recipient_id == me {
            (sender_id, entry.sender_name.clone())
        } else {
            (recipient_id, None)
        };
        let in_view = readers.member(tx, organization_id, other)?;
        let other_party = in_view.map(|it| it.member.full_name()).or(said);
        Ok(Assignment {
            id,
            sender_id,
            recipient_id,
            state,
            sent_at,
            is_unread: progress::is_unread(self.session, entry, opened)
                && error != Some(MeanderError::AssignmentEnded),
            error,
            title,
            organization_id,
            other_party,
            answer: entry.answer,
            takers: entry.takers.clone(),
            waiting: readers.waiting_for_consent(tx, entry)?.iter().map(|it| it.person).collect(),
        })
    }

    /// Shows what an edit in the outbox does to the list.
    fn lay_over(
        &self,
        tx: &mut Tx,
        readers: &mut Readers,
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
                organization_id,
                other_party: readers
                    .member(tx, organization, recipient_id)?
                    .map(|it| it.member.full_name()),
                answer: None,
                is_unread: false,
                takers: Vec::new(),
                waiting: Vec::new(),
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
                // A sync may have ended the assignment while its title was being opened.
                if tx.find::<AssignmentEntry>(*id)?.is_some_and(|it| it.has_content()) {
                    tx.put_title(*id, title)?;
                }
            }
            Ok(())
        })
    }
}
