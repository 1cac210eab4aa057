//! The ciphertexts of assignments, a part at a time. The assignments themselves travel by sync.

use axum::Json;
use meander_domain::wire::{Done, MOST_PARTS, PART_BYTES, Part};
use meander_domain::{Limit, MeanderError, Permission, Surface};
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use crate::auth::Caller;
use crate::http::{Path, Payload, Reply, done};
use crate::store::assignments;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(upload_part, download_part))
}

/// Stores a part of a ciphertext, ahead of the command that sends its assignment.
#[utoipa::path(put, path = "/v1/assignments/{id}/parts/{number}", params(("id" = Uuid, Path), ("number" = u32, Path)), request_body = Part, responses((status = OK, body = Done)))]
async fn upload_part(
    caller: Caller,
    Path((id, number)): Path<(Uuid, u32)>,
    Payload(Part { bytes }): Payload<Part>,
) -> Reply<Done> {
    if bytes.len() > PART_BYTES || number as usize >= MOST_PARTS {
        return Err(Limit::Assignment.into());
    }
    let stored = caller.write(move |tx, actor| {
        let mut standings =
            actor.account.seats.iter().filter_map(|seat| seat.standing(actor.session.surface));
        if !standings.any(|standing| standing.allows(Permission::DispatchAssignment)) {
            return Err(MeanderError::Forbidden);
        }
        assignments::put_part(tx, actor.id(), id, number, &bytes)
    });
    stored.await?;
    done(&caller.app)
}

/// A part of a ciphertext, for its sender, or its recipient once any required NDA is signed.
#[utoipa::path(get, path = "/v1/assignments/{id}/parts/{number}", params(("id" = Uuid, Path), ("number" = u32, Path)), responses((status = OK, body = Part)))]
async fn download_part(caller: Caller, Path((id, number)): Path<(Uuid, u32)>) -> Reply<Part> {
    let bytes = caller.read(move |tx, actor| {
        let entry = assignments::find(tx, id)?
            .filter(|_| actor.session.surface == Surface::Mobile)
            .ok_or(MeanderError::NotFound)?;
        match actor.account.check_reader(&entry.header(), tx.now) {
            Err(MeanderError::Forbidden) => Err(MeanderError::NotFound),
            verdict => verdict.and_then(|()| {
                assignments::part(tx, &entry, number)?.ok_or(MeanderError::NotFound)
            }),
        }
    });
    Ok(Json(Part { bytes: bytes.await? }))
}
