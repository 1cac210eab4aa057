//! Changing a member's place in an organisation.

use meander_domain::{
    Account, MeanderError, Metadata, PauseAuthor, Permission, Placement, Role, Rule, Scope,
    Timestamp,
};
use uuid::Uuid;

use crate::actions::save::Changes;
use crate::actions::{Caller, Touches, save};
use crate::api::{
    Affected, Calendar, DayOrMoment, List, MetadataEdit, RoleChange, RoleChanges, Subject,
    VersionFields,
};
use crate::auth::Actor;
use crate::error::{Error, Result};
use crate::store::{Tx, accounts, organizations, roster};

/// PostgreSQL has room for only some thousands of locks, so a change to more people locks everything.
const MOST_LOCKED_PEOPLE: usize = 200;

/// Changes roles, scopes and associations, for one person or many.
pub async fn change_roles(
    caller: &Caller,
    org: Uuid,
    request: RoleChanges,
) -> Result<List<Affected>> {
    let is_bulk = request.changes.len() > MOST_LOCKED_PEOPLE;
    let touches = if is_bulk { Touches::Everything } else { Touches::Organization };
    let changed = caller.write(touches(org, Permission::ManageRoles), move |tx, actor| {
        let by = actor.attribution_in(org, request.reason.as_deref())?;
        let units = organizations::hierarchy(tx, org)?;
        let ids = people_in(tx, &actor, org, &request.changes)?;
        let mut accounts = accounts::load_all(tx, &ids)?;
        let (mut changes, mut affected) = (Changes::default(), Vec::new());
        for (change, id) in request.changes.into_iter().zip(ids) {
            let stored = accounts.remove(&id).ok_or(Rule::UserIdExists)?;
            VersionFields::of_person(&stored, org).check(change.version.as_ref())?;
            let account = changes.edit(tx, stored, &by, |account| {
                let held = account.membership_in_mut(org)?.placement();
                let held = held.ok_or(Rule::StatusTransitionMustBeValid)?;
                let role = change.role.unwrap_or(held.role);
                let scope = Scope::parse(change.scope, change.whole_organization)?;
                let associations = change.associations.as_ref().unwrap_or(&held.associations);
                let placement = Placement::new(role, &scope, associations, Some(&held), &units)?;
                account.place(org, placement, by.actor, tx.now)
            })?;
            affected.push(Affected::of(&account, org));
            accounts.insert(id, account);
        }
        changes.store(tx).map(|()| List::whole(affected))
    });
    changed.await.map_err(|error| match error {
        Error::Refused(MeanderError::Forbidden) => Rule::RoleAssignmentPermission.into(),
        other => other,
    })
}

/// The person whom each change is to.
fn people_in(tx: &Tx, actor: &Actor, org: Uuid, changes: &[RoleChange]) -> Result<Vec<Uuid>> {
    let named = Vec::from_iter(changes.iter().map(|it| &it.member));
    // With no admin left, nobody could give a global admin the grant to appoint one.
    let is_rescue = matches!(changes, [only] if only.role == Some(Role::OrgAdmin))
        && !roster::has_admin(tx, org)?;
    let found = if is_rescue || named.is_empty() {
        accounts::ids_in(tx, org, &named)?
    } else {
        actor.find_ids(tx, org, &named)?
    };
    Ok(found.into_iter().map(|likeliest_first| likeliest_first[0]).collect())
}

/// Runs `edit` on a member, as an admin of `org`. It is given the time, and when `subject.until` ends.
async fn edit_member(
    caller: &Caller,
    org: Uuid,
    subject: Subject,
    edit: impl FnOnce(&mut Account, Timestamp, Option<Timestamp>) -> Result<(), MeanderError>
    + Send
    + 'static,
) -> Result<Affected> {
    let touches = Touches::Organization(org, Permission::ManageRoles);
    let edited = caller.write(touches, move |tx, actor| {
        let account = actor.find_member(tx, org, &subject)?;
        let by = actor.attribution_in(org, subject.reason.as_deref())?;
        let until = end_of(tx, org, subject.until.as_ref())?;
        save::change(tx, account, &by, |account| edit(account, tx.now, until))
    });
    Ok(Affected::of(&edited.await?, org))
}

/// Pauses a membership, until a date if one is given. The member cannot end it.
pub async fn pause(caller: &Caller, org: Uuid, subject: Subject) -> Result<Affected> {
    let reason = subject.reason.clone();
    let paused = edit_member(caller, org, subject, move |account, now, until| {
        account.pause(org, PauseAuthor::Admin, reason.as_deref(), until, now)
    });
    paused.await
}

/// Ends a pause.
pub async fn resume(caller: &Caller, org: Uuid, it: Subject) -> Result<Affected> {
    it.check_has_no_end()?;
    edit_member(caller, org, it, move |account, now, _| {
        account.resume(org, PauseAuthor::Admin, now)
    })
    .await
}

/// Sets when a peer mentor's certificate expires, which pauses them. No date means that it never does.
pub async fn set_certificate(caller: &Caller, org: Uuid, subject: Subject) -> Result<Affected> {
    let edited = edit_member(caller, org, subject, move |account, now, expiry| {
        account.membership_in_mut(org)?.record.certificate_expires_at = expiry;
        account.apply_due_changes(now)
    });
    edited.await
}

/// Replaces the metadata of a membership, or of its role.
pub async fn set_metadata(caller: &Caller, org: Uuid, it: MetadataEdit) -> Result<Affected> {
    let subject = Subject { version: it.version, ..Subject::new(it.member) };
    let edited = edit_member(caller, org, subject, move |account, now, _| {
        let membership = account.membership_in_mut(org)?;
        let metadata = Metadata::parse(it.metadata)?;
        if it.is_of_role {
            let role = membership.held_role.as_mut().ok_or(Rule::StatusTransitionMustBeValid)?;
            role.metadata = metadata;
            role.updated_at = now;
        } else {
            membership.record.metadata = metadata;
        }
        Ok(())
    });
    edited.await
}

/// The instant at which `last` ends. A date lasts to the end of that day in the organisation's time zone.
pub fn end_of(tx: &Tx, org: Uuid, last: Option<&DayOrMoment>) -> Result<Option<Timestamp>> {
    let Some(last) = last else { return Ok(None) };
    Ok(Some(Calendar::of(&organizations::load(tx, org)?.settings)?.end(last)?))
}
