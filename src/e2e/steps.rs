//! Queues what a person does to an assignment that has been sent.

use meander_domain::wire::{AssignmentStep, SentAssignment};
use meander_domain::{Command, MeanderError};
use uuid::Uuid;

use crate::session::Session;
use crate::store::{StoreResult, Tx};

pub fn queue(session: &Session, tx: &mut Tx, id: Uuid, step: AssignmentStep) -> StoreResult<()> {
    let organization_id = match (tx.assignment(id)?, &step) {
        (Some(mut entry), _) => {
            entry.take_step(session.user_id(), &step)?;
            entry.organization_id
        }
        // A coordinator has no entry until the server has had their request.
        (None, AssignmentStep::TakeOver | AssignmentStep::TurnDown(_)) => {
            organization_of_teams(session, tx, id)?
        }
        (None, _) => return Err(MeanderError::NotFound.into()),
    };
    let command = Command::OnAssignment { organization_id, assignment_id: id, step };
    session.queue(tx, Uuid::now_v7(), command, None)
}

/// The organisation of an assignment to someone in the person's team. The device may not have it yet.
pub fn organization_of_teams(session: &Session, tx: &mut Tx, id: Uuid) -> StoreResult<Uuid> {
    match tx.find::<SentAssignment>(id)? {
        Some(known) => Ok(known.organization_id),
        None => session.organization(tx),
    }
}
