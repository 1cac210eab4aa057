//! The ciphertexts of assignments, a part at a time. The assignments themselves travel by sync.

use meander_domain::wire::{Done, Part, SentAssignments};
use utoipa_axum::routes;
use uuid::Uuid;

use crate::actions::Caller;
use crate::actions::assignments::{dispatch, recalling};
use crate::http::{Json, Path, Reply, Routes, done};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(upload_part, download_part)).routes(routes!(list_sent_to))
}

/// Stores a part of a ciphertext, ahead of the command that sends its assignment.
#[utoipa::path(put, path = "/v1/assignments/{id}/parts/{number}", responses((status = OK, body = Done)))]
async fn upload_part(
    caller: Caller,
    Path((id, number)): Path<(Uuid, u32)>,
    request: Json<Part>,
) -> Reply<Done> {
    dispatch::upload_part(&caller, id, number, request.0).await?;
    done(&caller.app)
}

/// A part of a ciphertext, for a reader. Its recipient must have signed any required agreement.
#[utoipa::path(get, path = "/v1/assignments/{id}/parts/{number}", responses((status = OK, body = Part)))]
async fn download_part(caller: Caller, Path((id, number)): Path<(Uuid, u32)>) -> Reply<Part> {
    Ok(Json(dispatch::download_part(&caller, id, number).await?))
}

/// The assignments to a member that have not ended, for a coordinator who leads them.
#[utoipa::path(get, path = "/v1/organizations/{org}/members/{member}/assignments",
    responses((status = OK, body = SentAssignments)))]
async fn list_sent_to(
    caller: Caller,
    Path((org, member)): Path<(Uuid, Uuid)>,
) -> Reply<SentAssignments> {
    Ok(Json(recalling::list_sent_to(&caller, org, member).await?))
}
