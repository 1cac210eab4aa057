//! Visits to BankID and Vipps, and attaching an outside identity to an account.

use axum::Json;
use axum::extract::State;
use axum::http::HeaderMap;
use axum::response::Redirect;
use axum::response::{IntoResponse, Response};
use meander_domain::wire::{
    BeginVisit, Credential, Done, LinkedIdentities, Methods, Visit, VisitResult,
};
use meander_domain::{Result, SignInMethod};
use utoipa_axum::routes;

use super::Routes;
use crate::actions::Caller;
use crate::actions::authentication::oidc_flows;
use crate::actions::people::own_credentials;
use crate::app::App;
use crate::http::{ClientAddress, Path, Payload, ProvenKey, Query, Rejection, Reply, done};
use crate::pages;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_methods))
        .routes(routes!(begin_sign_in))
        .routes(routes!(begin_link))
        .routes(routes!(callback))
        .routes(routes!(list_identities, link_identity))
        .routes(routes!(unlink_identity))
        .routes(routes!(withdraw_national_id))
}

/// The ways to sign in that this server is set up for.
#[utoipa::path(get, path = "/v1/sign-in-methods", responses((status = OK, body = Methods)))]
async fn list_methods(State(app): State<App>) -> Json<Methods> {
    Json(oidc_flows::offered_methods(&app))
}

/// Begins a visit that ends in a sign-in, with the key of this request's proof.
#[utoipa::path(post, path = "/v1/visits", request_body = BeginVisit, responses((status = OK, body = Visit)))]
async fn begin_sign_in(
    State(app): State<App>,
    ClientAddress(address): ClientAddress,
    ProvenKey(key): ProvenKey,
    Payload(request): Payload<BeginVisit>,
) -> Reply<Visit> {
    Ok(Json(oidc_flows::begin_sign_in(&app, address, key, request).await?))
}

/// Begins a visit that attaches the identity to the caller's account.
#[utoipa::path(post, path = "/v1/me/visits", request_body = BeginVisit, responses((status = OK, body = Visit)))]
async fn begin_link(
    caller: Caller,
    ClientAddress(address): ClientAddress,
    Payload(request): Payload<BeginVisit>,
) -> Reply<Visit> {
    Ok(Json(oidc_flows::begin_link(&caller, address, request).await?))
}

/// Where a provider sends the browser. It is sent on to the app, and nothing is used up.
#[utoipa::path(get, path = "/v1/visits/{provider}/callback", params(("provider" = String, Path)), responses((status = SEE_OTHER), (status = OK, content_type = "text/html")))]
async fn callback(
    State(app): State<App>,
    Path(provider): Path<SignInMethod>,
    Query(result): Query<VisitResult>,
    headers: HeaderMap,
) -> Result<Response, Rejection> {
    let onward = oidc_flows::return_url(&app, provider, &result).await?;
    // Chrome on Android lets only a tap open an app.
    if pages::is_wanted(&headers) && !onward.scheme().starts_with("http") {
        return Ok(pages::back_to_app(pages::language_of(&headers), &onward).into_response());
    }
    Ok(Redirect::to(onward.as_str()).into_response())
}

/// Attaches the identity from a visit, or from a Supabase token, to the caller's account.
#[utoipa::path(post, path = "/v1/me/identities", request_body = Credential, responses((status = OK, body = Done)))]
async fn link_identity(caller: Caller, Payload(credential): Payload<Credential>) -> Reply<Done> {
    oidc_flows::link_identity(&caller, credential).await?;
    done(&caller.app)
}

/// The caller's outside identities.
#[utoipa::path(get, path = "/v1/me/identities", responses((status = OK, body = LinkedIdentities)))]
async fn list_identities(caller: Caller) -> Reply<LinkedIdentities> {
    Ok(Json(own_credentials::list_identities(&caller).await?))
}

/// Unlinks an identity, unless it is the last way to sign in.
#[utoipa::path(delete, path = "/v1/me/identities/{method}", params(("method" = SignInMethod, Path)), responses((status = OK, body = LinkedIdentities)))]
async fn unlink_identity(
    caller: Caller,
    Path(method): Path<SignInMethod>,
) -> Reply<LinkedIdentities> {
    Ok(Json(own_credentials::unlink(&caller, method).await?))
}

/// Deletes the caller's national number.
#[utoipa::path(delete, path = "/v1/me/national-id", responses((status = OK, body = LinkedIdentities)))]
async fn withdraw_national_id(caller: Caller) -> Reply<LinkedIdentities> {
    Ok(Json(own_credentials::withdraw_national_id(&caller).await?))
}
