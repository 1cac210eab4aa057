//! Inviting members, and changing their place in an organisation.

use axum::Json;
use meander_domain::{
    Account, Command, Hierarchy, Locale, MeanderError, Metadata, PLATFORM, Permission, Placement,
    Result, Role, Rule, Standing, Surface,
};
use utoipa_axum::routes;
use uuid::Uuid;

use super::{In, Routes, affected, because};
use crate::api::{Affected, Invitation, List, MetadataEdit, RoleChanges, Subject};
use crate::auth::{Actor, Caller};
use crate::db::Tx;
use crate::http::{Path, Payload, Reply};
use crate::notify;
use crate::store::invitations::{self, Invitee};
use crate::store::{accounts, organizations};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(invite))
        .routes(routes!(change_roles))
        .routes(routes!(pause))
        .routes(routes!(resume))
        .routes(routes!(set_certificate))
        .routes(routes!(set_metadata))
}

/// Invites someone, or invites them again. A coordinator may, where the organisation allows it.
#[utoipa::path(post, path = "/v1/organizations/{org}/invitations", params(In), request_body = Invitation, responses((status = OK, body = Affected)))]
async fn invite(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(it): Payload<Invitation>,
) -> Reply<Affected> {
    let invited = caller.write(move |tx, actor| {
        let standing = actor.require(tx, org, Permission::InviteMember)?;
        Rule::RoleHierarchyEnforcementOnInvite.require(it.role.level() <= standing.role.level())?;
        let mut invitee = Invitee::parse(
            &it.email,
            &it.first_name,
            &it.last_name,
            it.phone.as_deref().unwrap_or_default(),
        )?;
        invitee.locale =
            it.locale.as_deref().and_then(|tag| Locale::parse(tag).ok()).unwrap_or_default();

        let is_to_platform = org == PLATFORM && it.role == Role::GlobalAdmin;
        let organization = (!is_to_platform).then(|| organizations::load(tx, org)).transpose()?;
        let units = organizations::hierarchy(tx, org)?;
        check_reach(tx, &actor, standing, org, &it, &units)?;
        let placed = |organization| {
            Ok::<_, MeanderError>((
                organization,
                Placement::new(it.role, &it.scope, &it.associations, &units)?,
            ))
        };
        let to = organization.as_ref().map(placed).transpose()?;
        let (account, link) = invitations::invite(tx, invitee, to, &because(&actor, org, None)?)?;
        notify::invited(tx, &account.user, organization.as_ref(), &link, false)?;
        Ok(affected(&account, org))
    });
    Ok(Json(invited.await?))
}

/// A coordinator invites only into their own scope, and undoes nothing that an admin did.
fn check_reach(
    tx: &Tx,
    actor: &Actor,
    standing: Standing,
    org: Uuid,
    it: &Invitation,
    units: &Hierarchy,
) -> Result<()> {
    let Some(own) = actor.account.seat(org).filter(|_| standing.role == Role::Coordinator) else {
        return Ok(());
    };
    let leads = |ids: &[Uuid]| {
        own.scope().is_empty()
            || (!ids.is_empty() && ids.iter().all(|id| units.covers(own.scope(), &[*id])))
    };
    let earlier = accounts::find(tx, &it.email).ok().and_then(|account| account.seat(org).cloned());
    let is_theirs = earlier.is_none_or(|seat| {
        seat.membership.invited_by == Some(actor.id())
            && seat.role().is_some_and(|it| it != Role::OrgAdmin)
    });
    let is_within = leads(&it.associations) && (it.role != Role::Coordinator || leads(&it.scope));
    if is_theirs && is_within { Ok(()) } else { Err(MeanderError::Forbidden) }
}

