//! The states of a client, and the one function that moves between them. It does no I/O.
//!
//! ```text
//!               sign in                  lock
//!  SignedOut ───────────► Open ◄──────────────────► Locked
//!      ▲                  │  ▲          unlock         │
//!      │    the server's  ▼  │ sign in                 │ a new finger
//!      │            word  Ended ◄──────────────────────┘
//!      └── sign out, from any state
//! ```
//!
//! `A` is an account on this device, and `S` its open session.

use meander_domain::{EndReason, MeanderError, Result};

#[derive(Clone, Debug, PartialEq)]
pub enum State<A, S> {
    SignedOut,
    Locked(A),
    Open { account: A, session: S, has_lock: bool },
    Ended(A, EndReason),
    Closed,
}

#[derive(Clone)]
pub enum Event<A, S> {
    /// An account became the current one: at launch, or by a switch, a sign-in or an unlock.
    Loaded(A, Found<S>),
    /// The current account was signed out of, or the disk has none.
    SignedOut,
    LockRequested,
    /// The app has been in the background for longer than the lock allows.
    LockTimedOut,
    LockSet {
        is_on: bool,
    },
    SessionEnded(EndReason),
    ShutDown,
}

/// What loading an account came to.
#[derive(Clone)]
pub enum Found<S> {
    Session { session: S, has_lock: bool },
    SessionEnded(EndReason),
    BiometricKeyNeeded,
    BiometricKeyDestroyed,
    CredentialsDamaged,
}

/// The state after `event`, or why the event is refused.
pub fn transition<A, S>(state: State<A, S>, event: Event<A, S>) -> Result<State<A, S>> {
    use State::{Closed, Ended, Locked, Open, SignedOut};
    Ok(match (state, event) {
        (_, Event::ShutDown) => Closed,
        (Closed, _) => return Err(MeanderError::Closed),
        (_, Event::SignedOut) => SignedOut,
        (_, Event::Loaded(account, found)) => match found {
            Found::Session { session, has_lock } => Open { account, session, has_lock },
            Found::SessionEnded(reason) => Ended(account, reason),
            Found::BiometricKeyNeeded => Locked(account),
            Found::BiometricKeyDestroyed => Ended(account, EndReason::BiometricsChanged),
            Found::CredentialsDamaged => Ended(account, EndReason::StoreDamaged),
        },
        (Open { account, has_lock: true, .. }, Event::LockRequested | Event::LockTimedOut) => {
            Locked(account)
        }
        (Open { .. }, Event::LockRequested) => return Err(MeanderError::BiometricUnavailable),
        (Open { account, session, .. }, Event::LockSet { is_on }) => {
            Open { account, session, has_lock: is_on }
        }
        (Open { account, .. } | Locked(account), Event::SessionEnded(reason)) => {
            Ended(account, reason)
        }
        (
            unchanged,
            Event::LockRequested
            | Event::LockTimedOut
            | Event::LockSet { .. }
            | Event::SessionEnded(_),
        ) => unchanged,
    })
}

impl<A, S> State<A, S> {
    /// The session, or why there is none.
    pub fn session(&self) -> Result<&S> {
        match self {
            Self::Open { session, .. } => Ok(session),
            Self::SignedOut => Err(MeanderError::SignedOut),
            Self::Locked(_) => Err(MeanderError::Locked),
            Self::Ended(_, reason) => Err(MeanderError::SessionEnded { reason: *reason }),
            Self::Closed => Err(MeanderError::Closed),
        }
    }

    pub fn check_running(&self) -> Result<()> {
        if matches!(self, Self::Closed) { Err(MeanderError::Closed) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Kari = State<&'static str, ()>;

    const LOCKED: Kari = State::Locked("kari");
    const REVOKED: Kari = State::Ended("kari", EndReason::Revoked);
    const RUNNING: [Kari; 5] = [State::SignedOut, LOCKED, open(true), open(false), REVOKED];

    const fn open(has_lock: bool) -> Kari {
        State::Open { account: "kari", session: (), has_lock }
    }

    #[test]
    fn only_an_account_with_the_lock_on_is_locked() {
        assert_eq!(transition(open(true), Event::LockRequested), Ok(LOCKED));
        assert_eq!(transition(open(true), Event::LockTimedOut), Ok(LOCKED));
        assert_eq!(transition(open(false), Event::LockTimedOut), Ok(open(false)));
        assert_eq!(
            transition(open(false), Event::LockRequested),
            Err(MeanderError::BiometricUnavailable)
        );
        assert_eq!(transition(open(false), Event::LockSet { is_on: true }), Ok(open(true)));
    }

    #[test]
    fn nothing_but_loading_an_account_opens_one() {
        let lock_off = Event::LockSet { is_on: false };
        let ended = Event::SessionEnded(EndReason::Idle);
        for event in [Event::SignedOut, Event::LockRequested, Event::LockTimedOut, lock_off, ended]
        {
            for state in [State::SignedOut, LOCKED, REVOKED] {
                assert!(transition(state, event.clone()).unwrap().session().is_err());
            }
        }
    }

    #[test]
    fn a_session_ends_once_and_keeps_its_first_reason() {
        for state in [open(true), open(false), LOCKED] {
            assert_eq!(transition(state, Event::SessionEnded(EndReason::Revoked)), Ok(REVOKED));
        }
        assert_eq!(transition(REVOKED, Event::SessionEnded(EndReason::Idle)), Ok(REVOKED));
    }

    #[test]
    fn what_is_found_on_the_disk_decides_in_every_state() {
        for (found, next) in [
            (Found::Session { session: (), has_lock: true }, open(true)),
            (Found::SessionEnded(EndReason::Revoked), REVOKED),
            (Found::BiometricKeyNeeded, LOCKED),
            (Found::BiometricKeyDestroyed, State::Ended("kari", EndReason::BiometricsChanged)),
            (Found::CredentialsDamaged, State::Ended("kari", EndReason::StoreDamaged)),
        ] {
            for state in RUNNING {
                assert_eq!(
                    transition(state, Event::Loaded("kari", found.clone())),
                    Ok(next.clone())
                );
            }
        }
    }

    #[test]
    fn every_state_can_be_signed_out_of_and_a_closed_client_stays_closed() {
        for state in RUNNING {
            assert_eq!(transition(state.clone(), Event::SignedOut), Ok(State::SignedOut));
            let closed = transition(state, Event::ShutDown).unwrap();
            assert_eq!(transition(closed, Event::SignedOut), Err(MeanderError::Closed));
        }
    }
}
