//! Inviting members, and changing their place in an organisation.

use axum::Json;
use utoipa_axum::routes;

use super::{In, Routes};
use crate::actions::Caller;
use crate::actions::joining::invitations;
use crate::actions::membership::members;
use crate::api::{Affected, Invitation, List, MetadataEdit, RoleChanges, Subject};
use crate::http::{Path, Payload, Reply};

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
    Payload(request): Payload<Invitation>,
) -> Reply<Affected> {
    Ok(Json(invitations::invite(&caller, org, request).await?))
}

/// Changes roles, scopes and associations, for one person or many.
#[utoipa::path(put, path = "/v1/organizations/{org}/roles", params(In), request_body = RoleChanges, responses((status = OK, body = List<Affected>)))]
async fn change_roles(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(request): Payload<RoleChanges>,
) -> Reply<List<Affected>> {
    Ok(Json(members::change_roles(&caller, org, request).await?))
}

/// Pauses a membership, until a date if one is given.
#[utoipa::path(post, path = "/v1/organizations/{org}/pause", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn pause(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(request): Payload<Subject>,
) -> Reply<Affected> {
    Ok(Json(members::pause(&caller, org, request).await?))
}

/// Ends a pause.
#[utoipa::path(post, path = "/v1/organizations/{org}/resume", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn resume(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(request): Payload<Subject>,
) -> Reply<Affected> {
    Ok(Json(members::resume(&caller, org, request).await?))
}

/// Sets when a peer mentor's certificate expires, which pauses them. No date means that it never does.
#[utoipa::path(put, path = "/v1/organizations/{org}/certificate", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn set_certificate(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(request): Payload<Subject>,
) -> Reply<Affected> {
    Ok(Json(members::set_certificate(&caller, org, request).await?))
}

/// Replaces the metadata of a membership, or of its role.
#[utoipa::path(put, path = "/v1/organizations/{org}/metadata", params(In), request_body = MetadataEdit, responses((status = OK, body = Affected)))]
async fn set_metadata(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(request): Payload<MetadataEdit>,
) -> Reply<Affected> {
    Ok(Json(members::set_metadata(&caller, org, request).await?))
}
