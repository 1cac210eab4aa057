//! What a locked device may ask for.

use meander_domain::wire::{
    LockedAccessOffer, LockedFetch, LockedPart, LockedReply, LockedTicket, Part,
};
use utoipa_axum::routes;

use crate::actions::Caller;
use crate::actions::syncing::locked;
use crate::app::App;
use crate::http::{Json, ProvenKey, Reply, Routes};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(grant_locked_access))
        .routes(routes!(sync_locked))
        .routes(routes!(download_locked_part))
}

/// Lets the caller's device sync while it is locked.
#[utoipa::path(put, path = "/v1/me/locked-access", responses((status = OK, body = LockedTicket)))]
async fn grant_locked_access(
    caller: Caller,
    offer: Json<LockedAccessOffer>,
) -> Reply<LockedTicket> {
    Ok(Json(locked::grant(&caller, offer.0).await?))
}

/// Applies sealed commands in order, and returns the next page, sealed so that only the unlocked device can read it.
#[utoipa::path(post, path = "/v1/locked/sync", responses((status = OK, body = LockedReply)))]
async fn sync_locked(app: App, key: ProvenKey, request: Json<LockedFetch>) -> Reply<LockedReply> {
    Ok(Json(locked::sync(&app, key.0, request.0).await?))
}

/// A part of an assignment's ciphertext.
#[utoipa::path(post, path = "/v1/locked/parts", responses((status = OK, body = Part)))]
async fn download_locked_part(app: App, key: ProvenKey, request: Json<LockedPart>) -> Reply<Part> {
    Ok(Json(locked::download_part(&app, key.0, request.0).await?))
}
