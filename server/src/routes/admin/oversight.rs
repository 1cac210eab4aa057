//! Seeing into an organisation, and granting support the same.
//!
//! The lists are read in a write, since a global admin's look is logged.

use axum::Json;
use meander_domain::{MeanderError, Permission, Rule, Surface};
use utoipa_axum::routes;

use super::{In, Routes, affected, because};
use crate::api::{AdminMember, Affected, After, AuditEntry, List, PAGE, Subject};
use crate::auth::Caller;
use crate::db::params;
use crate::http::{Path, Payload, Query, Reply};
use crate::store::roster::{self, Listed};
use crate::store::{accounts, audit, grants};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_members))
        .routes(routes!(read_audit_log))
        .routes(routes!(grant_support))
}

/// Every membership, whatever its status.
#[utoipa::path(get, path = "/v1/organizations/{org}/members", params(In, After), responses((status = OK, body = List<AdminMember>)))]
async fn list_members(
    caller: Caller,
    Path(In { org }): Path<In>,
    Query(After { after }): Query<After>,
) -> Reply<List<AdminMember>> {
    let listed = caller.write(move |tx, actor| {
        actor.require_admin(tx, org, Permission::ViewMembers)?;
        let page = "WHERE m.organization_id = $1 AND m.id > $2 ORDER BY m.id LIMIT $3";
        roster::select(tx, page, params![org, after, PAGE])
    });
    let members = listed.await?.into_iter().map(|Listed { member, place }| AdminMember {
        membership_id: place.membership_id,
        member,
        scope: place.scope,
        has_key: !place.keys.is_empty(),
    });
    Ok(Json(List::page(members.collect(), |it: &AdminMember| it.membership_id)))
}

/// The audit log, oldest first.
#[utoipa::path(get, path = "/v1/organizations/{org}/audit", params(In, After), responses((status = OK, body = List<AuditEntry>)))]
async fn read_audit_log(
    caller: Caller,
    Path(In { org }): Path<In>,
    Query(After { after }): Query<After>,
) -> Reply<List<AuditEntry>> {
    let entries = caller.write(move |tx, actor| {
        actor.require_admin(tx, org, Permission::ViewAuditLog)?;
        let after = if after.is_empty() { Ok(0) } else { after.parse() };
        audit::page(
            tx,
            org,
            after.map_err(|_| MeanderError::invalid("after must be a page's next"))?,
        )
    });
    Ok(Json(List::page(entries.await?, |it| it.id)))
}

/// Lets a global admin see this organisation until a time. With no time, it revokes the grant.
#[utoipa::path(put, path = "/v1/organizations/{org}/support-grant", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn grant_support(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(subject): Payload<Subject>,
) -> Reply<Affected> {
    let granted = caller.write(move |tx, actor| {
        // Only the organisation itself can open its doors.
        Rule::GlobalAdminNoOrgData.require(!actor.is_global_admin())?;
        actor.require_admin(tx, org, Permission::ManageRoles)?;
        let support = accounts::find(tx, &subject.email)?;
        Rule::UserIdExists.require(support.is_global_admin(Surface::Admin))?;
        if subject.until.is_some_and(|until| until <= tx.now) {
            return Err(MeanderError::invalid("a grant must end in the future"));
        }
        let cause = because(&actor, org, subject.reason.as_deref())?;
        grants::set(tx, org, support.user.id, subject.until.unwrap_or(tx.now), &cause)
            .map(|()| support)
    });
    Ok(Json(affected(&granted.await?, org)))
}
