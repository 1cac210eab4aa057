//! What anyone may read.

use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use meander_domain::wire::Done;
use serde_json::{Value, json};
use utoipa_axum::routes;

use super::Routes;
use crate::actions::operations::services;
use crate::app::App;
use crate::http::{Reply, done};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(health))
        .routes(routes!(readiness))
        .routes(routes!(metadata))
        .routes(routes!(jwks))
        .routes(routes!(openapi))
        .routes(routes!(apple_association))
        .routes(routes!(android_association))
}

/// Whether the process is up.
#[utoipa::path(get, path = "/healthz", responses((status = OK, body = Done)))]
async fn health(State(app): State<App>) -> Reply<Done> {
    done(&app)
}

/// Whether the database answers, and it and the data folder can be written.
#[utoipa::path(get, path = "/readyz", responses((status = OK, body = Done)))]
async fn readiness(State(app): State<App>) -> Reply<Done> {
    services::check_ready(&app).await?;
    done(&app)
}

/// OAuth server metadata (RFC 8414).
#[utoipa::path(get, path = "/.well-known/oauth-authorization-server", responses((status = OK, body = Object)))]
async fn metadata(State(app): State<App>) -> Json<Value> {
    let issuer = app.config.issuer();
    Json(json!({
        "issuer": issuer,
        "token_endpoint": format!("{issuer}/v1/token"),
        "revocation_endpoint": format!("{issuer}/v1/revoke"),
        "introspection_endpoint": format!("{issuer}/v1/services/introspect"),
        "jwks_uri": format!("{issuer}/.well-known/jwks.json"),
        "response_types_supported": [],
        "grant_types_supported": ["refresh_token"],
        "token_endpoint_auth_methods_supported": ["none"],
        "revocation_endpoint_auth_methods_supported": ["none"],
        "dpop_signing_alg_values_supported": ["ES256"],
    }))
}

/// The keys that sign access tokens.
#[utoipa::path(get, path = "/.well-known/jwks.json", responses((status = OK, body = Object)))]
async fn jwks(State(app): State<App>) -> impl IntoResponse {
    let published = app.keys.all().into_iter().map(|key| {
        let mut jwk = key.public.to_jwk();
        jwk["kid"] = json!(key.id);
        jwk["alg"] = json!("ES256");
        jwk["use"] = json!("sig");
        jwk
    });
    (
        [(header::CACHE_CONTROL, "max-age=300")],
        Json(json!({ "keys": published.collect::<Vec<_>>() })),
    )
}

/// This document.
#[utoipa::path(get, path = "/openapi.json", responses((status = OK, body = Object)))]
async fn openapi(State(app): State<App>) -> impl IntoResponse {
    let mut document = super::openapi();
    document.servers = Some(vec![utoipa::openapi::Server::new(app.config.issuer())]);
    Json(document)
}

/// Tells iOS which apps may use this domain's passkeys and open its links.
#[utoipa::path(get, path = "/.well-known/apple-app-site-association", responses((status = OK, body = Object)))]
async fn apple_association(State(app): State<App>) -> Json<Value> {
    let apps = &app.config.apps.ios;
    let prefix = app.config.path_prefix();
    Json(json!({
        "webcredentials": { "apps": apps },
        "applinks": { "details": [{ "appIDs": apps, "components": [{ "/": format!("{prefix}/link/*") }, { "/": format!("{prefix}/v1/visits/vipps/callback") }] }] },
    }))
}

/// Tells Android the same.
#[utoipa::path(get, path = "/.well-known/assetlinks.json", responses((status = OK, body = Vec<Object>)))]
async fn android_association(State(app): State<App>) -> Json<Value> {
    let statements = app.config.apps.android.iter().map(|app| {
        json!({
            "relation": ["delegate_permission/common.get_login_creds", "delegate_permission/common.handle_all_urls"],
            "target": {
                "namespace": "android_app",
                "package_name": app.package,
                "sha256_cert_fingerprints": [app.fingerprint.to_uppercase()],
            },
        })
    });
    Json(statements.collect())
}
