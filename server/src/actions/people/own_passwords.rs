//! Changing and resetting a password. Each can be repeated, as its reply may have been lost.

use std::net::IpAddr;

use meander_domain::effects::Ending;
use meander_domain::wire::{Devices, LinkUse, PasswordChange, PasswordReset, ResetRequest};
use meander_domain::{Account, Email, EndReason, MeanderError, PLATFORM, Secret, User};
use serde_json::Value;
use uuid::Uuid;

use super::own_credentials;
use crate::actions::joining::inviting;
use crate::actions::{Caller, Touches};
use crate::app::App;
use crate::auth::strength;
use crate::auth::throttle::{self, Attempt, Checked};
use crate::error::{Error, Result};
use crate::notify::{self, Letter};
use crate::store::links::{self, Link, Purpose};
use crate::store::{
    Reach, Tx, accounts, audit, credentials, devices, endings, passwords, second_factors, sessions,
};

pub async fn check_own(caller: &Caller, password: &Secret, address: IpAddr) -> Result<Checked> {
    let email = caller.actor().await?.account.user.email.ok_or(MeanderError::InvalidCredentials)?;
    caller.app.check_password(email, None, password, address).await
}

/// Changes the caller's password, and ends their other sessions.
pub async fn change(caller: &Caller, address: IpAddr, change: PasswordChange) -> Result<()> {
    let details = caller.actor().await?.account.details();
    let new = strength::check(&change.new, &details)?;
    let checked = match check_own(caller, &change.current, address).await {
        Err(Error::Refused(MeanderError::InvalidCredentials)) => {
            return check_own(caller, &change.new, address).await.map(drop);
        }
        checked => checked?,
    };
    let hash = caller.app.hasher.hash(new).await?;
    let changed = caller.write(Touches::Own, move |tx, actor| {
        checked.confirm(tx)?;
        set(tx, &actor.account.user, &hash, Some(actor.session.id))?;
        tell_owner(tx, &actor.account.user)
    });
    changed.await
}

/// Mails a reset link, or an invitee their invitation. The answer is the same for any address.
pub async fn request_reset(app: &App, address: IpAddr, request: ResetRequest) -> Result<()> {
    let email = Email::parse(&request.email)?;
    let mailed = app.write(throttle::counter_of(Attempt::Reset, &email), move |tx| {
        let account = accounts::at(tx, &email)?;
        let owner = account.as_ref().map(|it| it.user.id);
        throttle::count_on_account(tx, Attempt::Reset, &email, owner, address)?;
        match account.filter(may_reset) {
            Some(Account { user, .. }) => {
                let link = links::issue(tx, Purpose::Reset, user.id, PLATFORM, &email)?;
                notify::owner(tx, &user, &Letter::Reset, Some(&link))
            }
            None => inviting::remind(tx, &email),
        }
    });
    mailed.await
}

pub async fn list_devices(app: &App, LinkUse { link }: LinkUse) -> Result<Devices> {
    let listed = app.read(Reach::NOBODY, move |tx| match find_reset(tx, &link)? {
        (link, _) if link.used_at.is_some() => Err(MeanderError::InvalidLink.into()),
        (link, _) => Ok(Devices { devices: devices::all_of(tx, link.user_id)? }),
    });
    listed.await
}

/// Sets a password by a reset link, ends every session, and revokes the devices that are lost.
pub async fn reset(app: &App, address: IpAddr, reset: PasswordReset) -> Result<()> {
    let pasted = reset.link.clone();
    // Looked up first, so that nobody without a link can make the server hash.
    let (link, account) = app.read(Reach::NOBODY, move |tx| find_reset(tx, &pasted)).await?;
    if link.used_at.is_some() {
        return repeat_reset(app, address, link, reset).await;
    }
    let hash = app.hasher.hash(strength::check(&reset.password, &account.details())?).await?;
    let again = reset.clone();
    let changed = app.write(Reach::person(link.user_id), move |tx| {
        let (link, account) = find_reset(tx, &reset.link)?;
        let user = &account.user;
        if link.used_at.is_some() {
            return Ok(false);
        }
        links::use_up(tx, &link, user.id)?;
        set(tx, user, &hash, None)?;
        throttle::trust_address(tx, user.id, address)?;
        revoke_lost(tx, &account, &reset.lost_devices)?;
        tell_owner(tx, user).map(|()| true)
    });
    // After a double click, the other request may have used the link while this one was hashing.
    if changed.await? { Ok(()) } else { repeat_reset(app, address, link, again).await }
}

/// Accepts a used reset link again if the request has the account's current password, so that a
/// retry succeeds and can revoke further lost devices.
async fn repeat_reset(app: &App, address: IpAddr, link: Link, reset: PasswordReset) -> Result<()> {
    let user = link.user_id;
    let checked = match app.check_password(link.email, Some(user), &reset.password, address).await {
        Err(Error::Refused(MeanderError::InvalidCredentials)) => {
            return Err(MeanderError::InvalidLink.into());
        }
        checked => checked?,
    };
    let revoked = app.write(Reach::person(user), move |tx| {
        checked.confirm(tx)?;
        revoke_lost(tx, &accounts::load(tx, user)?, &reset.lost_devices)
    });
    revoked.await
}

fn revoke_lost(tx: &Tx, account: &Account, devices: &[Uuid]) -> Result<()> {
    let user = &account.user;
    for device in devices {
        own_credentials::revoke_device(tx, user, *device, None)?;
    }
    // The last second factor may have gone with a device. A mailbox alone must not get round it.
    if account.needs_second_factor() && !accounts::load(tx, user.id)?.has_second_factor {
        second_factors::save(tx, user.id, &second_factors::Codes::default())?;
        endings::record(tx, Ending::OneTimeCodes { user: user.id });
    }
    Ok(())
}

fn may_reset(account: &Account) -> bool {
    account.user.email_verified_at.is_some() && account.trusts_its_mailbox()
}

/// Judged again when the link is used, as the account may have closed or moved since it was sent.
fn find_reset(tx: &Tx, pasted: &Secret) -> Result<(Link, Account)> {
    let link = links::find(tx, Purpose::Reset, pasted)?;
    let account = accounts::load(tx, link.user_id)?;
    if may_reset(&account) && account.user.email.as_ref() == Some(&link.email) {
        Ok((link, account))
    } else {
        Err(MeanderError::InvalidLink.into())
    }
}

fn set(tx: &Tx, user: &User, hash: &str, spared: Option<Uuid>) -> Result<()> {
    passwords::set_hash(tx, user.id, hash)?;
    if let Some(email) = &user.email {
        throttle::end_lockout(tx, email)?;
    }
    links::withdraw_account_links(tx, user.id)?;
    sessions::end_all(tx, user.id, spared, EndReason::PasswordChanged)?;
    audit::own_act(tx, user.id, "password.changed", Value::Null);
    Ok(())
}

fn tell_owner(tx: &Tx, user: &User) -> Result<()> {
    let letter = match credentials::count(tx, user.id)? {
        0 | 1 => Letter::PasswordChanged,
        _ => Letter::PasswordChangedBesideOtherCredentials,
    };
    notify::owner(tx, user, &letter, None)
}