/// Changes roles, scopes and associations, for one person or many. A lower role ends their sessions.
#[utoipa::path(put, path = "/v1/organizations/{org}/roles", params(In), request_body = RoleChanges, responses((status = OK, body = List<Affected>)))]
async fn change_roles(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(request): Payload<RoleChanges>,
) -> Reply<List<Affected>> {
    let changed = caller.write(move |tx, actor| {
        actor.require_admin(tx, org, Permission::ManageRoles).map_err(|error| match error {
            MeanderError::Forbidden => Rule::RoleAssignmentPermission.into(),
            other => other,
        })?;
        let (units, cause) =
            (organizations::hierarchy(tx, org)?, because(&actor, org, request.reason.as_deref())?);
        let mut changed = Vec::new();
        for change in request.changes {
            let account =
                accounts::change(tx, accounts::find(tx, &change.email)?, &cause, |account| {
                    let seat = account.seat_mut(org)?;
                    let role =
                        change.role.or(seat.role()).ok_or(Rule::StatusTransitionMustBeValid)?;
                    let scope = change.scope.as_deref().unwrap_or(seat.scope());
                    let associations =
                        change.associations.as_ref().unwrap_or(&seat.membership.associations);
                    let placement = Placement::new(role, scope, associations, &units)?;
                    account.place(org, placement, cause.actor, tx.now)
                })?;
            changed.push(affected(&account, org));
        }
        Ok(changed)
    });
    Ok(Json(List::whole(changed.await?)))
}

/// Runs `edit` on the member with `email`, as an admin of `org`.
async fn edit_member(
    caller: Caller,
    org: Uuid,
    Subject { email, reason, .. }: Subject,
    edit: impl FnOnce(&Tx, &mut Account) -> Result<()> + Send + 'static,
) -> Reply<Affected> {
    let edited = caller.write(move |tx, actor| {
        actor.require_admin(tx, org, Permission::ManageRoles)?;
        accounts::change(
            tx,
            accounts::find(tx, &email)?,
            &because(&actor, org, reason.as_deref())?,
            |account| edit(tx, account),
        )
    });
    Ok(Json(affected(&edited.await?, org)))
}

/// Does for a member what they could do in the app.
async fn command(caller: Caller, org: Uuid, subject: Subject, command: Command) -> Reply<Affected> {
    edit_member(caller, org, subject, move |tx, account| {
        account.seat_mut(org)?;
        account.apply(Surface::Mobile, &command, tx.now).map(|edited| *account = edited)
    })
    .await
}

/// Pauses a membership, until a date if one is given.
#[utoipa::path(post, path = "/v1/organizations/{org}/pause", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn pause(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(it): Payload<Subject>,
) -> Reply<Affected> {
    let pause = Command::Pause { organization_id: org, reason: it.reason.clone(), until: it.until };
    command(caller, org, it, pause).await
}

/// Ends a pause.
#[utoipa::path(post, path = "/v1/organizations/{org}/resume", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn resume(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(it): Payload<Subject>,
) -> Reply<Affected> {
    command(caller, org, it, Command::Resume { organization_id: org }).await
}

/// Sets when a peer mentor's certificate expires, which pauses them. No date means that it never does.
#[utoipa::path(put, path = "/v1/organizations/{org}/certificate", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn set_certificate(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(it): Payload<Subject>,
) -> Reply<Affected> {
    let expiry = it.until;
    edit_member(caller, org, it, move |tx, account| {
        account.seat_mut(org)?.membership.certificate_expires_at = expiry;
        account.settle(tx.now)
    })
    .await
}

/// Replaces a membership's metadata.
#[utoipa::path(put, path = "/v1/organizations/{org}/metadata", params(In), request_body = MetadataEdit, responses((status = OK, body = Affected)))]
async fn set_metadata(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(it): Payload<MetadataEdit>,
) -> Reply<Affected> {
    edit_member(
        caller,
        org,
        Subject { email: it.email, ..Subject::default() },
        move |_, account| {
            account.seat_mut(org)?.membership.metadata = Metadata::parse(it.metadata)?;
            Ok(())
        },
    )
    .await
}
