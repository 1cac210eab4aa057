//! What anyone may read.

use axum::http::header;
use axum::response::IntoResponse;
use meander_domain::wire::Done;
use serde_json::{Value, json};
use utoipa_axum::routes;

use crate::actions::operations::services;
use crate::app::App;
use crate::http::{Json, Reply, Routes, done};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(health))
        .routes(routes!(readiness))
        .routes(routes!(metadata))
        .routes(routes!(jwks))
        .routes(routes!(apple_association))
        .routes(routes!(android_association))
}

/// Whether the process is up.
#[utoipa::path(get, path = "/healthz", responses((status = OK, body = Done)))]
async fn health(app: App) -> Reply<Done> {
    done(&app)
}

/// Whether the database answers, and it and the data folder can be written.
#[utoipa::path(get, path = "/readyz", responses((status = OK, body = Done)))]
async fn readiness(app: App) -> Reply<Done> {
    services::check_ready(&app).await?;
    done(&app)
}

/// OAuth server metadata (RFC 8414).
#[utoipa::path(get, path = "/.well-known/oauth-authorization-server", responses((status = OK, body = Object)))]
async fn metadata(app: App) -> Json<Value> {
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
async fn jwks(app: App) -> impl IntoResponse {
    let published = app.keys.all().into_iter().map(|key| {
        let mut jwk = key.public.to_jwk();
        jwk["kid"] = json!(key.id);
        jwk["alg"] = json!("ES256");
        jwk["use"] = json!("sig");
        jwk
    });
    ([(header::CACHE_CONTROL, "max-age=300")], Json(json!({ "keys": Vec::from_iter(published) })))
}

/// Tells iOS which apps may use this domain's passkeys and open its links.
#[utoipa::path(get, path = "/.well-known/apple-app-site-association", responses((status = OK, body = Object)))]
async fn apple_association(app: App) -> Json<Value> {
    let apps = &app.config.apps.ios;
    let prefix = app.config.path_prefix();
    let paths =
        ["/link/*", "/v1/visits/vipps/callback"].map(|it| json!({ "/": format!("{prefix}{it}") }));
    Json(json!({
        "webcredentials": { "apps": apps },
        "applinks": { "details": [{ "appIDs": apps, "components": paths }] },
    }))
}

/// Tells Android the same.
#[utoipa::path(get, path = "/.well-known/assetlinks.json", responses((status = OK, body = Vec<Object>)))]
async fn android_association(app: App) -> Json<Value> {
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
