//! Commands up, and pages down.

use axum::Json;
use meander_domain::wire::{SyncReply, SyncRequest, Watch, Watched};
use tower_http::CompressionLevel;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::SizeAbove;
use utoipa_axum::routes;

use super::Routes;
use crate::actions::Caller;
use crate::actions::syncing::sync;
use crate::http::{Payload, Reply};

pub fn routes() -> Routes {
    // Only pages are compressed: they are large, and hold no token whose length could be probed.
    let compressed = CompressionLayer::new()
        .quality(CompressionLevel::Fastest)
        .compress_when(SizeAbove::new(4096));
    Routes::new().routes(routes!(sync)).layer(compressed).routes(routes!(watch))
}

/// Applies commands, each once, and returns the next page of changes.
#[utoipa::path(post, path = "/v1/sync", request_body = SyncRequest, responses((status = OK, body = SyncReply)))]
async fn sync(caller: Caller, Payload(request): Payload<SyncRequest>) -> Reply<SyncReply> {
    Ok(Json(sync::sync(&caller, request).await?))
}

/// Waits, for up to 20 seconds, until a sync would bring something.
#[utoipa::path(post, path = "/v1/sync/watch", request_body = Watch, responses((status = OK, body = Watched)))]
async fn watch(caller: Caller, Payload(request): Payload<Watch>) -> Reply<Watched> {
    Ok(Json(sync::watch(&caller, request).await?))
}
