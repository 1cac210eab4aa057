//! What a locked device may ask for.

use axum::Json;
use axum::extract::State;
use meander_domain::wire::{
    LockedAccessOffer, LockedFetch, LockedPart, LockedReply, LockedTicket, Part,
};
use utoipa_axum::routes;

use super::Routes;
use crate::actions::Caller;
use crate::actions::syncing::locked;
use crate::app::App;
use crate::http::{Payload, ProvenKey, Reply};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(grant_locked_access))
        .routes(routes!(sync_locked))
        .routes(routes!(download_locked_part))
}

/// Lets the caller's device sync while it is locked.
#[utoipa::path(put, path = "/v1/me/locked-access", request_body = LockedAccessOffer, responses((status = OK, body = LockedTicket)))]
async fn grant_locked_access(
    caller: Caller,
    Payload(offer): Payload<LockedAccessOffer>,
) -> Reply<LockedTicket> {
    Ok(Json(locked::grant(&caller, offer).await?))
}

/// Applies sealed commands in order, and returns the next page, sealed so that only the unlocked device can read it.
#[utoipa::path(post, path = "/v1/locked/sync", request_body = LockedFetch, responses((status = OK, body = LockedReply)))]
async fn sync_locked(
    State(app): State<App>,
    ProvenKey(key): ProvenKey,
    Payload(request): Payload<LockedFetch>,
) -> Reply<LockedReply> {
    Ok(Json(locked::sync(&app, key, request).await?))
}

/// A part of an assignment's ciphertext.
#[utoipa::path(post, path = "/v1/locked/parts", request_body = LockedPart, responses((status = OK, body = Part)))]
async fn download_locked_part(
    State(app): State<App>,
    ProvenKey(key): ProvenKey,
    Payload(request): Payload<LockedPart>,
) -> Reply<Part> {
    Ok(Json(locked::download_part(&app, key, request).await?))
}
