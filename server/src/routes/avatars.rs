//! Members' pictures.

use axum::extract::Request;
use meander_domain::Limit;
use meander_domain::wire::{Avatar, AvatarSet, IDEMPOTENCY_KEY};
use utoipa_axum::routes;
use uuid::Uuid;

use crate::actions::Caller;
use crate::actions::people::avatars;
use crate::error::Error;
use crate::http::{Json, Path, Reply, Routes, upload};
use crate::memory::Reservation;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(set_avatar)).routes(routes!(get_avatar))
}

/// Sets the caller's picture, from a JPEG, PNG or WebP. A key that has been used changes nothing.
#[utoipa::path(put, path = "/v1/me/avatar", params(("Idempotency-Key" = Option<Uuid>, Header)),
    request_body(content = Vec<u8>, content_type = "application/octet-stream"),
    responses((status = OK, body = AvatarSet)))]
async fn set_avatar(caller: Caller, memory: Reservation, request: Request) -> Reply<AvatarSet> {
    let id = match request.headers().get(IDEMPOTENCY_KEY) {
        Some(key) => Uuid::try_parse_ascii(key.as_bytes())
            .map_err(|_| Error::invalid("the Idempotency-Key is not a UUID"))?,
        None => Uuid::now_v7(),
    };
    let earlier = request.headers().get(AvatarSet::APPLIED_AT);
    let earlier = earlier.map(|it| it.to_str().unwrap_or_default().parse()).transpose()?;
    let picture = upload(&caller.app, request.into_body(), Limit::AvatarBytes).await?;
    let applied_at = avatars::set(&caller, id, earlier, picture, &memory).await?;
    Ok(Json(AvatarSet { server_time: caller.app.now(), applied_at }))
}

/// The picture of a member whom the caller may see.
#[utoipa::path(get, path = "/v1/avatars/{member}", responses((status = OK, body = Avatar)))]
async fn get_avatar(caller: Caller, member: Path<Uuid>) -> Reply<Avatar> {
    Ok(Json(avatars::get(&caller, member.0).await?))
}
