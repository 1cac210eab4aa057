//! Organisations, their regions and their local associations.

use meander_domain::{OrgUnit, Organization};
use utoipa_axum::routes;
use uuid::Uuid;

use crate::actions::Caller;
use crate::actions::membership::{reorganizing, structure, unit_list};
use crate::api::{List, NewUnit, OrganizationEdit, Rename, Reorganization, UnitImpact, Versioned};
use crate::http::{Json, Path, Reply, Routes};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_organizations, create_organization))
        .routes(routes!(show_organization, edit_organization))
        .routes(routes!(list_units, create_unit))
        .routes(routes!(rename_unit))
        .routes(routes!(reorganize))
}

/// Every organisation.
#[utoipa::path(get, path = "/v1/organizations", responses((status = OK, body = List<Versioned<Organization>>)))]
async fn list_organizations(caller: Caller) -> Reply<List<Versioned<Organization>>> {
    Ok(Json(structure::list_organizations(&caller).await?))
}

/// Creates an organisation.
#[utoipa::path(post, path = "/v1/organizations", responses((status = OK, body = Versioned<Organization>)))]
async fn create_organization(
    caller: Caller,
    edit: Json<OrganizationEdit>,
) -> Reply<Versioned<Organization>> {
    Ok(Json(structure::create_organization(&caller, edit.0).await?))
}

/// One organisation.
#[utoipa::path(get, path = "/v1/organizations/{org}", responses((status = OK, body = Versioned<Organization>)))]
async fn show_organization(caller: Caller, org: Path<Uuid>) -> Reply<Versioned<Organization>> {
    Ok(Json(structure::show_organization(&caller, org.0).await?))
}

/// Changes an organisation.
#[utoipa::path(patch, path = "/v1/organizations/{org}", responses((status = OK, body = Versioned<Organization>)))]
async fn edit_organization(
    caller: Caller,
    org: Path<Uuid>,
    edit: Json<OrganizationEdit>,
) -> Reply<Versioned<Organization>> {
    Ok(Json(structure::edit_organization(&caller, org.0, edit.0).await?))
}

/// An organisation's regions and associations.
#[utoipa::path(get, path = "/v1/organizations/{org}/units", responses((status = OK, body = List<Versioned<OrgUnit>>)))]
async fn list_units(caller: Caller, org: Path<Uuid>) -> Reply<List<Versioned<OrgUnit>>> {
    Ok(Json(unit_list::list(&caller, org.0).await?))
}

/// Adds a region or an association.
#[utoipa::path(post, path = "/v1/organizations/{org}/units", responses((status = OK, body = Versioned<OrgUnit>)))]
async fn create_unit(
    caller: Caller,
    org: Path<Uuid>,
    new: Json<NewUnit>,
) -> Reply<Versioned<OrgUnit>> {
    Ok(Json(unit_list::create(&caller, org.0, new.0).await?))
}

/// Renames a region or an association.
#[utoipa::path(patch, path = "/v1/organizations/{org}/units/{unit}",
    responses((status = OK, body = Versioned<OrgUnit>)))]
async fn rename_unit(
    caller: Caller,
    Path((org, id)): Path<(Uuid, Uuid)>,
    request: Json<Rename>,
) -> Reply<Versioned<OrgUnit>> {
    Ok(Json(unit_list::rename(&caller, org, id, request.0).await?))
}

/// Moves, merges or closes a unit, and says whom that touches.
#[utoipa::path(post, path = "/v1/organizations/{org}/units/{unit}/changes",
    responses((status = OK, body = UnitImpact)))]
async fn reorganize(
    caller: Caller,
    Path((org, id)): Path<(Uuid, Uuid)>,
    request: Json<Reorganization>,
) -> Reply<UnitImpact> {
    Ok(Json(reorganizing::reorganize(&caller, org, id, request.0).await?))
}
