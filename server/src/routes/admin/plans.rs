//! Confirming a plan and following it, and the plan that sends invitations.

use utoipa_axum::routes;
use uuid::Uuid;

use crate::actions::Caller;
use crate::actions::membership::bulk;
use crate::actions::plans::confirming;
use crate::api::{PlanOutcome, SendInvitations};
use crate::http::{Json, Path, Reply, Routes};
use crate::memory::Reservation;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(show_plan, confirm_plan)).routes(routes!(send_invitations))
}

/// What has come of the caller's own plan so far.
#[utoipa::path(get, path = "/v1/organizations/{org}/plans/{plan}", responses((status = OK, body = PlanOutcome)))]
async fn show_plan(caller: Caller, Path((org, plan)): Path<(Uuid, Uuid)>) -> Reply<PlanOutcome> {
    Ok(Json(confirming::outcome(&caller, org, plan).await?))
}

/// Confirms the caller's own plan, and waits for up to 15 seconds. Confirming again changes nothing.
#[utoipa::path(post, path = "/v1/organizations/{org}/plans/{plan}", responses((status = OK, body = PlanOutcome)))]
async fn confirm_plan(caller: Caller, Path((org, plan)): Path<(Uuid, Uuid)>) -> Reply<PlanOutcome> {
    Ok(Json(confirming::carry_out(&caller, org, plan).await?))
}

/// Sends the invitations that are waiting or have lapsed, as a plan.
#[utoipa::path(post, path = "/v1/organizations/{org}/send-invitations", responses((status = OK, body = PlanOutcome)))]
async fn send_invitations(
    caller: Caller,
    org: Path<Uuid>,
    memory: Reservation,
    request: Json<SendInvitations>,
) -> Reply<PlanOutcome> {
    Ok(Json(bulk::send_invitations(&caller, org.0, request.0, &memory).await?))
}
