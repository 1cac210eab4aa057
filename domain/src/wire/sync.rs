use std::collections::BTreeMap;

use std::time::Duration;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{
    AgreementText, AssignmentEntry, Colleague, ProgressReport, SentAssignment, SharedWrap,
};
use crate::crypto::Bytes;
use crate::envelope::{Contents, Header};
use crate::{Account, Command, MeanderError, OrgUnit, PushAddress, RosterEntry, Timestamp};

/// The version of the sync messages. A device with a lower one gets `UpdateRequired`.
pub const PROTOCOL: u32 = 2;

/// Pushes commands and pulls one page, in one request.
///
/// The outcomes and the account that they led to arrive together, so a device never shows an edit
/// as undone between the two.
#[derive(Clone, Serialize, Deserialize, Default)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(default)]
pub struct SyncRequest {
    /// Where the last page ended. None starts from nothing.
    pub cursor: Option<String>,
    /// Commands to apply, in order.
    pub commands: Vec<Submission>,
    /// When the person last resumed by biometrics, if the server has not been told.
    pub resumed_at: Option<Timestamp>,
    /// The assignments that have come further on this device than the server knows.
    #[serde(rename = "receipts")]
    pub progress_reports: Vec<ProgressReport>,
    /// New envelopes for sent assignments, wrapped for keys that the sender has since agreed to.
    pub envelopes: Vec<Bytes>,
    /// Wraps for such keys, from a reader who cannot sign the envelope.
    pub shared_wraps: Vec<SharedWrap>,
    /// The assignments that this device has let expire. The reply says how each really stands.
    pub expired_here: Vec<Uuid>,
    /// Where the device takes pushes, once after each launch.
    pub push: Option<PushRegistration>,
    /// How things stand on the device, once these commands are applied.
    pub report: Option<DeviceReport>,
    /// The device's [`PROTOCOL`].
    pub protocol: u32,
}

impl SyncRequest {
    /// The most progress reports, and the most of `expired_here`, in one request.
    pub const MOST_PROGRESS_REPORTS: usize = 1000;

    /// The most commands in one request.
    pub const MOST_COMMANDS: usize = 500;

    /// Whether it tells the server anything, and does not only ask for a page.
    pub fn has_news(&self) -> bool {
        !(self.commands.is_empty()
            && self.progress_reports.is_empty()
            && self.envelopes.is_empty()
            && self.shared_wraps.is_empty()
            && self.push.is_none())
    }
}

/// What a device says of itself at each sync.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct DeviceReport {
    /// The library's version.
    pub version: String,
    /// For each organisation that has any, how many edits, requests and drafts are not delivered.
    pub unsent: BTreeMap<Uuid, u32>,
}

impl DeviceReport {
    /// Whether it is no larger than a library makes one.
    pub fn is_plausible(&self) -> bool {
        let is_plain = self.version.bytes().all(|it| it.is_ascii_graphic());
        is_plain && self.version.len() <= 64 && self.unsent.len() <= 100
    }
}

/// A push token, and the installation of the app that has it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct PushRegistration {
    /// The token.
    pub address: PushAddress,
    /// Random, and the same for every account in one installation.
    pub app_installation: Uuid,
    /// Whether the system lets the app show no notification, so that a push tells the person nothing.
    #[serde(default)]
    pub is_muted: bool,
}

/// A command on its way. The server applies each id once.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Submission {
    /// Made by the device.
    pub id: Uuid,
    /// When the person made the edit, by the device's best knowledge of the server's clock.
    pub made_at: Timestamp,
    /// The edit.
    pub command: Command,
    /// Set when it is sent again from the device's journal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub receipt: Option<CommandReceipt>,
}

/// The server's signed word that it applied a command, and when.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct CommandReceipt {
    /// When. No two of a person's edits of one value have the same time.
    pub applied_at: Timestamp,
    /// Only the installation that made it can check it.
    pub signature: Bytes,
}

