//! Names and sentences for what a screen shows.

use std::collections::HashMap;

use meander_domain::wire::AssignmentAnswer;
use meander_domain::{
    Language, MeanderError, MembershipStatus, NoAccessReason, Role, SignInMethod,
};

use crate::e2e::AssignmentState;
use crate::lifecycle::SessionState;
use crate::sync::{EditKind, SyncStatus};

/// Something that has a name or a sentence.
#[derive(Clone, Copy, Debug, PartialEq, uniffi::Enum)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each field is its variant's one value")]
pub enum Term {
    /// Where the person stands now, and what they can do about it.
    State,
    /// How the sync is doing now. It does not change with each sync, so it is fit to announce.
    Sync,
    /// A role.
    Role { role: Role },
    /// A membership's status.
    Status { status: MembershipStatus },
    /// A way to sign in.
    Method { method: SignInMethod },
    /// What an item in the outbox is.
    Edit { kind: EditKind },
    /// How far an assignment has come.
    Progress { state: AssignmentState },
    /// An answer to an assignment.
    Answer { answer: AssignmentAnswer },
}

/// The catalogue, as one person reads it.
#[derive(Clone)]
pub struct Words {
    pub language: Language,
    labels: HashMap<String, String>,
}

impl Words {
    pub fn of(state: &SessionState, device_language: &str) -> Self {
        let identity = state.identity();
        let organization = identity.and_then(|it| it.organization.as_ref());
        Self {
            language: Language::of(identity.map_or(device_language, |it| it.user.locale.as_str())),
            labels: organization.map(|it| it.labels.clone()).unwrap_or_default(),
        }
    }

    /// The message `screen-ID`.
    pub fn get(&self, id: &str) -> String {
        self.about(id, "")
    }

    /// The same, with `it` as its one value.
    pub fn about(&self, id: &str, it: &str) -> String {
        self.language.say_with(&format!("screen-{id}"), &[("it", &it)])
    }

    pub fn count(&self, id: &str, count: u32) -> String {
        self.about(id, &count.to_string())
    }

    /// The organisation's own word for `id`, if it has one.
    pub fn label(&self, id: &str) -> String {
        self.labels.get(id).cloned().unwrap_or_else(|| self.get(id))
    }

    pub fn error(&self, error: &MeanderError) -> String {
        error.sentence(self.language.tag())
    }

    pub fn role(&self, role: Role) -> String {
        self.labels.get(&role.to_string()).cloned().unwrap_or_else(|| self.name("role", &role))
    }

    /// The message `KIND-VALUE`.
    pub fn name(&self, kind: &str, value: &dyn ToString) -> String {
        match value.to_string().as_str() {
            "unknown" => self.get("unknown"),
            value => self.language.say_with(&format!("{kind}-{value}"), &[]),
        }
    }

    pub fn describe(&self, term: Term, state: &SessionState, sync: &SyncStatus) -> String {
        match term {
            Term::State => self.state(state),
            Term::Sync => self.sync(sync),
            Term::Role { role } => self.role(role),
            Term::Status { status } => self.name("status", &status),
            Term::Method { method } => self.name("sign-in-by", &method),
            Term::Edit { kind } => self.name("edit", &kind),
            Term::Progress { state } => self.name("progress", &state),
            Term::Answer { answer } => self.name("answer", &answer),
        }
    }

    pub fn state(&self, state: &SessionState) -> String {
        match state {
            SessionState::SignedOut => self.error(&MeanderError::SignedOut),
            SessionState::Locked => self.error(&MeanderError::Locked),
            SessionState::OfflineExpired => self.error(&MeanderError::OfflineExpired),
            SessionState::NeedsSignIn { reason } => {
                self.error(&MeanderError::SessionEnded { reason: *reason })
            }
            SessionState::Active { identity } => {
                self.about("signed-in-as", &identity.user.display_name())
            }
            SessionState::NoAccess { reason, .. } => self.get(match reason {
                NoAccessReason::WrongSurface => "wrong-surface",
                NoAccessReason::UnknownRole => "unknown-role",
                _ => "no-role",
            }),
        }
    }

    /// What most needs the person comes first.
    pub fn sync(&self, status: &SyncStatus) -> String {
        match (&status.last_error, status.pending) {
            _ if status.failed > 0 => self.count("sync-failed", status.failed),
            (Some(MeanderError::Offline { .. }), 0) => self.get("sync-offline"),
            (Some(MeanderError::Offline { .. }), pending) => {
                self.count("sync-offline-pending", pending)
            }
            (Some(error), _) => self.error(error),
            _ if status.progress.is_some() || status.last_synced_at.is_none() => {
                self.get("sync-loading")
            }
            (None, 0) => self.get("sync-done"),
            (None, pending) => self.count("sync-pending", pending),
        }
    }
}
