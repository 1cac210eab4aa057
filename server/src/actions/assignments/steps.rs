//! What is done to an assignment on its way: an answer, a request to take it over, and handing it over.

use meander_domain::effects::Attribution;
use meander_domain::wire::{AssignmentEntry, AssignmentStep};
use meander_domain::{Account, MeanderError, PushKind, Timestamp};
use serde_json::json;
use uuid::Uuid;

use super::{passing_on, readers};
use crate::error::{Error, Result};
use crate::notify;
use crate::notify::alerts::Alert;
use crate::store::{Tx, accounts, assignments, audit, kept_steps};

/// A step, who took it and when it was first applied.
pub struct Taken<'a> {
    pub step: &'a AssignmentStep,
    pub by: &'a Account,
    pub at: Timestamp,
}

pub fn take(tx: &Tx, id: Uuid, taken: &Taken) -> Result<()> {
    match assignments::find(tx, id)? {
        Some(entry) => apply(tx, entry, taken),
        // The phone that answers has had the assignment, so a restore has lost it.
        None if matches!(taken.step, AssignmentStep::Answer(_)) => keep(tx, id, taken),
        None => Err(MeanderError::NotFound.into()),
    }
}

/// Takes a step that a restore has lost. Phones send theirs again in any order, so one that no longer
/// applies has been overtaken, and is not refused.
pub fn take_again(tx: &Tx, id: Uuid, taken: &Taken) -> Result<()> {
    let Some(mut entry) = assignments::find(tx, id)? else { return keep(tx, id, taken) };
    let taker = match *taken.step {
        AssignmentStep::TakeOver => Some(taken.by.user.id),
        AssignmentStep::HandOver { to, .. } => Some(to),
        _ => None,
    };
    if let Some(taker) = taker
        && kept_steps::has_since(tx, id, &AssignmentStep::TurnDown(taker), taken.at)?
    {
        return Ok(());
    }
    // The request came first, though the phone that made it may have yet to say so.
    if let AssignmentStep::HandOver { to, .. } = *taken.step {
        entry.takers.extend((!entry.has_party(to)).then_some(to));
    }
    match apply(tx, entry, taken) {
        Err(Error::Refused(_)) => Ok(()),
        outcome => outcome,
    }
}

/// Takes the steps that have waited for this assignment to be sent again.
pub fn take_early_ones(tx: &Tx, id: Uuid) -> Result<()> {
    for (at, by, step) in kept_steps::take(tx, id)? {
        if let Some(by) = accounts::load_unlocked(tx, &[by])?.get(&by) {
            take_again(tx, id, &Taken { step: &step, by, at })?;
        }
    }
    Ok(())
}

fn keep(tx: &Tx, id: Uuid, taken: &Taken) -> Result<()> {
    kept_steps::keep(tx, id, taken.by.user.id, taken.step, taken.at)
}

fn apply(tx: &Tx, before: AssignmentEntry, taken: &Taken) -> Result<()> {
    let Taken { step, by, .. } = *taken;
    let (me, organization) = (by.user.id, before.organization_id);
    if !readers::may_be_party(tx, by, &before)? {
        // Only a party may learn that there is such an assignment.
        let refusal =
            if before.has_party(me) { MeanderError::Forbidden } else { MeanderError::NotFound };
        return Err(refusal.into());
    }
    let (readers, mut entry) = (readers::of(tx, &before)?, before.clone());
    entry.take_step(me, step)?;
    match *step {
        AssignmentStep::HandOver { to, .. } => {
            let reader = readers.iter().find(|it| it.user.id == to);
            let reader = reader
                .filter(|_| readers::has_a_say(by, &before))
                .ok_or(MeanderError::Forbidden)?;
            let is_kept =
                |it: &_| before.shared_wraps.contains(it) || passing_on::is_for(reader, it);
            entry.shared_wraps.retain(is_kept);
        }
        AssignmentStep::TurnDown(taker) if taker != me && !readers::has_a_say(by, &before) => {
            return Err(MeanderError::Forbidden.into());
        }
        AssignmentStep::TurnDown(taker) if !entry.has_party(taker) => {
            for former in accounts::load_unlocked(tx, &[taker])?.values() {
                entry.shared_wraps.retain(|it| !passing_on::is_for(former, it));
            }
            // After a restore, the request that this answers may be sent again later.
            keep(tx, entry.id, taken)?;
        }
        _ => {}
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
