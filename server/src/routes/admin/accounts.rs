//! Holds, addresses and erasure.

use axum::Json;
use utoipa_axum::routes;

use super::{In, Routes};
use crate::actions::Caller;
use crate::actions::membership::holds;
use crate::actions::people::{addresses, erasing};
use crate::api::{AddressChange, Affected, Subject};
use crate::http::{Path, Payload, Reply};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(suspend))
        .routes(routes!(reinstate))
        .routes(routes!(make_primary))
        .routes(routes!(change_address))
        .routes(routes!(erase_record))
}

/// Puts a membership on hold. A global admin holds the whole account.
#[utoipa::path(post, path = "/v1/organizations/{org}/suspend", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn suspend(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(subject): Payload<Subject>,
) -> Reply<Affected> {
    Ok(Json(holds::suspend(&caller, org, subject).await?))
}

/// Ends a hold, or invites a former member back as the same person.
/// What a global admin has suspended or deactivated, only one can open again.
#[utoipa::path(post, path = "/v1/organizations/{org}/reinstate", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn reinstate(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(subject): Payload<Subject>,
) -> Reply<Affected> {
    Ok(Json(holds::reinstate(&caller, org, subject).await?))
}

/// Makes this a member's primary organisation. Global admins only.
#[utoipa::path(post, path = "/v1/organizations/{org}/primary", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn make_primary(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(subject): Payload<Subject>,
) -> Reply<Affected> {
    Ok(Json(holds::make_primary(&caller, org, subject).await?))
}

/// Starts a change of address for a member who has lost their mailbox.
#[utoipa::path(post, path = "/v1/organizations/{org}/address", params(In), request_body = AddressChange, responses((status = OK, body = Affected)))]
async fn change_address(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(change): Payload<AddressChange>,
) -> Reply<Affected> {
    Ok(Json(addresses::change_for_member(&caller, org, change).await?))
}

/// With `confirm`, erases what the organisation keeps of a former member.
#[utoipa::path(post, path = "/v1/organizations/{org}/erase", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn erase_record(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(subject): Payload<Subject>,
) -> Reply<Affected> {
    Ok(Json(erasing::erase_former_member(&caller, org, subject).await?))
}
