//! How an assignment ends: by a recall, or by retention. `save` withdraws one with its recipient's role.

use meander_domain::effects::Attribution;
use meander_domain::wire::{AssignmentEnding, SentAssignments};
use meander_domain::{MeanderError, Name};
use uuid::Uuid;

use super::readers::leads;
use crate::actions::{Caller, Touches};
use crate::app::App;
use crate::auth::Actor;
use crate::error::Result;
use crate::notify;
use crate::store::{Reach, Tx, accounts, assignments};

/// Ends an assignment of the actor's own, or one to a member whom they lead.
///
/// One that `may_be_absent` is ended though it is not here, so that it never arrives.
pub fn recall(tx: &Tx, actor: &Actor, id: Uuid, may_be_absent: bool) -> Result<()> {
    match assignments::find(tx, id)? {
        None if may_be_absent => {
            assignments::end_by_id(tx, actor.id(), id, AssignmentEnding::Recalled)
        }
        Some(entry)
            if entry.sender_id == actor.id()
                || leads(tx, actor, entry.organization_id, entry.recipient_id)? =>
        {
            if entry.ending.is_none() {
                notify::wake_devices(tx, entry.recipient_id)?;
                assignments::end(tx, entry, AssignmentEnding::Recalled, &actor.attribution())?;
            }
            Ok(())
        }
        _ => Err(MeanderError::NotFound.into()),
    }
}

/// What a coordinator could recall from a member, whoever sent it.
pub async fn list_sent_to(caller: &Caller, org: Uuid, member: Uuid) -> Result<SentAssignments> {
    let caller = &caller.at_work();
    let listed = caller.read(Touches::Own, move |tx, actor| {
        if !leads(tx, &actor, org, member)? {
            return Err(MeanderError::Forbidden.into());
        }
        let name = |id| -> Result<_> {
            Ok(accounts::name_in(tx, org, Some(id))?.and_then(|it| Name::parse(&it, "name").ok()))
        };
        let mut assignments = Vec::new();
        for entry in assignments::sent_to(tx, org, member)? {
            let mut summary = entry.summary();
            (summary.sender_name, summary.recipient_name) = (name(entry.sender_id)?, name(member)?);
            assignments.push(summary);
        }
        Ok(SentAssignments { assignments })
    });
    listed.await
}

/// Ends the assignments that their organisation's retention has run out for.
pub async fn expire(app: &App) -> Result<()> {
    while !app.read(Reach::Everything, assignments::past_retention).await?.is_empty() {
        let expired = app.write(Reach::Everything, |tx| {
            for entry in assignments::past_retention(tx)? {
                assignments::end(tx, entry, AssignmentEnding::Expired, &Attribution::default())?;
            }
            Ok(())
        });
        expired.await?;
    }
    Ok(())
}
