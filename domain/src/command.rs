//! The edits that a person makes on a device.

use std::fmt;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::assignment_step::AssignmentStep;
use crate::crypto::Bytes;
use crate::{
    Account, FreeText, KeyApproval, KeyId, Locale, MeanderError, Metadata, Name, OrgMembership,
    PauseAuthor, Permission, Phone, PushAddress, Result, Rule, Surface, Timestamp, User,
};

/// An edit, as the person typed it. The device and the server both run [`Account::apply`] on it.
#[derive(Clone, Serialize, Deserialize, strum::IntoStaticStr)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(tag = "kind", rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Command {
    /// Changes the named fields of the person's profile.
    UpdateProfile(ProfileEdit),
    /// Pauses a membership.
    Pause {
        /// The organisation.
        organization_id: Uuid,
        /// Why, for the coordinator to read.
        reason: Option<String>,
        /// When the pause ends by itself.
        until: Option<Timestamp>,
        /// Names this pause. One that format 1 has stored has none.
        pause_id: Option<Uuid>,
    },
    /// Ends the pause that the device knew of, and no later one.
    Resume {
        /// The organisation.
        organization_id: Uuid,
        /// That pause, if it has an id. Otherwise it is any that began before this command.
        pause_id: Option<Uuid>,
    },
    /// Signs an organisation's confidentiality agreement.
    SignNda {
        /// The organisation.
        organization_id: Uuid,
        /// The version that the person was shown.
        version: u32,
    },
    /// Sends an assignment, whose id is the command's. Its ciphertext has gone ahead.
    SendAssignment {
        /// The organisation.
        organization_id: Uuid,
        /// The recipient's user id.
        recipient_id: Uuid,
        /// Made as the command leaves the device, for the keys that are trusted then.
        envelope: Bytes,
        /// Its title, sealed under the content key.
        title: Option<Bytes>,
    },
    /// Ends an assignment, and has its content deleted everywhere.
    RecallAssignment {
        /// The organisation.
        organization_id: Uuid,
        /// The assignment.
        assignment_id: Uuid,
        /// Whether the person sent it. It may then never have reached the server.
        is_own: bool,
    },
    /// Answers an assignment, or changes who may read it.
    OnAssignment {
        /// The organisation.
        organization_id: Uuid,
        /// The assignment.
        assignment_id: Uuid,
        /// What is done.
        step: AssignmentStep,
    },
    /// Vouches for the key of the person's new device.
    ApproveKey(KeyApproval),
    /// A push token that format 2 has left in an outbox or a journal.
    RegisterPush(PushAddress),
    /// A command from a newer library. It is refused, and blocks nothing.
    #[serde(other)]
    Unknown,
}

/// Fields of a profile to change. Those left out are untouched, so edits of different fields merge.
#[derive(Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record), uniffi::export(Debug))]
#[non_exhaustive]
pub struct ProfileEdit {
    /// The given name.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub first_name: Option<String>,
    /// The family name.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub last_name: Option<String>,
    /// The phone number, as typed. Empty text removes it.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub phone: Option<String>,
    /// A language tag. An unsupported one falls back to `nb`.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub locale: Option<String>,
    /// A path in the platform's object storage. Empty text removes the picture.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub avatar_url: Option<String>,
    /// A JSON object, as text, to merge into the user's metadata by key. `null` removes one.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub metadata: Option<String>,
}

impl fmt::Debug for ProfileEdit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ProfileEdit").finish_non_exhaustive()
    }
}

impl ProfileEdit {
    /// Also changes the given name.
    pub fn first_name(self, name: impl Into<String>) -> Self {
        Self { first_name: Some(name.into()), ..self }
    }

    /// Also changes the family name.
    pub fn last_name(self, name: impl Into<String>) -> Self {
        Self { last_name: Some(name.into()), ..self }
    }

    /// Also changes the phone number.
    pub fn phone(self, phone: impl Into<String>) -> Self {
        Self { phone: Some(phone.into()), ..self }
    }

    /// Also changes the language.
    pub fn locale(self, tag: impl Into<String>) -> Self {
        Self { locale: Some(tag.into()), ..self }
    }

    /// Also changes the picture.
    pub fn avatar_url(self, path: impl Into<String>) -> Self {
        Self { avatar_url: Some(path.into()), ..self }
    }

    /// Also merges a JSON object into the metadata, as RFC 7396 says.
    pub fn metadata(self, json: impl Into<String>) -> Self {
        Self { metadata: Some(json.into()), ..self }
    }

    fn apply(&self, user: &mut User) -> Result<()> {
        if let Some(name) = &self.first_name {
            user.first_name = Name::parse(name, "first_name")?;
        }
        if let Some(name) = &self.last_name {
            user.last_name = Name::parse(name, "last_name")?;
        }
        if let Some(phone) = &self.phone {
            user.phone = Phone::parse_optional(phone)?;
        }
        if let Some(locale) = &self.locale {
            user.locale = Locale::parse(locale).unwrap_or_default();
        }
        if let Some(path) = &self.avatar_url {
            user.avatar_url = parse_avatar(path)?;
        }
        if let Some(json) = &self.metadata {
            user.metadata = user.metadata.merged(Metadata::from_json(json)?)?;
        }
        // Parsing trims the text, but the outbox sends it as typed. A command too large to send would block the outbox.
        for text in [&self.first_name, &self.last_name, &self.phone, &self.locale] {
            FreeText::parse(text.as_deref())?;
        }
        Ok(())
    }
}

