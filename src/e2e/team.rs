//! What is open among those whom a coordinator leads, without its content.

use meander_domain::Command;
use meander_domain::wire::{AssignmentStep, SentAssignment};
use uuid::Uuid;

use super::readers::Readers;
use crate::session::Session;
use crate::store::{StoreResult, Tx};

/// Those of the active organisation, oldest first, with the person's unsent edits on top.
pub fn open_assignments(session: &Session, tx: &mut Tx) -> StoreResult<Vec<SentAssignment>> {
    let (organization, mut readers) = (session.organization(tx)?, Readers::load(session, tx)?);
    let mut open = tx.cached::<SentAssignment>()?;
    open.retain(|it| it.organization_id == organization);
    for it in &mut open {
        let recipient = readers.member(tx, organization, it.recipient_id)?;
        it.recipient_name = recipient.map(|it| it.member.full_name());
    }
    for edit in tx.pending_edits() {
        lay_over(&mut open, session.user_id(), &edit.submission.command);
    }
    Ok(open)
}

fn lay_over(open: &mut Vec<SentAssignment>, me: Uuid, command: &Command) {
    match command {
        Command::RecallAssignment { assignment_id, .. } => {
            open.retain(|it| it.id != *assignment_id)
        }
        Command::OnAssignment { assignment_id, step, .. } => {
            let Some(it) = open.iter_mut().find(|it| it.id == *assignment_id) else { return };
            match step {
                AssignmentStep::TakeOver if it.sender_id != me && !it.takers.contains(&me) => {
                    it.takers.push(me);
                }
                AssignmentStep::TurnDown(taker) => it.takers.retain(|it| it != taker),
                _ => {}
            }
        }
        _ => {}
    }
}
