//! Holds, deactivation, addresses and erasure.

use utoipa_axum::routes;
use uuid::Uuid;

use crate::actions::Caller;
use crate::actions::membership::{deactivation, holds};
use crate::actions::people::{addresses, erasing};
use crate::api::{AddressChange, Affected, Deactivation, Subject};
use crate::http::{Json, Path, Reply, Routes};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(suspend))
        .routes(routes!(deactivate))
        .routes(routes!(reinstate))
        .routes(routes!(make_primary))
        .routes(routes!(change_address))
        .routes(routes!(erase_record))
}

/// Puts a membership on hold. A global admin holds the whole account.
#[utoipa::path(post, path = "/v1/organizations/{org}/suspend", responses((status = OK, body = Affected)))]
async fn suspend(caller: Caller, org: Path<Uuid>, subject: Json<Subject>) -> Reply<Affected> {
    Ok(Json(holds::suspend(&caller, org.0, subject.0).await?))
}

/// Ends a hold, or invites a former member back as the same person.
/// What a global admin has suspended or deactivated, only one can open again.
#[utoipa::path(post, path = "/v1/organizations/{org}/reinstate", responses((status = OK, body = Affected)))]
async fn reinstate(caller: Caller, org: Path<Uuid>, subject: Json<Subject>) -> Reply<Affected> {
    Ok(Json(holds::reinstate(&caller, org.0, subject.0).await?))
}

/// Makes this a member's primary organisation. Global admins only.
#[utoipa::path(post, path = "/v1/organizations/{org}/primary", responses((status = OK, body = Affected)))]
async fn make_primary(caller: Caller, org: Path<Uuid>, subject: Json<Subject>) -> Reply<Affected> {
    Ok(Json(holds::make_primary(&caller, org.0, subject.0).await?))
}

/// Starts a change of address for a member who has lost their mailbox.
#[utoipa::path(post, path = "/v1/organizations/{org}/address", responses((status = OK, body = Affected)))]
async fn change_address(
    caller: Caller,
    org: Path<Uuid>,
    change: Json<AddressChange>,
) -> Reply<Affected> {
    Ok(Json(addresses::change_for_member(&caller, org.0, change.0).await?))
}

/// With `confirm`, erases what the organisation keeps of a former member.
#[utoipa::path(post, path = "/v1/organizations/{org}/erase", responses((status = OK, body = Affected)))]
async fn erase_record(caller: Caller, org: Path<Uuid>, subject: Json<Subject>) -> Reply<Affected> {
    Ok(Json(erasing::erase_former_member(&caller, org.0, subject.0).await?))
}

/// Sums up what ending a membership touches, and with `confirm` ends it.
/// On the platform it is the whole account.
#[utoipa::path(post, path = "/v1/organizations/{org}/deactivate", responses((status = OK, body = Deactivation)))]
async fn deactivate(
    caller: Caller,
    org: Path<Uuid>,
    subject: Json<Subject>,
) -> Reply<Deactivation> {
    Ok(Json(deactivation::deactivate(&caller, org.0, subject.0).await?))
}
