//! The rules for what is done to an assignment that has been sent.

use uuid::Uuid;

use super::assignment::AssignmentEntry;
use crate::assignment_step::{AssignmentAnswer, AssignmentStep};
use crate::crypto::Bytes;
use crate::envelope::Wrap;
use crate::{MeanderError, Result, Rule};

impl AssignmentEntry {
    /// Applies a `step` that is taken `by` someone. The device and the server both run it.
    pub fn take_step(&mut self, by: Uuid, step: &AssignmentStep) -> Result<()> {
        if self.ending.is_some() {
            return Err(MeanderError::AssignmentEnded);
        }
        match step {
            AssignmentStep::Answer(answer) => {
                forbid_unless(by == self.recipient_id && *answer != AssignmentAnswer::Unknown)?;
                Rule::AssignmentStillOpen
                    .require(self.is_open() || self.answer == Some(*answer))?;
                self.answer = Some(*answer);
            }
            AssignmentStep::TakeOver => {
                forbid_unless(by != self.recipient_id)?;
                Rule::AssignmentStillOpen.require(self.is_open())?;
                self.takers.extend((!self.has_party(by)).then_some(by));
            }
            AssignmentStep::HandOver { to, wraps } => {
                forbid_unless(self.has_party(by))?;
                Rule::HandOverOnlyOnRequest.require(self.has_party(*to))?;
                for wrap in wraps {
                    self.add_wrap(wrap);
                }
            }
            AssignmentStep::TurnDown(taker) => {
                forbid_unless(self.has_party(by) || by == *taker)?;
                self.takers.retain(|it| it != taker);
            }
        }
        Ok(())
    }

    /// Adds a wrap, unless its key has one.
    pub fn add_wrap(&mut self, wrap: &Bytes) {
        if Wrap::from_bytes(wrap).is_some_and(|it| !self.has_wrap_for(&it.key_id)) {
            self.shared_wraps.push(wrap.clone());
        }
    }
}

fn forbid_unless(is_allowed: bool) -> Result<()> {
    if is_allowed { Ok(()) } else { Err(MeanderError::Forbidden) }
}
