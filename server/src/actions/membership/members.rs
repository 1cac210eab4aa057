//! Changing a member's place in an organisation.

use meander_domain::{
    Account, Hierarchy, Jurisdiction, Limit, MeanderError, Metadata, PauseAuthor, Permission,
    Placement, Role, Rule, Scope, Timestamp,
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
use crate::store::{Tx, accounts, organizations, roster, units};

/// PostgreSQL has room for only some thousands of locks, so a change to more people locks everything.
const MOST_LOCKED_PEOPLE: usize = 200;

/// Changes roles, scopes and associations, for one person or many.
pub async fn change_roles(
    caller: &Caller,
    org: Uuid,
    request: RoleChanges,
) -> Result<List<Affected>> {
    Limit::BulkChange.check(request.changes.len())?;
    let is_bulk = request.changes.len() > MOST_LOCKED_PEOPLE;
    let touches = if is_bulk { Touches::Everything } else { Touches::Organization };
    let changed = caller.write(touches(org, Permission::ManageRoles), move |tx, actor| {
        let by = actor.attribution_in(org, request.reason.as_deref())?;
        let units = units::hierarchy(tx, org)?;
        let jurisdiction = actor.jurisdiction(tx, org)?;
        let ids = people_in(tx, &actor, org, &request.changes)?;
        let mut accounts = accounts::load_all(tx, &ids)?;
        let (mut changes, mut affected) = (Changes::default(), Vec::new());
        for (change, id) in request.changes.into_iter().zip(ids) {
            let stored = accounts.remove(&id).ok_or(Rule::UserIdExists)?;
            let (_, placement) = place(&stored, org, change, &jurisdiction, &units)?;
            let account =
                changes.edit(tx, stored, &by, |it| it.place(org, placement, by.actor, tx.now))?;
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

/// What a change of one member's place would come to.
pub struct PlaceChange {
    pub before: Placement,
    pub after: Placement,
    /// Whether it gives a higher role, or anyone new to lead.
    pub is_wider: bool,
}

/// Judges a change as [`change_roles`] would, and makes none.
pub async fn try_role_change(
    caller: &Caller,
    org: Uuid,
    change: RoleChange,
) -> Result<PlaceChange> {
    let tried =
        caller.read(Touches::Organization(org, Permission::ManageRoles), move |tx, actor| {
            let (jurisdiction, units) = (actor.jurisdiction(tx, org)?, units::hierarchy(tx, org)?);
            let account = accounts::load(tx, actor.find_ids(tx, org, &[&change.member])?[0][0])?;
            let (before, after) = place(&account, org, change, &jurisdiction, &units)?;
            Ok(PlaceChange { is_wider: after.is_wider_than(Some(&before), &units), before, after })
        });
    tried.await
}

/// The member's place before and after `change`.
fn place(
    account: &Account,
    org: Uuid,
    change: RoleChange,
    jurisdiction: &Jurisdiction,
    units: &Hierarchy,
) -> Result<(Placement, Placement)> {
    let membership = account
        .membership_in(org)
        .filter(|it| jurisdiction.sees(&it.units()))
        .ok_or(Rule::UserIdExists)?;
    VersionFields::of_person(account, org).check(change.version.as_ref())?;
    let held = membership.placement().ok_or(Rule::StatusTransitionMustBeValid)?;
    let scope = Scope::parse(change.scope, change.whole_organization)?;
    let placement =
        jurisdiction.place(change.role, &scope, change.associations.as_deref(), &held, units)?;
    Ok((held, placement))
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

/// Gives an admin's pause another last day, or none.
pub async fn move_end_of_pause(caller: &Caller, org: Uuid, subject: Subject) -> Result<Affected> {
    edit_member(caller, org, subject, move |account, now, until| {
        account.move_end_of_pause(org, until, now)
    })
    .await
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
        account.set_certificate(org, expiry, now)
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
