//! Makes the transitions that time and the server's word have brought, and describes the result.

use std::sync::Arc;

use meander_domain::{MINUTE, Result};

use super::machine::Phase;
use super::{Machine, Session, SessionState, Snapshot};
use crate::SyncStatus;
use crate::store::{EditCounts, SealedStore, Slot};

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
            if let Some(snapshot) = self.host.tolerate("reading the store", self.describe(&phase)) {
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

    fn describe(&self, phase: &Phase) -> Result<Snapshot> {
        Ok(match phase {
            Phase::SignedOut | Phase::Closed => Snapshot::default(),
            Phase::Locked(slot) => Snapshot {
                has_biometric_lock: true,
                ..self.describe_sealed(slot, SessionState::Locked)
            },
            Phase::Ended(slot, reason) => {
                self.describe_sealed(slot, SessionState::NeedsSignIn { reason: *reason })
            }
            Phase::Open { session, has_lock } => describe_open(session, *has_lock)?,
        })
    }

    /// With no key, all that can be told is how many edits wait. The state is told even if that fails.
    fn describe_sealed(&self, slot: &Slot, state: SessionState) -> Snapshot {
        let counted = SealedStore::new(self.host.registry.store_path(&slot.name)).count_edits();
        let EditCounts { pending, refused } =
            self.host.tolerate("counting edits", counted).unwrap_or_default();
        let sync_status = SyncStatus { pending, failed: refused, ..SyncStatus::default() };
        Snapshot { state, sync_status, ..Snapshot::default() }
    }
}

fn describe_open(session: &Session, has_lock: bool) -> Result<Snapshot> {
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