/// Only a relative path is taken, so a picture can never be fetched from someone else's host.
fn parse_avatar(path: &str) -> Result<Option<FreeText>> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/._-".contains(c);
    if path.chars().all(is_plain) && !path.starts_with('/') && !path.contains("..") {
        FreeText::parse(Some(path))
    } else {
        Err(Rule::AvatarUrlSafeDomain.on("avatar_url"))
    }
}

impl Command {
    /// Whether it changes or removes the person's picture.
    pub fn sets_picture(&self) -> bool {
        matches!(self, Self::UpdateProfile(ProfileEdit { avatar_url: Some(_), .. }))
    }

    /// Whether it holds a wrap of a content key, which our server must never be able to open.
    pub fn wraps_a_content_key(&self) -> bool {
        matches!(
            self,
            Self::SendAssignment { .. }
                | Self::OnAssignment { step: AssignmentStep::HandOver { .. }, .. }
        )
    }

    /// The organisation that it is about, if it is about one.
    pub fn organization(&self) -> Option<Uuid> {
        match *self {
            Self::Pause { organization_id, .. }
            | Self::Resume { organization_id, .. }
            | Self::SignNda { organization_id, .. }
            | Self::SendAssignment { organization_id, .. }
            | Self::RecallAssignment { organization_id, .. }
            | Self::OnAssignment { organization_id, .. } => Some(organization_id),
            Self::UpdateProfile(_)
            | Self::ApproveKey(_)
            | Self::RegisterPush(_)
            | Self::Unknown => None,
        }
    }
}

impl Account {
    /// The account after `command`, judged as of `made_at`.
    ///
    /// An edit made offline is judged at the time it was made, so a week's delay cannot void it.
    pub fn apply(&self, surface: Surface, command: &Command, made_at: Timestamp) -> Result<Self> {
        if !self.identity(surface, None).access.can(Permission::EditOwnProfile) {
            return Err(MeanderError::Forbidden);
        }
        let mut account = self.clone();
        account.apply_due_changes(made_at)?;
        match command {
            Command::UpdateProfile(edit) => edit.apply(&mut account.user)?,
            Command::Pause { organization_id, reason, until, pause_id } => {
                account.check_not_held(*organization_id)?;
                account.pause(
                    *organization_id,
                    PauseAuthor::Person,
                    reason.as_deref(),
                    *until,
                    made_at,
                )?;
                account.membership_in_mut(*organization_id)?.record.pause_id = *pause_id;
            }
            Command::Resume { organization_id, pause_id } => {
                account.check_not_held(*organization_id)?;
                let pause = &account.membership_in_mut(*organization_id)?.record;
                let was_seen = match pause_id {
                    Some(_) => pause.pause_id == *pause_id,
                    None => pause.paused_at <= Some(made_at),
                };
                account.resume(*organization_id, PauseAuthor::Person, made_at)?;
                Rule::StatusTransitionMustBeValid.require(was_seen)?;
            }
            Command::SignNda { organization_id, version } => {
                account.check_not_held(*organization_id)?;
                let OrgMembership { organization, record, .. } =
                    account.membership_in_mut(*organization_id)?;
                Rule::StatusTransitionMustBeValid.require(record.status.is_live())?;
                if organization.settings.nda_version != Some(*version) {
                    return Err(Rule::NdaGateForEncryptedContent.on("version"));
                }
                record.nda_version = Some(*version);
                record.nda_signed_at = Some(made_at);
            }
            Command::SendAssignment { organization_id, .. }
            | Command::OnAssignment { organization_id, step: AssignmentStep::TakeOver, .. } => {
                let standing =
                    account.membership_in(*organization_id).and_then(|it| it.standing(surface));
                if !standing.is_some_and(|it| it.allows(Permission::DispatchAssignment)) {
                    return Err(MeanderError::Forbidden);
                }
            }
            Command::RecallAssignment { organization_id, .. }
            | Command::OnAssignment { organization_id, .. } => {
                let membership = account.membership_in(*organization_id);
                membership.and_then(|it| it.standing(surface)).ok_or(MeanderError::Forbidden)?;
            }
            Command::ApproveKey(approval) => account.add_approval(approval)?,
            Command::RegisterPush(PushAddress { service, token }) => {
                _ = PushAddress::parse(*service, token)?
            }
            Command::Unknown => return Err(MeanderError::invalid("an unknown kind of command")),
        }
        account.recompute_status(made_at)?;
        Ok(account)
    }

    /// Approvals outlive their keys, so that a sender who has been away can follow a chain of them.
    fn add_approval(&mut self, approval: &KeyApproval) -> Result<()> {
        const MOST_KEPT: usize = 8;

        let is_of_a_key = approval.key_id.len() == size_of::<KeyId>();
        if !is_of_a_key || !approval.is_signed_for(self.user.id) {
            return Err(MeanderError::invalid("the approval's signature does not verify"));
        }
        self.approvals.retain(|it| (&it.by, &it.key_id) != (&approval.by, &approval.key_id));
        self.approvals.push(approval.clone());
        self.approvals.drain(..self.approvals.len().saturating_sub(MOST_KEPT));
        Ok(())
    }

    fn check_not_held(&self, organization: Uuid) -> Result<()> {
        let is_held = self.membership_in(organization).is_some_and(|it| it.record.is_suspended);
        if is_held { Err(MeanderError::Forbidden) } else { Ok(()) }
    }
}
