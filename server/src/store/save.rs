//! Writes the difference between two versions of an account, with all that follows from it.
//!
//! Audit entries, ended sessions, notifications and change numbers are derived here from what
//! changed, so no route can forget one.

use meander_domain::{
    Account, MeanderError, MembershipStatus, PLATFORM, Result, RoleAssignment, Seat, UserStatus,
};
use uuid::Uuid;

use super::accounts::Cause;
use super::{audit, changes, links, roster, sessions};
use crate::db::{Tx, params};
use crate::notify;

/// Saves `after`, which is new if there is no `before`, and returns it as stored.
pub fn save(
    tx: &Tx,
    before: Option<&Account>,
    mut after: Account,
    cause: &Cause,
) -> Result<Account> {
    if before == Some(&after) {
        return Ok(after);
    }
    let user = after.user.id;
    if before.map(|it| &it.user) != Some(&after.user) {
        after.user.updated_at = tx.now;
        tx.save("users", &after.user)?;
        let log =
            audit::Log::new(tx, after.primary_organization().unwrap_or(PLATFORM), user, cause);
        log.user(before.map(|it| &it.user), &after.user)?;
    }
    let platform_role = before.and_then(|it| it.platform_role.as_ref());
    save_role(tx, platform_role, after.platform_role.as_ref(), cause)?;

    for index in 0..after.seats.len() {
        let organization = after.seats[index].organization.id;
        let was = before.and_then(|it| it.seat(organization));
        save_seat(tx, was, &mut after.seats[index], cause)?;
        announce(tx, before.zip(was), &after, &after.seats[index])?;
    }

    if let Some(before) = before {
        changes::wake(tx, user)?;
        keep_an_admin(tx, before, &after)?;
        if let Some(reason) = after.ends_sessions(before) {
            sessions::end_all(tx, user, None, reason)?;
        }
    }
    Ok(after)
}

fn save_seat(tx: &Tx, was: Option<&Seat>, seat: &mut Seat, cause: &Cause) -> Result<()> {
    if was == Some(seat) {
        return Ok(());
    }
    let old = was.map(|it| &it.membership);
    if old != Some(&seat.membership) {
        seat.membership.updated_at = tx.now;
        tx.save("memberships", &seat.membership)?;
        let log = audit::Log::new(tx, seat.organization.id, seat.membership.user_id, cause);
        log.membership(old, &seat.membership)?;
    }
    save_role(tx, was.and_then(|it| it.assignment.as_ref()), seat.assignment.as_ref(), cause)?;

    let (id, status) = (seat.membership.id, seat.membership.status);
    let due = seat.next_change().map(|(due, _)| due);
    tx.execute("UPDATE memberships SET due_at = $2 WHERE id = $1", params![id, due])?;
    match (old.is_some_and(|it| it.status.is_live()), status.is_live()) {
        (false, true) => tx.execute(
            "INSERT INTO membership_periods VALUES ($1, $2, $3, NULL)",
            params![Uuid::now_v7(), id, tx.now],
        )?,
        (true, false) => tx.execute(
            "UPDATE membership_periods SET ended_at = $2 WHERE membership_id = $1 AND ended_at IS NULL",
            params![id, tx.now],
        )?,
        _ => 0,
    };
    if old.is_some_and(|it| it.status == MembershipStatus::Invited)
        && status != MembershipStatus::Invited
    {
        links::withdraw_invitation(tx, seat.membership.user_id, seat.organization.id)?;
    }
    Ok(())
}

fn save_role(
    tx: &Tx,
    old: Option<&RoleAssignment>,
    new: Option<&RoleAssignment>,
    cause: &Cause,
) -> Result<()> {
    if old == new {
        return Ok(());
    }
    let log =
        |role: &RoleAssignment| audit::Log::new(tx, role.organization_id, role.user_id, cause);
    if let Some(old) = old {
        tx.save("role_assignments", &old.clone().revoked(cause.actor, tx.now))?;
        log(old).role_revoked(old)?;
    }
    if let Some(new) = new {
        tx.insert("role_assignments", new)?;
        log(new).role_granted(new)?;
    }
    Ok(())
}

/// Tells devices, and people, of a change to a seat.
fn announce(
    tx: &Tx,
    before: Option<(&Account, &Seat)>,
    account: &Account,
    seat: &Seat,
) -> Result<()> {
    // The person's own devices hold more of the seat than a roster does.
    let seq = changes::number_for(tx, seat.organization.id, &[account.user.id])?;
    let (id, status) = (seat.membership.id, seat.membership.status);
    let looks_the_same = before.is_some_and(|(old, was)| {
        old.as_member(was) == account.as_member(seat) && was.scope() == seat.scope()
    });
    if !looks_the_same {
        roster::mark_changed(tx, seat.organization.id, id)?;
    }
    let Some((_, was)) = before else { return Ok(()) };

    let became = |it| status == it && was.membership.status != it;
    if was.assignment != seat.assignment
        || was.membership.associations != seat.membership.associations
        || became(MembershipStatus::Expired)
    {
        tx.execute("UPDATE memberships SET moved_seq = $2 WHERE id = $1", params![id, seq])?;
    }
    if became(MembershipStatus::Paused) {
        notify::paused(tx, account, seat)?;
    }
    if became(MembershipStatus::Expired) {
        notify::invitation_expired(tx, account, seat)?;
    }
    Ok(())
}

/// Refuses to leave an organisation, or the platform, with nobody who can run it.
fn keep_an_admin(tx: &Tx, before: &Account, after: &Account) -> Result<()> {
    let still = after.administers();
    for organization in before.administers().into_iter().filter(|it| !still.contains(it)) {
        // A security hold cannot wait for a successor, and a global admin can appoint one.
        let is_hold = after.user.status == UserStatus::Suspended && organization != PLATFORM;
        if !is_hold && roster::admins(tx, organization)?.is_empty() {
            return Err(MeanderError::LastAdmin);
        }
    }
    Ok(())
}
