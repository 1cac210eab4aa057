//! A person's own account: who they are, their password and their address.

use std::net::IpAddr;

use meander_domain::wire::{EmailChange, LinkUse, PasswordChange, PasswordReset, ResetRequest};
use meander_domain::{
    Email, EndReason, Identity, MeanderError, PLATFORM, Password, Result, Rule, Secret,
};
use serde_json::Value;
use uuid::Uuid;

use super::{Caller, inviting, save};
use crate::app::App;
use crate::auth::throttle::{self, Checked};
use crate::notify;
use crate::store::links::{self, Purpose};
use crate::store::{Attribution, Tx, accounts, audit, passwords, sessions};

/// Who the caller is, in the organisation that their token names.
pub async fn me(caller: &Caller) -> Result<Identity> {
    let chosen = caller.claims.org;
    Ok(caller
        .read(move |_, actor| Ok(actor.account.identity(actor.session.surface, chosen)))
        .await?)
}

/// Accepts an invitation to a further organisation.
pub async fn join(caller: &Caller, LinkUse { link }: LinkUse) -> Result<()> {
    let accepted = caller.write(move |tx, actor| inviting::accept_as(tx, &link, actor.id()));
    accepted.await?;
    Ok(())
}

async fn check_own_password(
    caller: &Caller,
    password: &Secret,
    address: IpAddr,
) -> Result<Checked> {
    let email =
        caller.read(|_, actor| actor.account.user.email.ok_or(MeanderError::InvalidCredentials));
    throttle::check_password(&caller.app.store, &caller.app.hasher, email.await?, password, address)
        .await
}

fn set_password(tx: &Tx, user: Uuid, hash: &str, spared: Option<Uuid>) -> Result<()> {
    passwords::set_hash(tx, user, hash)?;
    links::withdraw_account_links(tx, user)?;
    sessions::end_all(tx, user, spared, EndReason::PasswordChanged)?;
    let organization = accounts::load(tx, user)?.primary_organization().unwrap_or(PLATFORM);
    let attribution = Attribution::by(user);
    audit::Log::new(tx, organization, user, &attribution).record(
        "password.changed",
        Value::Null,
        Value::Null,
    )
}

/// Changes the caller's password, and ends their other sessions.
pub async fn change_password(
    caller: &Caller,
    address: IpAddr,
    change: PasswordChange,
) -> Result<()> {
    let new = Password::parse_new(&change.new)?;
    let checked = check_own_password(caller, &change.current, address).await?;
    let hash = caller.app.hasher.hash(new).await?;
    caller
        .write(move |tx, actor| {
            set_password(tx, checked.confirm(tx)?, &hash, Some(actor.session.id))
        })
        .await?;
    Ok(())
}

/// Mails a reset link if the address has an account. The answer is the same if it has none.
pub async fn request_reset(app: &App, address: IpAddr, request: ResetRequest) -> Result<()> {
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
    Ok(())
}

/// Sets a password by a reset link, and ends every session.
pub async fn reset_password(app: &App, reset: PasswordReset) -> Result<()> {
    let password = Password::parse_new(&reset.password)?;
    let link = reset.link.clone();
    // Looked up first, so that nobody without a link can make the server hash.
    app.read(move |tx| links::find(tx, Purpose::Reset, &link)).await?;
    let hash = app.hasher.hash(password).await?;
    app.write(move |tx| {
        set_password(tx, links::take(tx, Purpose::Reset, &reset.link)?.user_id, &hash, None)
    })
    .await?;
    Ok(())
}

/// Mails a link to a new address. The account moves when the link is used.
pub async fn change_email(caller: &Caller, address: IpAddr, change: EmailChange) -> Result<()> {
    let email = Email::parse(&change.email)?;
    let checked = check_own_password(caller, &change.password, address).await?;
    let mailed = caller.write(move |tx, actor| {
        let link = links::issue(tx, Purpose::Verify, checked.confirm(tx)?, PLATFORM, &email)?;
        notify::address_offered(tx, &actor.account.user, &email, &link)
    });
    mailed.await?;
    Ok(())
}

/// Verifies an address by its link. Only now is a taken address refused, to its own reader.
pub async fn verify_email(app: &App, LinkUse { link }: LinkUse) -> Result<()> {
    app.write(move |tx| {
        let link = links::take(tx, Purpose::Verify, &link)?;
        let holder = accounts::id_of(tx, &link.email)?;
        Rule::EmailGloballyUnique.require(holder.is_none_or(|id| id == link.user_id))?;
        links::withdraw_account_links(tx, link.user_id)?;
        let attribution = Attribution::by(link.user_id);
        save::change(tx, accounts::load(tx, link.user_id)?, &attribution, |account| {
            account.user.email = Some(link.email);
            account.user.email_verified_at = Some(tx.now);
            Ok(())
        })
    })
    .await?;
    Ok(())
}
