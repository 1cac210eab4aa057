//! Members' pictures.

use axum::Json;
use axum::extract::Request;
use meander_domain::wire::{Avatar, AvatarSet, IDEMPOTENCY_KEY};
use meander_domain::{Limit, MeanderError};
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use crate::actions::Caller;
use crate::actions::people::avatars;
use crate::http::{Path, Reply, upload};
use crate::memory::Room;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(set_avatar)).routes(routes!(get_avatar))
}

/// Sets the caller's picture, from a JPEG, PNG or WebP. A key that has been used changes nothing.
#[utoipa::path(put, path = "/v1/me/avatar", params(("Idempotency-Key" = Option<Uuid>, Header)), request_body(content = Vec<u8>, content_type = "application/octet-stream"), responses((status = OK, body = AvatarSet)))]
async fn set_avatar(caller: Caller, room: Room, request: Request) -> Reply<AvatarSet> {
    let id = match request.headers().get(IDEMPOTENCY_KEY) {
        Some(key) => Uuid::try_parse_ascii(key.as_bytes())
            .map_err(|_| MeanderError::invalid("the Idempotency-Key is not a UUID"))?,
        None => Uuid::now_v7(),
    };
    let earlier = request.headers().get(AvatarSet::APPLIED_AT);
    let earlier = earlier.map(|it| it.to_str().unwrap_or_default().parse()).transpose()?;
    let picture = upload(&caller.app, request.into_body(), Limit::AvatarBytes).await?;
    let applied_at = avatars::set(&caller, id, earlier, picture, &room).await?;
    Ok(Json(AvatarSet { server_time: caller.app.now(), applied_at }))
}

/// The picture of a member whom the caller may see.
#[utoipa::path(get, path = "/v1/avatars/{member}", params(("member" = Uuid, Path)), responses((status = OK, body = Avatar)))]
async fn get_avatar(caller: Caller, Path(member): Path<Uuid>) -> Reply<Avatar> {
    Ok(Json(avatars::get(&caller, member).await?))
}
