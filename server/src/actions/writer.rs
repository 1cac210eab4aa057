//! Stores the effects of changes to accounts, whether of one or of a thousand.

use std::collections::BTreeMap;

use meander_domain::effects::{AdminPause, Effect, Ending};
use meander_domain::wire::AssignmentEnding;
use meander_domain::{Command, MeanderError};
use uuid::Uuid;

use crate::error::Result;
use crate::notify;
use crate::notify::events;
use crate::store::accounts::{self, UserRow};
use crate::store::memberships::{self, MembershipRow};
use crate::store::{
    Tx, assignments, audit, changes, edit_times, endings, links, periods, roster, roster_hashes,
    sessions,
};

pub fn store(tx: &Tx, effects: Vec<Effect>) -> Result<()> {
    // The rows go first, a statement for each table, as the other effects read them.
    let (mut users, mut members, mut roles) = (Vec::new(), Vec::new(), Vec::new());
    let (mut units, mut new_periods, mut others) = (BTreeMap::new(), Vec::new(), Vec::new());
    for effect in effects {
        match effect {
            Effect::SaveUser { user, invited_address, approvals } => {
                users.push(UserRow { user, invited_address, key_approvals: approvals });
            }
            Effect::SaveMembership { membership, listing } => {
                members.push(MembershipRow::new(*membership, listing, tx.now));
            }
            Effect::SaveRole(role) => roles.push(role),
            Effect::SaveUnits { membership, units: theirs } => _ = units.insert(membership, theirs),
            Effect::NewPeriod { membership, at, next } => new_periods.push((membership, at, next)),
            other => others.push(other),
        }
    }
    accounts::save_users(tx, &users)?;
    memberships::save_all(tx, &members)?;
    accounts::save_roles(tx, &roles)?;
    memberships::save_units(tx, units)?;
    periods::turn(tx, new_periods)?;

    let mut new_endings = Vec::new();
    for effect in others {
        new_endings.extend(carry_out(tx, effect)?);
    }
    record_endings(tx, new_endings)
}

/// Returns the ending that the effect is or leads to, if any.
fn carry_out(tx: &Tx, effect: Effect) -> Result<Option<Ending>> {
    match effect {
        Effect::Audit(entry) => audit::record(tx, entry),
        Effect::RequireAdmin { organization } => {
            if !tx.is_restoring() && !roster::has_admin(tx, organization)? {
                return Err(MeanderError::LastAdmin.into());
            }
        }
        Effect::EndSessions { user, reason } => sessions::end_all(tx, user, None, reason)?,
        Effect::WithdrawInvitationLinks { user, organization } => {
            links::withdraw_invitation(tx, user, organization)?;
        }
        Effect::WithdrawAssignments { user, organization, by } => {
            for entry in assignments::sent_to(tx, organization, user)? {
                assignments::end(tx, entry, AssignmentEnding::Withdrawn, &by)?;
            }
        }
        Effect::KeepFormerAddress { organization, membership, email } => {
            roster_hashes::keep_former_address(tx, organization, membership, &email)?;
        }
        Effect::KeepOutOfImports { organization, membership, email, member_number } => {
            roster_hashes::keep_out(
                tx,
                organization,
                membership,
                email.as_ref(),
                member_number.as_ref(),
            )?;
        }
        Effect::Ending(ending) => return Ok(Some(ending)),
        Effect::PauseEdited { user, organization, by_admin } => {
            let edited_at = edit_times::next(tx, user).get()?;
            edit_times::set(tx, user, &Command::pause_target(organization), edited_at)?;
            return Ok(by_admin.map(|AdminPause { is_paused, until }| Ending::Pause {
                user,
                organization,
                is_paused,
                until,
                edited_at,
            }));
        }
        Effect::NotifyOfPause(state) => notify::paused(tx, &state)?,
        Effect::WakePhones { user } => notify::wake_devices(tx, user)?,
        Effect::Event { kind, state } => events::queue(tx, kind, &state)?,
        Effect::SyncAccount { user } => changes::announce_to(tx, user),
        Effect::SyncMember { membership, position } => {
            changes::mark_member_changed(tx, membership, &position)
        }
        Effect::SyncMove { membership, position } => {
            changes::mark_member_moved(tx, membership, &position)
        }
        Effect::SaveUser { .. }
        | Effect::SaveMembership { .. }
        | Effect::SaveRole(_)
        | Effect::SaveUnits { .. }
        | Effect::NewPeriod { .. } => {}
    }
    Ok(None)
}

/// An invitation is a placeholder user, which is merged into an account when it is accepted. A backup may
/// still have the placeholder. So an ending, which is applied again after a restore, for a
/// member is recorded under those invitations' ids too.
fn record_endings(tx: &Tx, mut new: Vec<Ending>) -> Result<()> {
    let members: Vec<Uuid> = new.iter_mut().filter_map(|it| it.member_mut().copied()).collect();
    let adopted = accounts::merged_into(tx, &members)?;
    for mut ending in new {
        let member = ending.member_mut().copied();
        for (_, invitation) in adopted.iter().filter(|(account, _)| Some(*account) == member) {
            let mut copy = ending.clone();
            if let Some(member) = copy.member_mut() {
                *member = *invitation;
            }
            endings::record(tx, copy);
        }
        endings::record(tx, ending);
    }
    Ok(())
}
