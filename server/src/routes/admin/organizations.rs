//! Organisations, their regions and their local associations.

use axum::Json;
use meander_domain::{OrgUnit, Organization};
use utoipa_axum::routes;
use uuid::Uuid;

use super::{In, Routes};
use crate::actions::Caller;
use crate::actions::membership::structure;
use crate::api::{List, NewUnit, OrganizationEdit, Rename, Versioned};
use crate::http::{Path, Payload, Reply};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_organizations, create_organization))
        .routes(routes!(show_organization, edit_organization))
        .routes(routes!(list_units, create_unit))
        .routes(routes!(rename_unit))
}

/// Every organisation.
#[utoipa::path(get, path = "/v1/organizations", responses((status = OK, body = List<Versioned<Organization>>)))]
async fn list_organizations(caller: Caller) -> Reply<List<Versioned<Organization>>> {
    Ok(Json(structure::list_organizations(&caller).await?))
}

/// Creates an organisation.
#[utoipa::path(post, path = "/v1/organizations", request_body = OrganizationEdit, responses((status = OK, body = Versioned<Organization>)))]
async fn create_organization(
    caller: Caller,
    Payload(edit): Payload<OrganizationEdit>,
) -> Reply<Versioned<Organization>> {
    Ok(Json(structure::create_organization(&caller, edit).await?))
}

/// One organisation.
#[utoipa::path(get, path = "/v1/organizations/{org}", params(In), responses((status = OK, body = Versioned<Organization>)))]
async fn show_organization(
    caller: Caller,
    Path(In { org }): Path<In>,
) -> Reply<Versioned<Organization>> {
    Ok(Json(structure::show_organization(&caller, org).await?))
}

/// Changes an organisation.
#[utoipa::path(patch, path = "/v1/organizations/{org}", params(In), request_body = OrganizationEdit, responses((status = OK, body = Versioned<Organization>)))]
async fn edit_organization(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(edit): Payload<OrganizationEdit>,
) -> Reply<Versioned<Organization>> {
    Ok(Json(structure::edit_organization(&caller, org, edit).await?))
}

/// An organisation's regions and associations.
#[utoipa::path(get, path = "/v1/organizations/{org}/units", params(In), responses((status = OK, body = List<Versioned<OrgUnit>>)))]
async fn list_units(caller: Caller, Path(In { org }): Path<In>) -> Reply<List<Versioned<OrgUnit>>> {
    Ok(Json(structure::list_units(&caller, org).await?))
}

/// Adds a region or an association.
#[utoipa::path(post, path = "/v1/organizations/{org}/units", params(In), request_body = NewUnit, responses((status = OK, body = Versioned<OrgUnit>)))]
async fn create_unit(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(new): Payload<NewUnit>,
) -> Reply<Versioned<OrgUnit>> {
    Ok(Json(structure::create_unit(&caller, org, new).await?))
}

/// Renames a region or an association.
#[utoipa::path(patch, path = "/v1/organizations/{org}/units/{unit}", params(In, ("unit" = Uuid, Path)), request_body = Rename, responses((status = OK, body = Versioned<OrgUnit>)))]
async fn rename_unit(
    caller: Caller,
    Path((org, id)): Path<(Uuid, Uuid)>,
    Payload(request): Payload<Rename>,
) -> Reply<Versioned<OrgUnit>> {
    Ok(Json(structure::rename_unit(&caller, org, id, request).await?))
}
