//! What a push says: a kind and ids, and never a name.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{Language, MeanderError, Result};

/// Who carries pushes to a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PushService {
    /// Apple's.
    Apns,
    /// Google's Firebase Cloud Messaging.
    Fcm,
}

/// Where a device takes pushes.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct PushAddress {
    /// Who carries them.
    pub service: PushService,
    /// What that service calls the device.
    pub token: String,
}

impl PushAddress {
    const LONGEST: usize = 1024;

    /// Reads a token. Apple's may be written as iOS once printed them, with spaces and brackets.
    pub fn parse(service: PushService, token: &str) -> Result<Self> {
        let token = match service {
            PushService::Apns => token.replace([' ', '<', '>'], "").trim().to_owned(),
            PushService::Fcm => token.trim().to_owned(),
        };
        let is_plain = token.chars().all(|c| c.is_ascii_alphanumeric() || "-_:".contains(c));
        if !is_plain || !(1..=Self::LONGEST).contains(&token.len()) {
            return Err(MeanderError::invalid(
                "a push token is up to 1,024 letters, digits, dashes and colons",
            ));
        }
        Ok(Self { service, token })
    }
}

/// What a push is about.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display, strum::EnumString,
)]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PushKind {
    /// The person has been sent an assignment.
    #[strum(serialize = "assignment.sent")]
    AssignmentSent,
    /// A member whom they lead is paused.
    #[strum(serialize = "member.paused")]
    MemberPaused,
    /// An invitation to an organisation that they run was never accepted.
    #[strum(serialize = "invitation.expired")]
    InvitationExpired,
    /// There is only something to fetch, and nothing to show.
    #[strum(serialize = "sync")]
    Sync,
    /// An assignment that they have sent or taken over is answered.
    #[strum(serialize = "assignment.answered")]
    AssignmentAnswered,
    /// Someone with whom they share an assignment has a new key.
    #[strum(serialize = "keys.waiting")]
    KeysWaiting,
    /// They have signed in on another device.
    #[strum(serialize = "device.waiting")]
    DeviceWaiting,
    /// A coordinator asks to take over one of their assignments.
    #[strum(serialize = "take_over.asked")]
    TakeOverAsked,
    /// They must sign the confidentiality agreement.
    #[strum(serialize = "agreement.due")]
    AgreementDue,
    /// Their certificate is running out.
    #[strum(serialize = "certificate.expiring")]
    CertificateExpiring,
    /// That of a member whom they lead is.
    #[strum(serialize = "member.certificate_expiring")]
    MemberCertificateExpiring,
}

/// A push from our server.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record))]
#[non_exhaustive]
pub struct Notice {
    /// What it is about.
    pub kind: PushKind,
    /// Whose account it is for.
    pub user_id: Option<Uuid>,
    /// The organisation that it is about.
    pub organization_id: Option<Uuid>,
    /// The assignment, the member or the device that it is about.
    pub subject_id: Option<Uuid>,
}

const KIND: &str = "meander_kind";
const IDS: [&str; 3] = ["meander_user", "meander_organization", "meander_subject"];

impl Notice {
    #[doc(hidden)]
    pub const SILENT: Self =
        Self { kind: PushKind::Sync, user_id: None, organization_id: None, subject_id: None };

    #[doc(hidden)]
    pub fn new(kind: PushKind, user: Uuid, organization: Uuid, subject: Uuid) -> Self {
        Self {
            kind,
            user_id: Some(user),
            organization_id: Some(organization),
            subject_id: Some(subject),
        }
    }

    /// Flat text, which is all that both services carry.
    #[doc(hidden)]
    pub fn to_payload(&self) -> HashMap<String, String> {
        let ids = IDS.into_iter().zip([self.user_id, self.organization_id, self.subject_id]);
        let mut payload: HashMap<_, _> =
            ids.filter_map(|(name, id)| Some((name.to_owned(), id?.to_string()))).collect();
        payload.insert(KIND.to_owned(), self.kind.to_string());
        payload
    }

    /// None if the push is not ours. A kind of a newer server still causes a sync.
    #[doc(hidden)]
    pub fn from_payload(payload: &HashMap<String, String>) -> Option<Self> {
        let kind = payload.get(KIND)?.parse().unwrap_or(PushKind::Sync);
        let [user_id, organization_id, subject_id] =
            IDS.map(|name| payload.get(name)?.parse().ok());
        Some(Self { kind, user_id, organization_id, subject_id })
    }
}

#[cfg_attr(feature = "uniffi", uniffi::export)]
impl Notice {
    /// What to show, if anything. It names nobody, so it is fit for a locked screen.
    pub fn sentence(&self, language: &str) -> Option<String> {
        let id = match self.kind {
            PushKind::AssignmentSent => "push-assignment_sent",
            PushKind::MemberPaused => "push-member_paused",
            PushKind::InvitationExpired => "push-invitation_expired",
            PushKind::AssignmentAnswered => "push-assignment_answered",
            PushKind::KeysWaiting => "push-keys_waiting",
            PushKind::DeviceWaiting => "push-device_waiting",
            PushKind::TakeOverAsked => "push-take_over_asked",
            PushKind::AgreementDue => "push-agreement_due",
            PushKind::CertificateExpiring => "push-certificate_expiring",
            PushKind::MemberCertificateExpiring => "push-member_certificate_expiring",
            PushKind::Sync => return None,
        };
        Some(Language::of(language).say(id).to_owned())
    }
}

/// Asks the person to unlock the app, so that their work can leave. It names nothing.
pub fn unlock_request(language: &str) -> String {
    Language::of(language).say("unlock-request").to_owned()
}
