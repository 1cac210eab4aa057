//! Inviting members, and changing their place in an organisation.

use utoipa_axum::routes;
use uuid::Uuid;

use crate::actions::Caller;
use crate::actions::joining::invitations;
use crate::actions::membership::members;
use crate::api::{Affected, Invitation, List, MetadataEdit, RoleChanges, Subject};
use crate::http::{Json, Path, Reply, Routes};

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
#[utoipa::path(post, path = "/v1/organizations/{org}/invitations", responses((status = OK, body = Affected)))]
async fn invite(caller: Caller, org: Path<Uuid>, request: Json<Invitation>) -> Reply<Affected> {
    Ok(Json(invitations::invite(&caller, org.0, request.0).await?))
}

/// Changes roles, scopes and associations, for one person or many.
#[utoipa::path(put, path = "/v1/organizations/{org}/roles", responses((status = OK, body = List<Affected>)))]
async fn change_roles(
    caller: Caller,
    org: Path<Uuid>,
    request: Json<RoleChanges>,
) -> Reply<List<Affected>> {
    Ok(Json(members::change_roles(&caller, org.0, request.0).await?))
}

/// Pauses a membership, until a date if one is given.
#[utoipa::path(post, path = "/v1/organizations/{org}/pause", responses((status = OK, body = Affected)))]
async fn pause(caller: Caller, org: Path<Uuid>, request: Json<Subject>) -> Reply<Affected> {
    Ok(Json(members::pause(&caller, org.0, request.0).await?))
}

/// Ends a pause.
#[utoipa::path(post, path = "/v1/organizations/{org}/resume", responses((status = OK, body = Affected)))]
async fn resume(caller: Caller, org: Path<Uuid>, request: Json<Subject>) -> Reply<Affected> {
    Ok(Json(members::resume(&caller, org.0, request.0).await?))
}

/// Sets when a peer mentor's certificate expires, which pauses them. No date means that it never does.
#[utoipa::path(put, path = "/v1/organizations/{org}/certificate", responses((status = OK, body = Affected)))]
async fn set_certificate(
    caller: Caller,
    org: Path<Uuid>,
    request: Json<Subject>,
) -> Reply<Affected> {
    Ok(Json(members::set_certificate(&caller, org.0, request.0).await?))
}

/// Replaces the metadata of a membership, or of its role.
#[utoipa::path(put, path = "/v1/organizations/{org}/metadata", responses((status = OK, body = Affected)))]
async fn set_metadata(
    caller: Caller,
    org: Path<Uuid>,
    request: Json<MetadataEdit>,
) -> Reply<Affected> {
    Ok(Json(members::set_metadata(&caller, org.0, request.0).await?))
}
