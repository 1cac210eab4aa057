//! The ciphertexts of assignments, a part at a time. The assignments themselves travel by sync.

use axum::Json;
use meander_domain::wire::{Done, Part};
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use crate::actions::{Caller, dispatch};
use crate::http::{Path, Payload, Reply, done};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(upload_part, download_part))
}

/// Stores a part of a ciphertext, ahead of the command that sends its assignment.
#[utoipa::path(put, path = "/v1/assignments/{id}/parts/{number}", params(("id" = Uuid, Path), ("number" = u32, Path)), request_body = Part, responses((status = OK, body = Done)))]
async fn upload_part(
    caller: Caller,
    Path((id, number)): Path<(Uuid, u32)>,
    Payload(request): Payload<Part>,
) -> Reply<Done> {
    dispatch::upload_part(&caller, id, number, request).await?;
    done(&caller.app)
}

/// A part of a ciphertext, for its sender, or its recipient once any required NDA is signed.
#[utoipa::path(get, path = "/v1/assignments/{id}/parts/{number}", params(("id" = Uuid, Path), ("number" = u32, Path)), responses((status = OK, body = Part)))]
async fn download_part(caller: Caller, Path((id, number)): Path<(Uuid, u32)>) -> Reply<Part> {
    Ok(Json(dispatch::download_part(&caller, id, number).await?))
}
