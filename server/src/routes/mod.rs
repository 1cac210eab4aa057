//! Every route. The OpenAPI document is made from this same list, so the two cannot differ.

mod account;
mod admin;
mod assignments;
mod avatars;
mod devices;
mod discovery;
mod document;
mod identities;
mod links;
mod locked;
mod passkeys;
mod second_factor;
mod services;
mod sessions;
mod sync;
mod verify;

use axum::Router;
use axum::extract::Request;
use axum::response::{IntoResponse, Response};
use meander_domain::MeanderError;
use utoipa::openapi::OpenApi;

use crate::app::App;
use crate::error::Error;
use crate::http::{self, Json, Routes};

fn all() -> Routes {
    Routes::with_openapi(<document::Document as utoipa::OpenApi>::openapi())
        .routes(utoipa_axum::routes!(show_openapi))
        .merge(discovery::routes())
        .merge(links::routes())
        .merge(sessions::routes())
        .merge(account::routes())
        .merge(devices::routes())
        .merge(identities::routes())
        .merge(passkeys::routes())
        .merge(second_factor::routes())
        .merge(sync::routes())
        .merge(assignments::routes())
        .merge(avatars::routes())
        .merge(locked::routes())
        .merge(verify::routes())
        .merge(admin::routes())
        .merge(services::routes())
}

/// The OpenAPI document of every route.
pub fn openapi() -> OpenApi {
    document::complete(all().into_openapi())
}

/// This document.
#[utoipa::path(get, path = "/openapi.json", responses((status = OK, body = Object)))]
async fn show_openapi(app: App) -> Json<OpenApi> {
    let mut document = openapi();
    document.servers = Some(vec![utoipa::openapi::Server::new(app.config.issuer())]);
    Json(document)
}

async fn not_found(app: App, request: Request) -> Response {
    if crate::pages::is_wanted(request.headers()) {
        return crate::portal::not_found(&app, &request);
    }
    Error::from(MeanderError::NotFound).into_response()
}

pub fn router(app: App) -> Router {
    Router::from(all())
        .merge(crate::portal::router())
        .fallback(not_found)
        .layer(axum::middleware::from_fn_with_state(app.clone(), http::observe))
        .with_state(app)
}
