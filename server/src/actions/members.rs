//! Inviting members, and changing their place in an organisation.

use meander_domain::{
    Account, Hierarchy, Locale, MeanderError, Metadata, PLATFORM, PauseAuthor, Permission,
    Placement, Result, Role, Rule, Scope, Standing, Timestamp,
};
use uuid::Uuid;

use super::inviting::{self, Invitee};
use super::{Caller, save};
use crate::api::{Affected, Invitation, List, MetadataEdit, RoleChanges, Subject};
use crate::api::{Calendar, DayOrMoment};
use crate::auth::Actor;
use crate::store::{Tx, accounts, organizations};

/// PostgreSQL has room for only some thousands of locks, so a change to more people runs alone.
const MOST_TURNS: usize = 200;

/// Invites someone, or invites them again. A coordinator may, where the organisation allows it.
pub async fn invite(caller: &Caller, org: Uuid, it: Invitation) -> Result<Affected> {
    let invited = caller.write_in(org, move |tx, actor| {
        let standing = actor.require(tx, org, Permission::InviteMember)?;
        Rule::RoleHierarchyEnforcementOnInvite.require(it.role.level() <= standing.role.level())?;
        let invitee = invitee_of(&it)?;
        let attribution = actor.attribution_in(org, None)?;
        let account = if org == PLATFORM && it.role == Role::GlobalAdmin {
            Rule::ScopeOnlyForCoordinators
                .require(it.scope.is_empty() && !it.whole_organization)?;
            Rule::GlobalAdminNoOrganization.require(it.associations.is_empty())?;
            inviting::invite_to_platform(tx, invitee, &attribution)?
        } else {
            let organization = organizations::load(tx, org)?;
            let units = organizations::hierarchy(tx, org)?;
            let named = Some(it.scope.clone()).filter(|it| !it.is_empty());
            let scope = Scope::parse(named, it.whole_organization)?;
            let earlier = inviting::earlier_placement(tx, &invitee, org, it.is_correction)?;
            let placement =
                Placement::on_return(it.role, &scope, &it.associations, earlier.as_ref(), &units)?;
            check_reach(tx, &actor, standing, org, &it.email, &placement, &units)?;
            let (earlier, invitation) = inviting::draft(
                tx,
                invitee,
                &organization,
                placement,
                it.is_correction,
                &attribution,
            )?;
            save::account(tx, earlier.as_ref(), invitation, &attribution)?
        };
        inviting::mail(tx, &account, org, false)?;
        Ok(Affected::of(&account, org))
    });
    invited.await
}

pub fn invitee_of(it: &Invitation) -> Result<Invitee> {
    let invitee = Invitee::parse(
        &it.email,
        &it.first_name,
        &it.last_name,
        it.phone.as_deref().unwrap_or_default(),
    )?;
    Ok(Invitee {
        locale: it.locale.as_deref().and_then(|tag| Locale::parse(tag).ok()).unwrap_or_default(),
        ..invitee
    })
}

/// A coordinator invites only into their own scope, and undoes nothing that an admin did.
fn check_reach(
    tx: &Tx,
    actor: &Actor,
    standing: Standing,
    org: Uuid,
    email: &str,
    placement: &Placement,
    units: &Hierarchy,
) -> Result<()> {
    let Some(own) = actor.account.membership_in(org).filter(|_| standing.role == Role::Coordinator)
    else {
        return Ok(());
    };
    let leads = |ids: &[Uuid]| {
        own.scope().is_empty()
            || (!ids.is_empty() && ids.iter().all(|id| units.covers(own.scope(), &[*id])))
    };
    let earlier = accounts::find_in(tx, org, email)
        .ok()
        .and_then(|account| account.membership_in(org).cloned());
    let is_theirs = earlier.is_none_or(|membership| {
        membership.record.invited_by == Some(actor.id())
            && membership.role().is_some_and(|it| it != Role::OrgAdmin)
    });
    let is_within = leads(&placement.associations)
        && (placement.role != Role::Coordinator || leads(&placement.scope));
    if is_theirs && is_within { Ok(()) } else { Err(MeanderError::Forbidden) }
}

