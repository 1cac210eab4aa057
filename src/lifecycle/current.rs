//! The state that a client is in now.

use std::sync::Arc;

use meander_domain::{MeanderError, Result};

use super::transition::{self, transition};
use crate::session::Session;
use crate::store::LocalAccount;
use crate::sync::Synchronizer;

pub type State = transition::State<LocalAccount, OpenAccount>;
pub type Event = transition::Event<LocalAccount, OpenAccount>;
pub type Found = transition::Found<OpenAccount>;

#[derive(Clone)]
pub struct OpenAccount {
    pub session: Arc<Session>,
    pub synchronizer: Arc<Synchronizer>,
}

pub struct Current(State);

impl Current {
    pub fn signed_out() -> Self {
        Self(State::SignedOut)
    }

    pub fn state(&self) -> &State {
        &self.0
    }

    pub fn session(&self) -> Result<&Arc<Session>> {
        Ok(&self.0.session()?.session)
    }

    /// The only way that the state changes, so no session outlives the state that held it.
    pub fn apply(&mut self, event: Event) -> Result<()> {
        let next = Self(transition(self.0.clone(), event)?);
        if let Ok(session) = self.session() {
            match next.session() {
                Ok(kept) if Arc::ptr_eq(kept, session) => {}
                Ok(_) => session.close(MeanderError::SignedOut),
                Err(reason) => session.close(reason),
            }
        }
        *self = next;
        Ok(())
    }
}
