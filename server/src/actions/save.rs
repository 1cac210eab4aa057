//! Writes the difference between two versions of an account, with all that follows from it.
//!
//! Audit entries, ended sessions, notifications and change numbers are derived here from what
//! changed, so no action can forget one.

use meander_domain::wire::AssignmentEnding;
use meander_domain::{
    Account, Command, MeanderError, Membership, MembershipStatus, OrgMembership, PLATFORM,
    PauseAuthor, Result, Role, RoleAssignment,
};
use serde_json::{Value, json};

use crate::notify;
use crate::notify::events;
use crate::store::endings::Ending;
use crate::store::{
    Attribution, Tx, accounts, assignments, audit, directory, edit_times, endings, links,
    memberships, roster, sessions, topics, wall,
};

/// Runs `edit` on the account as it is now, and saves what changed.
pub fn change(
    tx: &Tx,
    account: Account,
    attribution: &Attribution,
    edit: impl FnOnce(&mut Account) -> Result<()>,
) -> Result<Account> {
    let before = due_changes(tx, account)?;
    let mut after = before.clone();
    edit(&mut after)?;
    self::account(tx, Some(&before), after, attribution)
}

/// Saves the changes that time has brought, which are nobody's doing.
pub fn due_changes(tx: &Tx, before: Account) -> Result<Account> {
    let mut after = before.clone();
    after.apply_due_changes(tx.now)?;
    self::account(tx, Some(&before), after, &Attribution::default())
}

/// Saves `after`, which is new if there is no `before`, and returns it as stored.
pub fn account(
    tx: &Tx,
    before: Option<&Account>,
    after: Account,
    attribution: &Attribution,
) -> Result<Account> {
    if before == Some(&after) {
        return Ok(after);
    }
    wall::across(tx, || difference(tx, before, after, attribution))
}

fn difference(
    tx: &Tx,
    before: Option<&Account>,
    mut after: Account,
    attribution: &Attribution,
) -> Result<Account> {
    let user = after.user.id;
    let log = audit::Log::new(tx, PLATFORM, user, attribution);
    if before.is_none_or(|it| {
        it.user != after.user
            || it.invited_address != after.invited_address
            || it.approvals != after.approvals
    }) {
        after.user.updated_at = tx.now;
        accounts::save_user(tx, &after)?;
        log.user(before.map(|it| &it.user), &after.user)?;
    }
    let primary = |account: &Account| json!({ "organization_id": account.primary_organization() });
    if let Some(before) =
        before.filter(|it| it.primary_organization() != after.primary_organization())
    {
        log.record("primary.changed", primary(before), primary(&after))?;
    }
    let platform_role = before.and_then(|it| it.platform_role.as_ref());
    save_role(tx, platform_role, after.platform_role.as_ref(), attribution)?;

    for index in 0..after.memberships.len() {
        let organization = after.memberships[index].organization.id;
        let was = before.and_then(|it| it.membership_in(organization));
        save_membership(tx, was, &mut after.memberships[index], attribution)?;
        announce(tx, before.zip(was), &after, &after.memberships[index])?;
    }

    if let Some(before) = before {
        topics::wake(tx, user);
        log_bar(tx, before, &after, attribution)?;
        if !tx.is_replaying() {
            keep_an_admin(tx, before, &after)?;
        }
        if before.user.email.is_some() && before.user.email != after.user.email {
            endings::record(tx, Ending::Address { user })?;
        }
        if let Some(reason) = after.ends_sessions(before) {
            sessions::end_all(tx, user, None, reason)?;
        }
    }
    Ok(after)
}

fn save_membership(
    tx: &Tx,
    was: Option<&OrgMembership>,
    membership: &mut OrgMembership,
    attribution: &Attribution,
) -> Result<()> {
    if was == Some(membership) {
        return Ok(());
    }
    let old = was.map(|it| &it.record);
    if old != Some(&membership.record) {
        membership.record.updated_at = tx.now;
        let log =
            audit::Log::new(tx, membership.organization.id, membership.record.user_id, attribution);
        log.membership(old, &membership.record)?;
    }
    memberships::save(tx, membership)?;
    save_role(
        tx,
        was.and_then(|it| it.assignment.as_ref()),
        membership.assignment.as_ref(),
        attribution,
    )?;

    if let Some(was) = was {
        follow_change(tx, was, membership, attribution)?;
    }

    let id = membership.record.id;
    let status = membership.record.status;
    match (old.is_some_and(|it| it.status.is_live()), status.is_live()) {
        (false, true) => memberships::begin_period(tx, id)?,
        (true, false) => memberships::end_period(tx, id)?,
        _ => {}
    }
    if old.is_some_and(|it| it.status == MembershipStatus::Invited)
        && status != MembershipStatus::Invited
    {
        links::withdraw_invitation(tx, membership.record.user_id, membership.organization.id)?;
    }
    Ok(())
}

fn follow_change(
    tx: &Tx,
    was: &OrgMembership,
    now: &OrgMembership,
    attribution: &Attribution,
) -> Result<()> {
    let Membership { user_id: user, organization_id: organization, .. } = now.record;
    keep_through_restores(tx, &was.record, &now.record)?;
    if was.live_role().map(Role::level) > now.live_role().map(Role::level) {
        notify::wake_devices(tx, user)?;
    }
    let pause = |it: &OrgMembership| (it.record.status, it.record.paused_by);
    if pause(was) != pause(now) && attribution.actor.is_some() {
        let edited_at = edit_times::next(tx, user)?;
        edit_times::set(tx, user, &Command::pause_target(organization), edited_at)?;
        // The person's own pauses come back from their devices' journals.
        let is_admins_doing = attribution.actor != Some(user)
            || [was, now].iter().any(|it| it.record.paused_by == Some(PauseAuthor::Admin));
        let is_a_certificates = now.record.paused_by == Some(PauseAuthor::Certificate);
        if is_admins_doing
            && !is_a_certificates
            && was.record.status.is_live()
            && now.record.status.is_live()
        {
            let (is_paused, until) = (now.record.paused_at.is_some(), now.record.paused_until);
            let ending = |user| Ending::Pause { user, organization, is_paused, until, edited_at };
            endings::record_for_member(tx, user, ending)?;
        }
    }
    if was.keeps_assignments() && !now.keeps_assignments() {
        for entry in assignments::sent_to(tx, organization, user)? {
            assignments::end(tx, entry, AssignmentEnding::Withdrawn, attribution)?;
        }
    }
    Ok(())
}