impl Submission {
    /// The header that its envelope must have, if it is an assignment from `sender_id`.
    pub fn header(&self, sender_id: Uuid) -> Option<Header> {
        let Command::SendAssignment { organization_id, recipient_id, .. } = self.command else {
            return None;
        };
        Some(Header {
            contents: Contents::Assignment,
            id: self.id,
            organization_id,
            sender_id,
            recipient_id,
        })
    }
}

/// What became of a command. Asking again gives the same answer.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Outcome {
    /// The command's id.
    pub id: Uuid,
    /// Why it was refused, if it was.
    pub refusal: Option<MeanderError>,
    /// Set if it was applied.
    pub receipt: Option<CommandReceipt>,
}

impl Outcome {
    /// Whether this is the last word. An assignment that lacks only its content, or a wrap for a
    /// new key, is not refused for good, and may be sent again.
    pub fn is_final(&self) -> bool {
        !matches!(
            self.refusal,
            Some(MeanderError::KeyChanged { .. } | MeanderError::ContentMissing)
        )
    }
}

/// The answer to a [`SyncRequest`].
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct SyncReply {
    /// The server's clock.
    pub server_time: Timestamp,
    /// One for each command.
    pub outcomes: Vec<Outcome>,
    /// The changes.
    pub page: Page,
}

/// Changes after a cursor, in commit order.
#[derive(Clone, Serialize, Deserialize, Default)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Page {
    /// Where this page ends. It means nothing to the device.
    pub cursor: String,
    /// Whether another page follows.
    pub has_more: bool,
    /// Set on the first page of a reload, which replaces all that the device holds.
    pub reload: Option<Reload>,
    /// The person's own records, if they changed.
    pub account: Option<Account>,
    /// New or renamed regions and associations.
    pub units: Vec<OrgUnit>,
    /// New or changed members.
    pub members: Vec<RosterEntry>,
    /// The ids of entries that may have left the person's view.
    pub removed: Vec<Uuid>,
    /// New or changed assignments that the person is a party to.
    pub assignments: Vec<AssignmentEntry>,
    /// New or changed open assignments to those whom the person leads, from any sender.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub team_assignments: Vec<SentAssignment>,
    /// The ids of such assignments that are no longer open.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub closed: Vec<Uuid>,
    /// All of the person's colleagues, if they changed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub colleagues: Option<Vec<Colleague>>,
    /// The texts of all the agreements in force, if those changed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub agreements: Option<Vec<AgreementText>>,
}

impl Page {
    /// Whether the page changes nothing but the cursor.
    pub fn is_empty(&self) -> bool {
        self.reload.is_none()
            && self.account.is_none()
            && self.units.is_empty()
            && self.members.is_empty()
            && self.removed.is_empty()
            && self.assignments.is_empty()
            && self.team_assignments.is_empty()
            && self.closed.is_empty()
            && self.colleagues.is_none()
            && self.agreements.is_none()
            && !self.has_more
    }
}

/// Starts a reload.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Reload {
    /// At most how many members will follow, for a progress bar.
    pub members: u32,
    /// Whether the cursor is no part of the server's history, as after a restore. None of the
    /// request's commands was then applied, so that the device's journal can go before them.
    pub is_history_lost: bool,
}

/// Waits until there is something after a cursor.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Watch {
    /// The device's cursor.
    pub cursor: Option<String>,
    /// Its [`PROTOCOL`].
    #[serde(default)]
    pub protocol: u32,
    /// How many seconds to hold it. It is held for 20 at the least, and for 85 at the most.
    #[serde(default)]
    pub seconds: u64,
}

impl Watch {
    /// What any proxy lets through. Some cut a request that is silent for 30 seconds.
    pub const SHORTEST: Duration = Duration::from_secs(20);
    /// What a device tries first.
    pub const LONGEST: Duration = Duration::from_secs(85);

    /// How long the server holds it.
    pub fn duration(&self) -> Duration {
        Duration::from_secs(self.seconds).clamp(Self::SHORTEST, Self::LONGEST)
    }
}

/// The end of a [`Watch`].
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Watched {
    /// Whether a sync would bring anything.
    pub has_changes: bool,
}
