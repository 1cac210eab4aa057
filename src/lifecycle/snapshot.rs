//! What the app is told.

use meander_domain::{Access, EndReason, Identity, NoAccessReason, Result};

use super::current::{OpenAccount, State};
use crate::environment::Environment;
use crate::store::{LocalAccount, SealedStore, WorkCounts};
use crate::sync::SyncStatus;

/// Where the person stands. It prints no personal data.
#[derive(Clone, Debug, Default, PartialEq, uniffi::Enum, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum SessionState {
    /// No account is open.
    #[default]
    SignedOut,
    /// The biometric lock is closed. No token, personal data or key can be had until `unlock`.
    Locked,
    /// The person can work, online or not.
    Active {
        /// Who they are, and what they may do.
        identity: Identity,
    },
    /// The person is signed in, but has no usable role on this surface.
    NoAccess {
        /// Who they are.
        identity: Identity,
        /// Why they have no access.
        reason: NoAccessReason,
    },
    /// The server has been out of reach for too long. One sync restores access, with no password.
    OfflineExpired,
    /// The session is over. Unsent edits and device keys are kept for the same person.
    NeedsSignIn {
        /// Why it ended.
        reason: EndReason,
    },
}

impl SessionState {
    /// The state's name, such as `needs_sign_in`.
    pub fn name(&self) -> &'static str {
        self.into()
    }

    /// Who is signed in, in the states where that is known.
    pub fn identity(&self) -> Option<&Identity> {
        match self {
            Self::Active { identity } | Self::NoAccess { identity, .. } => Some(identity),
            _ => None,
        }
    }

    pub(crate) fn access(&self) -> Access {
        self.identity().map(|identity| identity.access.clone()).unwrap_or_default()
    }
}

impl From<Identity> for SessionState {
    fn from(identity: Identity) -> Self {
        match identity.no_access_reason() {
            Some(reason) => Self::NoAccess { identity, reason },
            None => Self::Active { identity },
        }
    }
}

/// Everything that can be observed, at one moment. Apps read it through `Meander`.
#[derive(Clone, Default, PartialEq, uniffi::Record)]
pub struct Snapshot {
    /// Goes up with each change, so that an observer can drop one that arrives late.
    pub sequence: u64,
    pub state: SessionState,
    pub access: Access,
    pub has_biometric_lock: bool,
    pub sync_status: SyncStatus,
    /// Differs whenever a query may have a new answer.
    pub data_version: String,
}

impl Snapshot {
    pub(super) fn of(env: &Environment, state: &State) -> Result<Self> {
        // The state is told even if the edits cannot be counted.
        let counts = |account: &LocalAccount| {
            let counted = SealedStore::new(env.registry.store_path(&account.name)).count_work();
            let WorkCounts { pending, failed, .. } =
                env.platform.tolerate("counting edits", counted).unwrap_or_default();
            (pending, failed)
        };
        let mut snapshot = match state {
            State::SignedOut | State::Closed => Self::default(),
            State::Locked(account) => Self::of_sealed(SessionState::Locked, counts(account)),
            State::Ended(account, reason) => {
                Self::of_sealed(SessionState::NeedsSignIn { reason: *reason }, counts(account))
            }
            State::Open { session, has_lock, .. } => Self::of_open(session, *has_lock)?,
        };
        let Self { state, has_biometric_lock, .. } = &snapshot;
        snapshot.data_version +=
            &format!(" {} {has_biometric_lock} {}", state.name(), env.registry.revision());
        Ok(snapshot)
    }

    /// What this will be once the time-out has been applied, if the lock is on.
    pub(super) fn once_timed_out(&self) -> Option<Self> {
        let SyncStatus { pending, failed, .. } = self.sync_status;
        self.has_biometric_lock.then(|| Self::of_sealed(SessionState::Locked, (pending, failed)))
    }

    /// With no key, all that can be told is how many edits wait.
    fn of_sealed(state: SessionState, (pending, failed): (u32, u32)) -> Self {
        let sync_status = SyncStatus { pending, failed, ..SyncStatus::default() };
        Self {
            has_biometric_lock: state == SessionState::Locked,
            state,
            sync_status,
            ..Self::default()
        }
    }

    fn of_open(
        OpenAccount { session, synchronizer }: &OpenAccount,
        has_lock: bool,
    ) -> Result<Self> {
        let is_expired = session.is_offline_expired();
        session.store.read(|tx| {
            let is_known = !is_expired && tx.replayed()?.is_some();
            let state =
                if is_known { session.identity(tx)?.into() } else { SessionState::OfflineExpired };
            Ok(Self {
                sequence: 0,
                access: state.access(),
                has_biometric_lock: has_lock,
                sync_status: synchronizer.status(tx)?,
                data_version: format!("{} {}", session.account.sign_in, tx.revision()),
                state,
            })
        })
    }
}
