//! What is done to an assignment on its way: an answer, a request to take it over, and handing it over.

use meander_domain::effects::Attribution;
use meander_domain::wire::{AssignmentEntry, AssignmentStep};
use meander_domain::{Account, MeanderError, PushKind};
use serde_json::json;
use uuid::Uuid;

use super::{passing_on, readers};
use crate::error::{Error, Result};
use crate::notify;
use crate::notify::alerts::Alert;
use crate::store::{Tx, accounts, assignments, audit, early_steps};

pub fn take(tx: &Tx, by: &Account, id: Uuid, step: &AssignmentStep) -> Result<()> {
    match assignments::find(tx, id)? {
        Some(entry) => apply(tx, by, entry, step),
        // The phone that answers has had the assignment, so a restore has lost it.
        None if matches!(step, AssignmentStep::Answer(_)) => {
            early_steps::keep(tx, id, by.user.id, step)
        }
        None => Err(MeanderError::NotFound.into()),
    }
}

/// Takes a step that a restore has lost. Phones send theirs again in any order, so one that no longer
/// applies has been overtaken, and is not refused.
pub fn take_again(tx: &Tx, by: &Account, id: Uuid, step: &AssignmentStep) -> Result<()> {
    let Some(mut entry) = assignments::find(tx, id)? else {
        return early_steps::keep(tx, id, by.user.id, step);
    };
    // The request came first, though the phone that made it may have yet to say so.
    if let AssignmentStep::HandOver { to, .. } = *step {
        entry.takers.extend((!entry.has_party(to)).then_some(to));
    }
    match apply(tx, by, entry, step) {
        Err(Error::Refused(_)) => Ok(()),
        outcome => outcome,
    }
}

/// Takes the steps that have waited for this assignment to be sent again.
pub fn take_early_ones(tx: &Tx, id: Uuid) -> Result<()> {
    for (by, step) in early_steps::take(tx, id)? {
        if let Some(by) = accounts::load_unlocked(tx, &[by])?.remove(&by) {
            take_again(tx, &by, id, &step)?;
        }
    }
    Ok(())
}

fn apply(tx: &Tx, by: &Account, before: AssignmentEntry, step: &AssignmentStep) -> Result<()> {
    let (me, organization) = (by.user.id, before.organization_id);
    if !readers::may_be_party(tx, by, &before)? {
        // Only a party may learn that there is such an assignment.
        let refusal =
            if before.has_party(me) { MeanderError::Forbidden } else { MeanderError::NotFound };
        return Err(refusal.into());
    }
    let (readers, mut entry) = (readers::of(tx, &before)?, before.clone());
    entry.take_step(me, step)?;
    if let AssignmentStep::HandOver { to, .. } = *step {
        let reader = readers.iter().find(|it| it.user.id == to).ok_or(MeanderError::Forbidden)?;
        let is_kept = |it: &_| before.shared_wraps.contains(it) || passing_on::is_for(reader, it);
        entry.shared_wraps.retain(is_kept);
    }
    if entry == before {
        return Ok(());
    }
    assignments::save(tx, &entry)?;

    let others = readers.iter().filter(|it| it.user.id != me);
    let alert = |kind, subject, reader: &Account| {
        Alert { kind, organization, subject }.send(tx, &reader.user)
    };
    match *step {
        AssignmentStep::Answer(_) => {
            for reader in others {
                alert(PushKind::AssignmentAnswered, entry.id, reader)?;
            }
        }
        AssignmentStep::TakeOver => {
            for helper in others.filter(|it| readers::has_wrap(it, &entry)) {
                alert(PushKind::TakeOverAsked, me, helper)?;
            }
        }
        AssignmentStep::HandOver { to, .. } => {
            let by = Attribution { actor: Some(me), ..Attribution::default() };
            let logged = by.entry(organization, to, "assignment.handed_over");
            audit::record(tx, logged.after(json!({ "assignment_id": entry.id })));
            notify::wake_devices(tx, to)?;
        }
        AssignmentStep::TurnDown(taker) => notify::wake_devices(tx, taker)?,
    }
    Ok(())
}