/// Changes roles, scopes and associations, for one person or many.
pub async fn change_roles(
    caller: &Caller,
    org: Uuid,
    request: RoleChanges,
) -> Result<List<Affected>> {
    let is_bulk = request.changes.len() > MOST_TURNS;
    let check = move |tx: &Tx, actor: &Actor| {
        actor.require_admin(tx, org, Permission::ManageRoles).map_err(|error| match error {
            MeanderError::Forbidden => Rule::RoleAssignmentPermission.into(),
            other => other,
        })
    };
    let change_all = move |tx: &Tx, actor: Actor| {
        check(tx, &actor)?;
        let units = organizations::hierarchy(tx, org)?;
        let attribution = actor.attribution_in(org, request.reason.as_deref())?;
        let mut changed = Vec::new();
        for change in request.changes {
            let account = save::change(
                tx,
                accounts::find_in(tx, org, &change.email)?,
                &attribution,
                |account| {
                    let held = account.membership_in_mut(org)?.placement();
                    let held = held.ok_or(Rule::StatusTransitionMustBeValid)?;
                    let placement = Placement::new(
                        change.role.unwrap_or(held.role),
                        &Scope::parse(change.scope, change.whole_organization)?,
                        change.associations.as_ref().unwrap_or(&held.associations),
                        Some(&held),
                        &units,
                    )?;
                    account.place(org, placement, attribution.actor, tx.now)
                },
            )?;
            changed.push(Affected::of(&account, org));
        }
        Ok(changed)
    };
    let changed = if is_bulk {
        caller.write_alone(check, change_all).await
    } else {
        caller.write_in(org, change_all).await
    };
    Ok(List::whole(changed?))
}

/// Runs `edit` on the member with `email`, as an admin of `org`.
async fn edit_member(
    caller: &Caller,
    org: Uuid,
    Subject { email, reason, .. }: Subject,
    edit: impl FnOnce(&Tx, &mut Account) -> Result<()> + Send + 'static,
) -> Result<Affected> {
    let edited = caller.write_in(org, move |tx, actor| {
        actor.require_admin(tx, org, Permission::ManageRoles)?;
        save::change(
            tx,
            accounts::find_in(tx, org, &email)?,
            &actor.attribution_in(org, reason.as_deref())?,
            |account| edit(tx, account),
        )
    });
    Ok(Affected::of(&edited.await?, org))
}

/// Pauses a membership, until a date if one is given. The member cannot end it.
pub async fn pause(caller: &Caller, org: Uuid, it: Subject) -> Result<Affected> {
    let reason = it.reason.clone();
    let until = it.until.clone();
    edit_member(caller, org, it, move |tx, account| {
        account.pause(
            org,
            PauseAuthor::Admin,
            reason.as_deref(),
            end_of(tx, org, until.as_ref())?,
            tx.now,
        )
    })
    .await
}

/// Ends a pause.
pub async fn resume(caller: &Caller, org: Uuid, it: Subject) -> Result<Affected> {
    it.check_has_no_end()?;
    edit_member(caller, org, it, move |tx, account| account.resume(org, PauseAuthor::Admin, tx.now))
        .await
}

/// Sets when a peer mentor's certificate expires, which pauses them. No date means that it never does.
pub async fn set_certificate(caller: &Caller, org: Uuid, it: Subject) -> Result<Affected> {
    let expiry = it.until.clone();
    edit_member(caller, org, it, move |tx, account| {
        account.membership_in_mut(org)?.record.certificate_expires_at =
            end_of(tx, org, expiry.as_ref())?;
        account.apply_due_changes(tx.now)
    })
    .await
}

/// Replaces the metadata of a membership, or of its role.
pub async fn set_metadata(caller: &Caller, org: Uuid, it: MetadataEdit) -> Result<Affected> {
    let subject = Subject { email: it.email, ..Subject::default() };
    let edited = edit_member(caller, org, subject, move |tx, account| {
        let membership = account.membership_in_mut(org)?;
        let metadata = Metadata::parse(it.metadata)?;
        if it.is_of_role {
            let role = membership.assignment.as_mut().ok_or(Rule::StatusTransitionMustBeValid)?;
            role.metadata = metadata;
            role.updated_at = tx.now;
        } else {
            membership.record.metadata = metadata;
        }
        Ok(())
    });
    edited.await
}

/// When a last day is over in the organisation.
pub(super) fn end_of(tx: &Tx, org: Uuid, last: Option<&DayOrMoment>) -> Result<Option<Timestamp>> {
    last.map(|last| Calendar::of(&organizations::load(tx, org)?.settings)?.end(last)).transpose()
}

/// Sends a pending or expired invitation again, as it stands.
pub async fn resend(caller: &Caller, org: Uuid, it: Subject) -> Result<()> {
    let sent = caller.write_in(org, move |tx, actor| {
        actor.require_admin(tx, org, Permission::InviteMember)?;
        inviting::send_again(
            tx,
            accounts::find_in(tx, org, &it.email)?,
            org,
            false,
            &actor.attribution_in(org, None)?,
        )
    });
    sent.await
}
