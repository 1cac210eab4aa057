//! Makes the transitions that time and the server's word have brought, and describes the result.

use std::sync::Arc;

use meander_domain::{MINUTE, Result};

use super::machine::Phase;
use super::{Machine, SessionState, Snapshot};

impl Machine {
    /// Reviews if the clock has moved enough for that to matter. This is cheap enough for any read.
    pub fn review_if_due(self: &Arc<Self>) {
        let last = *self.reviewed_at.lock();
        if !(last..last + MINUTE).contains(&self.host.now()) || self.is_lock_due() {
            self.review();
        }
    }

    /// Makes the transitions that are due, and tells the app of whatever has changed.
    pub fn review(self: &Arc<Self>) {
        {
            let (mut phase, now) = (self.phase.lock(), self.host.now());
            self.make_due_transition(&mut phase);
            if let Some(snapshot) = self.host.tolerate("reading the store", describe(&phase)) {
                self.audience.publish(&self.host, snapshot);
            }
            // Noted last, or a reader could take the old snapshot for a reviewed one.
            *self.reviewed_at.lock() = now;
        }
        // With no lock held, so that the app may call straight back.
        self.audience.tell_observer(&self.host);
    }

    fn make_due_transition(self: &Arc<Self>, phase: &mut Phase) {
        let Phase::Open { session, has_lock } = &*phase else { return };
        let slot = session.slot.clone();
        if let Some(&reason) = session.ending.get() {
            self.host.tolerate("ending the session", self.end(phase, &slot, reason));
        } else if *has_lock && self.is_lock_due() {
            phase.move_to(Phase::Locked(slot));
        }
    }
}

fn describe(phase: &Phase) -> Result<Snapshot> {
    let bare = |state| Snapshot { state, ..Snapshot::default() };
    let (session, has_lock) = match phase {
        Phase::SignedOut | Phase::Closed => return Ok(bare(SessionState::SignedOut)),
        Phase::Locked(_) => {
            return Ok(Snapshot { has_biometric_lock: true, ..bare(SessionState::Locked) });
        }
        Phase::Ended(reason) => return Ok(bare(SessionState::NeedsSignIn { reason: *reason })),
        Phase::Open { session, has_lock } => (session, *has_lock),
    };
    let is_expired = session.is_offline_expired();
    session.store.read(|tx| {
        let is_known = !is_expired && tx.replayed()?.account.is_some();
        let state =
            if is_known { session.identity(tx)?.into() } else { SessionState::OfflineExpired };
        Ok(Snapshot {
            sequence: 0,
            access: state.access(),
            has_biometric_lock: has_lock,
            sync_status: session.sync_status(tx)?,
            data_version: format!("{} {} {}", state.name(), session.slot.sign_in, tx.revision()),
            state,
        })
    })
}
