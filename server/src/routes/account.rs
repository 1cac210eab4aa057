//! A person's own account: who they are, their password and their address.

use axum::Json;
use axum::extract::State;
use meander_domain::Identity;
use meander_domain::wire::{
    Done, EmailChange, LinkUse, PasswordChange, PasswordReset, ResetRequest,
};
use utoipa_axum::routes;

use super::Routes;
use crate::actions::{Caller, own_account};
use crate::app::App;
use crate::http::{ClientAddress, Payload, Reply, done};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(me))
        .routes(routes!(join))
        .routes(routes!(change_password))
        .routes(routes!(request_reset))
        .routes(routes!(reset_password))
        .routes(routes!(change_email))
        .routes(routes!(verify_email))
}

/// Who the caller is, in the organisation that their token names.
#[utoipa::path(get, path = "/v1/me", responses((status = OK, body = Identity)))]
async fn me(caller: Caller) -> Reply<Identity> {
    Ok(Json(own_account::me(&caller).await?))
}

/// Accepts an invitation to a further organisation.
#[utoipa::path(post, path = "/v1/me/memberships", request_body = LinkUse, responses((status = OK, body = Done)))]
async fn join(caller: Caller, Payload(request): Payload<LinkUse>) -> Reply<Done> {
    own_account::join(&caller, request).await?;
    done(&caller.app)
}

/// Changes the caller's password, and ends their other sessions.
#[utoipa::path(put, path = "/v1/me/password", request_body = PasswordChange, responses((status = OK, body = Done)))]
async fn change_password(
    caller: Caller,
    ClientAddress(address): ClientAddress,
    Payload(change): Payload<PasswordChange>,
) -> Reply<Done> {
    own_account::change_password(&caller, address, change).await?;
    done(&caller.app)
}

/// Mails a reset link if the address has an account. The answer is the same if it has none.
#[utoipa::path(post, path = "/v1/password-resets", request_body = ResetRequest, responses((status = OK, body = Done)))]
async fn request_reset(
    State(app): State<App>,
    ClientAddress(address): ClientAddress,
    Payload(request): Payload<ResetRequest>,
) -> Reply<Done> {
    own_account::request_reset(&app, address, request).await?;
    done(&app)
}

/// Sets a password by a reset link, and ends every session.
#[utoipa::path(post, path = "/v1/password-resets/complete", request_body = PasswordReset, responses((status = OK, body = Done)))]
async fn reset_password(
    State(app): State<App>,
    Payload(reset): Payload<PasswordReset>,
) -> Reply<Done> {
    own_account::reset_password(&app, reset).await?;
    done(&app)
}

/// Mails a link to a new address. The account moves when the link is used.
#[utoipa::path(put, path = "/v1/me/email", request_body = EmailChange, responses((status = OK, body = Done)))]
async fn change_email(
    caller: Caller,
    ClientAddress(address): ClientAddress,
    Payload(change): Payload<EmailChange>,
) -> Reply<Done> {
    own_account::change_email(&caller, address, change).await?;
    done(&caller.app)
}

/// Verifies an address by its link. Only now is a taken address refused, to its own reader.
#[utoipa::path(post, path = "/v1/email-verifications", request_body = LinkUse, responses((status = OK, body = Done)))]
async fn verify_email(State(app): State<App>, Payload(request): Payload<LinkUse>) -> Reply<Done> {
    own_account::verify_email(&app, request).await?;
    done(&app)
}
