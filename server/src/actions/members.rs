//! Changing a member's place in an organisation.

use meander_domain::{
    Account, MeanderError, Metadata, PauseAuthor, Permission, Placement, Result, Role, Rule, Scope,
    Timestamp,
};
use uuid::Uuid;

use super::{Caller, save};
use crate::api::{Affected, Calendar, DayOrMoment, List, MetadataEdit, RoleChanges, Subject};
use crate::auth::Actor;
use crate::store::{Tx, accounts, organizations, roster};

/// PostgreSQL has room for only some thousands of locks, so a change to more people runs alone.
const MOST_TURNS: usize = 200;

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
            // With no admin left, nobody could give a global admin the grant to appoint one.
            let is_rescue =
                change.role == Some(Role::OrgAdmin) && roster::admins(tx, org)?.is_empty();
            let account = if is_rescue {
                accounts::find_in(tx, org, &change.email)?
            } else {
                actor.find_member(tx, org, &change.email)?
            };
            let account = save::change(tx, account, &attribution, |account| {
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
            })?;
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
            actor.find_member(tx, org, &email)?,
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
