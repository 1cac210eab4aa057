//! Commands up, and pages down.

use meander_domain::wire::{SyncReply, SyncRequest, Watch, Watched};
use tower_http::CompressionLevel;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::SizeAbove;
use utoipa_axum::routes;

use crate::actions::Caller;
use crate::actions::syncing::sync;
use crate::http::{Json, Reply, Routes};

pub fn routes() -> Routes {
    // Only pages are compressed: they are large, and hold no token whose length could be probed.
    let compressed = CompressionLayer::new()
        .quality(CompressionLevel::Fastest)
        .compress_when(SizeAbove::new(4096));
    Routes::new().routes(routes!(sync)).layer(compressed).routes(routes!(watch))
}

/// Applies commands, each once, and returns the next page of changes.
#[utoipa::path(post, path = "/v1/sync", responses((status = OK, body = SyncReply)))]
async fn sync(caller: Caller, request: Json<SyncRequest>) -> Reply<SyncReply> {
    Ok(Json(sync::sync(&caller, request.0).await?))
}

/// Waits, for as long as the device asks, until a sync would bring something.
#[utoipa::path(post, path = "/v1/sync/watch", responses((status = OK, body = Watched)))]
async fn watch(caller: Caller, request: Json<Watch>) -> Reply<Watched> {
    Ok(Json(sync::watch(&caller, request.0).await?))
}
