//! A person's own account: who they are, their password and their address.

use meander_domain::Identity;
use meander_domain::wire::{
    AccountExport, Devices, Done, EmailChange, Erased, InvitationPreview, Joined, LinkUse,
    Ownership, PasswordChange, PasswordReset, ResetRequest,
};
use utoipa_axum::routes;
use uuid::Uuid;

use crate::actions::Caller;
use crate::actions::joining::accepting;
use crate::actions::people::{addresses, erasing, own_account, own_passwords};
use crate::app::App;
use crate::http::{ClientAddress, Json, Path, ProvenKey, Reply, Routes, done};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(me))
        .routes(routes!(join))
        .routes(routes!(preview_invitation))
        .routes(routes!(leave))
        .routes(routes!(export_account))
        .routes(routes!(export_proven))
        .routes(routes!(erase))
        .routes(routes!(change_password))
        .routes(routes!(request_reset))
        .routes(routes!(reset_password))
        .routes(routes!(change_email))
        .routes(routes!(verify_email))
        .routes(routes!(object_to_email))
        .routes(routes!(devices_for_reset))
}

/// Who the caller is, in the organisation that their token names.
#[utoipa::path(get, path = "/v1/me", responses((status = OK, body = Identity)))]
async fn me(caller: Caller) -> Reply<Identity> {
    Ok(Json(own_account::me(&caller).await?))
}

/// Accepts an invitation to a further organisation.
#[utoipa::path(post, path = "/v1/me/memberships", responses((status = OK, body = Joined)))]
async fn join(caller: Caller, request: Json<LinkUse>) -> Reply<Joined> {
    Ok(Json(own_account::join(&caller, request.0).await?))
}

/// Who invites the reader of a link, and to what.
#[utoipa::path(post, path = "/v1/invitation-previews", responses((status = OK, body = InvitationPreview)))]
async fn preview_invitation(app: App, request: Json<LinkUse>) -> Reply<InvitationPreview> {
    Ok(Json(accepting::preview(&app, request.0).await?))
}

/// Ends the caller's membership of an organisation. Leaving the last one closes the account.
#[utoipa::path(delete, path = "/v1/me/memberships/{org}", responses((status = OK, body = Done)))]
async fn leave(caller: Caller, org: Path<Uuid>) -> Reply<Done> {
    own_account::leave(&caller, org.0).await?;
    done(&caller.app)
}

/// All that the server holds on the caller.
#[utoipa::path(get, path = "/v1/me/export", responses((status = OK, body = AccountExport)))]
async fn export_account(caller: Caller) -> Reply<AccountExport> {
    Ok(Json(own_account::export(&caller).await?))
}

/// The same for the account that a credential proves, which may be closed.
#[utoipa::path(post, path = "/v1/exports", responses((status = OK, body = AccountExport)))]
async fn export_proven(
    app: App,
    address: ClientAddress,
    key: ProvenKey,
    request: Json<Ownership>,
) -> Reply<AccountExport> {
    Ok(Json(own_account::export_proven(&app, address.0, key.0, request.0).await?))
}

/// Erases the account that a credential proves, for good.
#[utoipa::path(post, path = "/v1/erasures", responses((status = OK, body = Erased)))]
async fn erase(
    app: App,
    address: ClientAddress,
    key: ProvenKey,
    request: Json<Ownership>,
) -> Reply<Erased> {
    Ok(Json(erasing::erase_own(&app, address.0, key.0, request.0).await?))
}

/// Changes the caller's password, and ends their other sessions.
#[utoipa::path(put, path = "/v1/me/password", responses((status = OK, body = Done)))]
async fn change_password(
    caller: Caller,
    address: ClientAddress,
    Json(change): Json<PasswordChange>,
) -> Reply<Done> {
    own_passwords::change(&caller, address.0, change).await?;
    done(&caller.app)
}

/// Mails a reset link, or an invitee their invitation. The answer is the same for any address.
#[utoipa::path(post, path = "/v1/password-resets", responses((status = OK, body = Done)))]
async fn request_reset(
    app: App,
    address: ClientAddress,
    request: Json<ResetRequest>,
) -> Reply<Done> {
    own_passwords::request_reset(&app, address.0, request.0).await?;
    done(&app)
}

/// Sets a password by a reset link, and ends every session.
#[utoipa::path(post, path = "/v1/password-resets/complete", responses((status = OK, body = Done)))]
async fn reset_password(
    app: App,
    address: ClientAddress,
    Json(reset): Json<PasswordReset>,
) -> Reply<Done> {
    own_passwords::reset(&app, address.0, reset).await?;
    done(&app)
}

/// Mails a link to a new address. The account moves when the link is used.
#[utoipa::path(put, path = "/v1/me/email", responses((status = OK, body = Done)))]
async fn change_email(
    caller: Caller,
    address: ClientAddress,
    change: Json<EmailChange>,
) -> Reply<Done> {
    addresses::change_own(&caller, address.0, change.0).await?;
    done(&caller.app)
}

/// Verifies an address by its link. Only now is a taken address refused, to its own reader.
#[utoipa::path(post, path = "/v1/email-verifications", responses((status = OK, body = Done)))]
async fn verify_email(app: App, request: Json<LinkUse>) -> Reply<Done> {
    addresses::verify(&app, request.0).await?;
    done(&app)
}

/// Objects to a change of address, by the link that the old one was sent. The account is held.
#[utoipa::path(post, path = "/v1/email-objections", responses((status = OK, body = Done)))]
async fn object_to_email(app: App, request: Json<LinkUse>) -> Reply<Done> {
    addresses::object(&app, request.0).await?;
    done(&app)
}

/// The devices of the account that a reset link is for.
#[utoipa::path(post, path = "/v1/password-resets/devices", responses((status = OK, body = Devices)))]
async fn devices_for_reset(app: App, request: Json<LinkUse>) -> Reply<Devices> {
    Ok(Json(own_passwords::list_devices(&app, request.0).await?))
}
