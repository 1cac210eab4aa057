//! A person's own account: who they are, their password and their address.

use std::net::IpAddr;

use axum::Json;
use axum::extract::State;
use meander_domain::wire::{
    Done, EmailChange, LinkUse, PasswordChange, PasswordReset, ResetRequest,
};
use meander_domain::{
    Email, EndReason, Identity, MeanderError, PLATFORM, Password, Result, Rule, Secret,
};
use serde_json::Value;
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use crate::app::App;
use crate::auth::throttle::{self, Checked};
use crate::auth::{Caller, passwords};
use crate::db::Tx;
use crate::http::{ClientAddress, Payload, Reply, done};
use crate::notify;
use crate::store::accounts::{self, Cause};
use crate::store::links::{self, Purpose};
use crate::store::{audit, invitations, sessions};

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
    let chosen = caller.claims.org;
    Ok(Json(
        caller
            .read(move |_, actor| Ok(actor.account.identity(actor.session.surface, chosen)))
            .await?,
    ))
}

/// Accepts an invitation to a further organisation.
#[utoipa::path(post, path = "/v1/me/memberships", request_body = LinkUse, responses((status = OK, body = Done)))]
async fn join(caller: Caller, Payload(LinkUse { link }): Payload<LinkUse>) -> Reply<Done> {
    let accepted = caller.write(move |tx, actor| invitations::accept_as(tx, &link, actor.id()));
    accepted.await?;
    done(&caller.app)
}

async fn check_own_password(
    caller: &Caller,
    password: &Secret,
    address: IpAddr,
) -> Result<Checked> {
    let email =
        caller.read(|_, actor| actor.account.user.email.ok_or(MeanderError::InvalidCredentials));
    throttle::check_password(&caller.app, email.await?, password, address).await
}

fn set_password(tx: &Tx, user: Uuid, hash: &str, spared: Option<Uuid>) -> Result<()> {
    passwords::store_hash(tx, user, hash)?;
    links::withdraw_account_links(tx, user)?;
    sessions::end_all(tx, user, spared, EndReason::PasswordChanged)?;
    let organization = accounts::load(tx, user)?.primary_organization().unwrap_or(PLATFORM);
    let cause = Cause::by(user);
    audit::Log::new(tx, organization, user, &cause).record(
        "password.changed",
        Value::Null,
        Value::Null,
    )
}

/// Changes the caller's password, and ends their other sessions.
#[utoipa::path(put, path = "/v1/me/password", request_body = PasswordChange, responses((status = OK, body = Done)))]
async fn change_password(
    caller: Caller,
    ClientAddress(address): ClientAddress,
    Payload(change): Payload<PasswordChange>,
) -> Reply<Done> {
    let new = Password::parse_new(&change.new)?;
    let checked = check_own_password(&caller, &change.current, address).await?;
    let hash = caller.app.hasher.hash(new).await?;
    caller
        .write(move |tx, actor| {
            set_password(tx, checked.confirm(tx)?, &hash, Some(actor.session.id))
        })
        .await?;
    done(&caller.app)
}

/// Mails a reset link if the address has an account. The answer is the same if it has none.
#[utoipa::path(post, path = "/v1/password-resets", request_body = ResetRequest, responses((status = OK, body = Done)))]
async fn request_reset(
    State(app): State<App>,
    ClientAddress(address): ClientAddress,
    Payload(request): Payload<ResetRequest>,
) -> Reply<Done> {
    let email = Email::parse(&request.email)?;
    app.write(move |tx| {
        throttle::count(tx, &throttle::source("reset", &email, address))?;
        let Some(id) = accounts::id_of(tx, &email)? else { return Ok(()) };
        let user = accounts::load(tx, id)?.user;
        // Someone who was deactivated and is invited back needs their password to accept.
        let is_returning = user.status == meander_domain::UserStatus::Invited;
        if user.email_verified_at.is_some() && (user.status.is_active() || is_returning) {
            notify::reset_requested(
                tx,
                &user,
                &links::issue(tx, Purpose::Reset, id, PLATFORM, &email)?,
            )?;
        }
        Ok(())
    })
    .await?;
    done(&app)
}

/// Sets a password by a reset link, and ends every session.
#[utoipa::path(post, path = "/v1/password-resets/complete", request_body = PasswordReset, responses((status = OK, body = Done)))]
async fn reset_password(
    State(app): State<App>,
    Payload(reset): Payload<PasswordReset>,
) -> Reply<Done> {
    let (password, link) = (Password::parse_new(&reset.password)?, reset.link.clone());
    // Looked up first, so that nobody without a link can make the server hash.
    app.read(move |tx| links::find(tx, Purpose::Reset, &link)).await?;
    let hash = app.hasher.hash(password).await?;
    app.write(move |tx| {
        set_password(tx, links::take(tx, Purpose::Reset, &reset.link)?.user_id, &hash, None)
    })
    .await?;
    done(&app)
}

/// Mails a link to a new address. The account moves when the link is used.
#[utoipa::path(put, path = "/v1/me/email", request_body = EmailChange, responses((status = OK, body = Done)))]
async fn change_email(
    caller: Caller,
    ClientAddress(address): ClientAddress,
    Payload(change): Payload<EmailChange>,
) -> Reply<Done> {
    let email = Email::parse(&change.email)?;
    let checked = check_own_password(&caller, &change.password, address).await?;
    let mailed = caller.write(move |tx, actor| {
        let link = links::issue(tx, Purpose::Verify, checked.confirm(tx)?, PLATFORM, &email)?;
        notify::address_offered(tx, &actor.account.user, &email, &link)
    });
    mailed.await?;
    done(&caller.app)
}

/// Verifies an address by its link. Only now is a taken address refused, to its own reader.
#[utoipa::path(post, path = "/v1/email-verifications", request_body = LinkUse, responses((status = OK, body = Done)))]
async fn verify_email(
    State(app): State<App>,
    Payload(LinkUse { link }): Payload<LinkUse>,
) -> Reply<Done> {
    app.write(move |tx| {
        let link = links::take(tx, Purpose::Verify, &link)?;
        let holder = accounts::id_of(tx, &link.email)?;
        Rule::EmailGloballyUnique.require(holder.is_none_or(|id| id == link.user_id))?;
        links::withdraw_account_links(tx, link.user_id)?;
        let cause = Cause::by(link.user_id);
        accounts::change(tx, accounts::load(tx, link.user_id)?, &cause, |account| {
            (account.user.email, account.user.email_verified_at) = (Some(link.email), Some(tx.now));
            Ok(())
        })
    })
    .await?;
    done(&app)
}