fn keep_through_restores(tx: &Tx, was: &Membership, now: &Membership) -> Result<()> {
    let Membership { user_id: user, organization_id: organization, is_suspended: is_held, .. } =
        *now;
    if was.is_suspended != is_held && now.status.is_live() {
        endings::record_for_member(tx, user, |user| Ending::Hold { user, organization, is_held })?;
    }
    if was.certificate_expires_at != now.certificate_expires_at {
        let expires_at = now.certificate_expires_at;
        let is_paused_by_it = now.paused_by == Some(PauseAuthor::Certificate);
        endings::record_for_member(tx, user, |user| Ending::Certificate {
            user,
            organization,
            expires_at,
            is_paused_by_it,
        })?;
    }
    if was.associations != now.associations {
        let ending = |user| Ending::Associations {
            user,
            organization,
            associations: now.associations.clone(),
        };
        endings::record_for_member(tx, user, ending)?;
    }
    Ok(())
}

fn record_removal(tx: &Tx, old: &RoleAssignment, new: Option<&RoleAssignment>) -> Result<()> {
    endings::record_for_member(tx, old.user_id, |user| Ending::Role {
        user,
        organization: old.organization_id,
        successor: new.map(|it| (it.role, it.scope.clone())),
        scope_follows: new.is_some_and(|it| it.scope_follows),
    })
}

fn save_role(
    tx: &Tx,
    old: Option<&RoleAssignment>,
    new: Option<&RoleAssignment>,
    attribution: &Attribution,
) -> Result<()> {
    if old == new {
        return Ok(());
    }
    let log = |role: &RoleAssignment| {
        audit::Log::new(tx, role.organization_id, role.user_id, attribution)
    };
    if let Some((old, edited)) = old.zip(new).filter(|(old, new)| old.id == new.id) {
        accounts::save_role(tx, edited)?;
        if old.metadata == edited.metadata {
            return Ok(());
        }
        return log(edited).record("role.metadata_changed", Value::Null, Value::Null);
    }
    if let Some(old) = old {
        accounts::save_role(tx, &old.clone().revoked(attribution.actor, tx.now))?;
        log(old).role_revoked(old)?;
        record_removal(tx, old, new)?;
    }
    if let Some(new) = new {
        accounts::save_role(tx, new)?;
        log(new).role_granted(new)?;
    }
    Ok(())
}

/// Tells devices, and people, of a change to a membership.
fn announce(
    tx: &Tx,
    before: Option<(&Account, &OrgMembership)>,
    account: &Account,
    membership: &OrgMembership,
) -> Result<()> {
    let id = membership.record.id;
    let status = membership.record.status;
    let looks_the_same = before.is_some_and(|(old, was)| {
        old.as_member(was) == account.as_member(membership)
            && was.scope() == membership.scope()
            && old.approvals == account.approvals
    });
    if !looks_the_same {
        memberships::mark_changed(tx, membership)?;
    }
    if let Some(kind) = events::kind_of(before, account, membership) {
        directory::mark_edited(
            tx,
            id,
            &account.details_in(membership),
            membership.record.member_number.as_ref(),
        )?;
        events::queue(tx, kind, account, membership)?;
    }
    let Some((_, was)) = before else { return Ok(()) };

    let became = |it| status == it && was.record.status != it;
    if was.assignment != membership.assignment
        || was.record.associations != membership.record.associations
        || became(MembershipStatus::Expired)
    {
        memberships::mark_moved(tx, was)?;
    }
    if became(MembershipStatus::Paused) {
        notify::paused(tx, account, membership)?;
    }
    if became(MembershipStatus::Expired) {
        notify::invitation_expired(tx, account, membership)?;
    }
    Ok(())
}

/// A hold on the whole account takes a member from each of their organisations, so each log says so.
fn log_bar(tx: &Tx, before: &Account, after: &Account, attribution: &Attribution) -> Result<()> {
    if before.user.is_barred != after.user.is_barred {
        let is_held = after.user.is_barred;
        endings::record_for_member(tx, after.user.id, |user| Ending::Hold {
            user,
            organization: PLATFORM,
            is_held,
        })?;
        let action = if after.user.is_barred { "account.held" } else { "account.released" };
        for membership in after.live_memberships() {
            let log = audit::Log::new(tx, membership.organization.id, after.user.id, attribution);
            log.record(action, Value::Null, Value::Null)?;
        }
    }
    Ok(())
}

/// Refuses to leave an organisation, or the platform, with nobody who can run it.
fn keep_an_admin(tx: &Tx, before: &Account, after: &Account) -> Result<()> {
    let still = after.administers();
    for organization in before.administers().into_iter().filter(|it| !still.contains(it)) {
        // A security hold cannot wait for a successor, and a global admin can appoint one.
        let is_hold =
            after.membership_in(organization).is_some_and(|it| after.as_member(it).is_suspended);
        tx.take_turn(organization)?;
        if !is_hold && roster::admins(tx, organization)?.is_empty() {
            return Err(MeanderError::LastAdmin);
        }
    }
    Ok(())
}
