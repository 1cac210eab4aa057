//! What the outbox holds: edits for our server, and requests for any service.

use std::collections::HashMap;

use meander_domain::crypto::Bytes;
use meander_domain::wire::{IDEMPOTENCY_KEY, Submission};
use meander_domain::{Command, MeanderError, Timestamp};
use serde::{Deserialize, Serialize};
use url::Url;
use uuid::Uuid;

#[derive(Clone, Serialize)]
#[serde(untagged)]
pub enum Item {
    Edit(Edit),
    Request(QueuedRequest),
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    Pending = 0,
    /// Refused or set aside. It waits for the person.
    #[serde(rename = "refused")]
    Failed = 1,
    /// A request whose answer waits for the app.
    Answered = 2,
    /// A picture that our server has. It is kept as the journal is, in case a restore loses it.
    Confirmed = 3,
}

impl Stage {
    pub fn is_unsent(self) -> bool {
        matches!(self, Self::Pending | Self::Failed)
    }
}

impl Item {
    pub fn id(&self) -> Uuid {
        match self {
            Self::Edit(edit) => edit.submission.id,
            Self::Request(request) => request.id,
        }
    }

    pub fn stage(&self) -> Stage {
        match self {
            Self::Edit(Edit { refusal: None, .. }) => Stage::Pending,
            Self::Edit(_) => Stage::Failed,
            Self::Request(request) => request.stage,
        }
    }

    /// Whether it is the person's work that has not been delivered.
    pub fn is_unsent(&self) -> bool {
        self.stage().is_unsent()
    }

    /// The organisation that it is work for. The profile and the picture belong to none.
    pub fn organization(&self) -> Option<Uuid> {
        match self {
            Self::Edit(edit) => edit.submission.command.organization(),
            Self::Request(QueuedRequest { target: Target::Avatar, .. }) => None,
            Self::Request(request) => Some(request.organization_id),
        }
    }

    pub fn as_edit(&self) -> Option<&Edit> {
        if let Self::Edit(edit) = self { Some(edit) } else { None }
    }

    pub fn as_request(&self) -> Option<&QueuedRequest> {
        if let Self::Request(request) = self { Some(request) } else { None }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Edit {
    pub submission: Submission,
    /// Set once the server has refused it. It then waits only to be dismissed.
    pub refusal: Option<MeanderError>,
    /// What an assignment has besides.
    #[serde(rename = "parcel")]
    pub upload: Option<Upload>,
}

impl Edit {
    pub(super) fn may_be_sealed_for_server(&self) -> bool {
        let command = &self.submission.command;
        !command.wraps_a_content_key() && !matches!(command, Command::Unknown)
    }
}

/// An assignment's ciphertext, on its way.
#[derive(Clone, Serialize, Deserialize)]
pub struct Upload {
    pub content_key: Bytes,
    pub content_hash: [u8; 32],
    pub parts: u32,
    /// How many of the parts the server has.
    pub uploaded: u32,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct QueuedRequest {
    pub id: Uuid,
    pub made_at: Timestamp,
    pub organization_id: Uuid,
    pub label: Option<String>,
    pub method: String,
    pub target: Target,
    pub headers: HashMap<String, String>,
    /// The length of its body.
    pub length: u32,
    /// The request that it needs, until that one has been answered well.
    pub after: Option<Uuid>,
    /// Until when the service has asked to be left alone.
    pub not_before: Timestamp,
    /// How often it has left the device.
    #[serde(default)]
    pub attempts: u32,
    /// How many of the latest attempts got a fault or no answer.
    #[serde(default)]
    pub faults: u32,
    /// Whether the service may have applied the request, as some attempt was not clearly refused.
    /// Storage format 2 did not record this, so its requests default to true.
    #[serde(default = "assume_so")]
    pub may_have_arrived: bool,
    /// Why the last attempt failed.
    pub error: Option<MeanderError>,
    pub stage: Stage,
    pub answer: Option<AnswerHead>,
    /// When our server took it, if it is a picture.
    pub applied_at: Option<Timestamp>,
}

fn assume_so() -> bool {
    true
}

impl QueuedRequest {
    /// After so many faults in a row, the trouble may lie with the request and not with its service.
    pub const FEW_FAULTS: u32 = 3;

    /// One with no body yet, whose key is its id.
    pub fn new(organization_id: Uuid, made_at: Timestamp, method: &str, target: Target) -> Self {
        let id = Uuid::now_v7();
        Self {
            id,
            made_at,
            organization_id,
            label: None,
            method: method.to_owned(),
            target,
            headers: HashMap::from([(IDEMPOTENCY_KEY.to_owned(), id.to_string())]),
            length: 0,
            after: None,
            not_before: Timestamp::default(),
            attempts: 0,
            faults: 0,
            may_have_arrived: false,
            error: None,
            stage: Stage::Pending,
            answer: None,
            applied_at: None,
        }
    }

    pub fn keeps_failing(&self) -> bool {
        self.faults >= Self::FEW_FAULTS
    }
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Target {
    Service(Url),
    /// The person's picture, which goes to our server wherever that is by then.
    Avatar,
}

/// What stays of an answer when its session has ended.
#[derive(Clone, Serialize, Deserialize)]
pub struct AnswerHead {
    pub status: u16,
    /// Why its body was not kept, if it was not.
    pub omission: Option<MeanderError>,
    /// Only format 2 kept them here.
    #[serde(rename = "headers")]
    pub former_headers: Option<HashMap<String, String>>,
}
