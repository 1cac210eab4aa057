//! Where a person can be.

use uuid::Uuid;

/// A screen that an app can show alone. Each leads on to what belongs under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
#[non_exhaustive]
#[expect(missing_docs, reason = "most are named for what they show")]
pub enum Screen {
    /// Every state but `active`, and every link.
    Gate,
    /// What needs the person, and the way to all the rest.
    Home,
    /// The one line that says how the sync is doing.
    Status,
    Needs,
    Inbox,
    Assignment {
        id: Uuid,
    },
    /// Writes an assignment. With no recipient it first asks for one.
    Send {
        recipient_id: Option<Uuid>,
    },
    /// The open assignments of those whom the person leads.
    Team,
    Members,
    Member {
        id: Uuid,
    },
    Outbox,
    Agreement,
    Account,
    Profile,
    Language,
    Pause,
    Organizations,
    Devices,
    /// The password, the address, passkeys and linked identities.
    Credentials,
    Lock,
    SafetyCode,
    Export,
    Erase,
    Diagnostics,
    SignOut,
    /// A fresh proof, for when a call of the app's own is refused for the lack of one.
    Proof,
}

/// A screen, or a page that is only reached from one.
#[derive(Clone, PartialEq)]
pub enum Step {
    Screen(Screen),
    ForgottenPassword,
    PasteLink,
    Invitation(String),
    Reset(String),
    Objection(String),
    ChangePassword,
    ChangeEmail,
    OutboxItem(Uuid),
    /// Someone's new keys, perhaps for an assignment that they ask to take over.
    Keys {
        person: Uuid,
        assignment: Option<Uuid>,
    },
    ApproveDevice(String),
}

impl Step {
    /// Whether a link has led here. Such a page needs no session, so it outlasts any change of state but the lock.
    pub fn is_from_link(&self) -> bool {
        matches!(self, Self::Invitation(_) | Self::Reset(_) | Self::Objection(_))
    }
}

impl From<Screen> for Step {
    fn from(screen: Screen) -> Self {
        Self::Screen(screen)
    }
}
