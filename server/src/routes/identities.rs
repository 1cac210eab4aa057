//! OIDC flows with BankID and Vipps, and attaching an outside identity to an account.

use axum::http::HeaderMap;
use axum::response::Redirect;
use axum::response::{IntoResponse, Response};
use meander_domain::SignInMethod;
use meander_domain::wire::{
    BeginOidcFlow, Credential, Done, LinkedIdentities, Methods, OidcCallback, OidcFlow,
};
use utoipa_axum::routes;

use crate::actions::Caller;
use crate::actions::authentication::oidc_flows;
use crate::actions::people::own_credentials;
use crate::app::App;
use crate::error::Result;
use crate::http::{ClientAddress, Json, Path, ProvenKey, Query, Reply, Routes, done};
use crate::pages;

/// Named apart, so that the OpenAPI macro leaves the provider's own parameters out.
type Returned = Query<OidcCallback>;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_methods))
        .routes(routes!(begin_sign_in))
        .routes(routes!(begin_link))
        .routes(routes!(callback))
        .routes(routes!(browser_callback))
        .routes(routes!(list_identities, link_identity))
        .routes(routes!(unlink_identity))
        .routes(routes!(withdraw_national_id))
}

/// The ways to sign in that this server is set up for.
#[utoipa::path(get, path = "/v1/sign-in-methods", responses((status = OK, body = Methods)))]
async fn list_methods(app: App) -> Json<Methods> {
    Json(oidc_flows::offered_methods(&app))
}

/// Begins a flow that ends in a sign-in, with the key of this request's proof.
#[utoipa::path(post, path = "/v1/visits", responses((status = OK, body = OidcFlow)))]
async fn begin_sign_in(
    app: App,
    address: ClientAddress,
    key: ProvenKey,
    request: Json<BeginOidcFlow>,
) -> Reply<OidcFlow> {
    Ok(Json(oidc_flows::begin(&app, address.0, key.0, request.0).await?))
}

/// Begins a flow that attaches the identity to the caller's account.
#[utoipa::path(post, path = "/v1/me/visits", responses((status = OK, body = OidcFlow)))]
async fn begin_link(
    caller: Caller,
    address: ClientAddress,
    request: Json<BeginOidcFlow>,
) -> Reply<OidcFlow> {
    Ok(Json(oidc_flows::begin_link(&caller, address.0, request.0).await?))
}

/// Where a provider sends the browser. It is sent on to the app, and nothing is used up.
#[utoipa::path(get, path = "/v1/visits/{provider}/callback", responses((status = SEE_OTHER),
    (status = OK, content_type = "text/html")))]
async fn callback(
    app: App,
    Path((provider,)): Path<(SignInMethod,)>,
    result: Returned,
    headers: HeaderMap,
) -> Result<Response> {
    let onward = oidc_flows::return_url(&app, provider, &result.0).await?;
    // Chrome on Android lets only a tap open an app.
    if pages::is_wanted(&headers) && !onward.scheme().starts_with("http") {
        return Ok(pages::back_to_app(&pages::Frame::of(&app, &headers), &onward).into_response());
    }
    Ok(Redirect::to(onward.as_str()).into_response())
}

/// The same for the portal's flows with Vipps. No app claims this path.
#[utoipa::path(get, path = "/v1/visits/{provider}/browser-callback", responses((status = SEE_OTHER)))]
async fn browser_callback(
    app: App,
    provider: Path<(SignInMethod,)>,
    result: Returned,
    headers: HeaderMap,
) -> Result<Response> {
    callback(app, provider, result, headers).await
}

/// Attaches the identity from a flow, or from a Supabase token, to the caller's account.
#[utoipa::path(post, path = "/v1/me/identities", responses((status = OK, body = Done)))]
async fn link_identity(caller: Caller, credential: Json<Credential>) -> Reply<Done> {
    oidc_flows::link_identity(&caller, credential.0).await?;
    done(&caller.app)
}

/// The caller's outside identities.
#[utoipa::path(get, path = "/v1/me/identities", responses((status = OK, body = LinkedIdentities)))]
async fn list_identities(caller: Caller) -> Reply<LinkedIdentities> {
    Ok(Json(own_credentials::list_identities(&caller).await?))
}

/// Unlinks an identity, unless it is the last way to sign in.
#[utoipa::path(delete, path = "/v1/me/identities/{method}", responses((status = OK, body = LinkedIdentities)))]
async fn unlink_identity(caller: Caller, method: Path<(SignInMethod,)>) -> Reply<LinkedIdentities> {
    Ok(Json(own_credentials::unlink(&caller, method.0.0).await?))
}

/// Deletes the caller's national number.
#[utoipa::path(delete, path = "/v1/me/national-id", responses((status = OK, body = LinkedIdentities)))]
async fn withdraw_national_id(caller: Caller) -> Reply<LinkedIdentities> {
    Ok(Json(own_credentials::withdraw_national_id(&caller).await?))
}
