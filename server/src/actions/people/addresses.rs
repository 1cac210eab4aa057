//! Moving an account to another address.

use std::net::IpAddr;

use meander_domain::effects::Attribution;
use meander_domain::wire::{EmailChange, LinkUse};
use meander_domain::{Account, Email, MeanderError, PLATFORM, Permission, Rule, User};
use uuid::Uuid;

use super::own_passwords;
use crate::actions::membership::helping;
use crate::actions::{Caller, Touches, save};
use crate::api::{AddressChange, Affected};
use crate::app::App;
use crate::error::Result;
use crate::notify::{self, Letter};
use crate::store::address_changes::{self, State};
use crate::store::links::{self, Purpose};
use crate::store::{Reach, Tx, accounts, audit};

/// Mails a link to a new address. The account moves when the link is used.
pub async fn change_own(caller: &Caller, address: IpAddr, change: EmailChange) -> Result<()> {
    let email = Email::parse(&change.email)?;
    let checked = own_passwords::check_own(caller, &change.password, address).await?;
    let mailed = caller.write(Touches::Own, move |tx, actor| {
        checked.confirm(tx)?;
        offer(tx, &actor.account.user, &email, PLATFORM)
    });
    mailed.await
}

/// Starts a move for a member who has lost their mailbox.
///
/// One who has belonged elsewhere too needs a global admin. The new address is told so, and not
/// the admin, who must not learn of that.
pub async fn change_for_member(
    caller: &Caller,
    org: Uuid,
    change: AddressChange,
) -> Result<Affected> {
    let email = Email::parse(&change.new_email)?;
    let touches = Touches::Everything(org, Permission::ManageRoles);
    let started = caller.write(touches, move |tx, actor| {
        let account =
            actor.find_members(tx, org, &change.member, change.version.as_ref())?.swap_remove(0);
        let is_member =
            account.live_memberships().any(|it| org == PLATFORM || it.organization.id == org);
        Rule::StatusTransitionMustBeValid.require(is_member)?;
        if org != PLATFORM {
            helping::check_address_is_free(tx, org, &email)?;
        }
        let attribution = actor.attribution_in(org, None)?;
        let logs = account.live_memberships().map(|it| it.organization.id);
        for log in logs.filter(|it| actor.is_global_admin() || *it == org) {
            audit::record(tx, attribution.entry(log, account.user.id, "address.change_started"));
        }
        let on_the_word_of = if actor.is_global_admin() { PLATFORM } else { org };
        if may_move(&account, on_the_word_of) {
            offer(tx, &account.user, &email, on_the_word_of)?;
            // The organisation that asked support goes on seeing how it stands.
            let asked = address_changes::of(tx, account.user.id)?
                .filter(|it| org == PLATFORM && it.email == email);
            address_changes::set(
                tx,
                account.user.id,
                asked.map_or(org, |it| it.organization_id),
                &email,
                State::Mailed,
            )?;
        } else {
            notify::owner_at(tx, &account.user, &email, &Letter::AddressChangeNeedsSupport, None)?;
            address_changes::set(tx, account.user.id, org, &email, State::NeedsSupport)?;
            notify::global_admins(tx, &Letter::MoveToReview)?;
        }
        Ok(Affected::of(&account, org))
    });
    started.await
}

fn offer(tx: &Tx, user: &User, email: &Email, on_the_word_of: Uuid) -> Result<()> {
    let link = links::issue(tx, Purpose::Verify, user.id, on_the_word_of, email)?;
    notify::owner_at(tx, user, email, &Letter::Verify, Some(&link))
}

fn may_move(account: &Account, on_the_word_of: Uuid) -> bool {
    let is_the_only_one = account.memberships.iter().all(|it| it.organization.id == on_the_word_of);
    !account.is_closed() && (on_the_word_of == PLATFORM || is_the_only_one)
}

/// Verifies an address by its link. Only now is a taken address refused, to its own reader.
pub async fn verify(app: &App, LinkUse { link }: LinkUse) -> Result<()> {
    let pasted = link.clone();
    // Looked up first, so that nobody without a link can hold up every write.
    let found =
        app.read(Reach::NOBODY, move |tx| links::find(tx, Purpose::Verify, &pasted)).await?;
    let moved = app.write(Reach::Everything, move |tx| {
        let link = links::find(tx, Purpose::Verify, &link)?;
        let account = accounts::load(tx, link.user_id)?;
        let old = account.user.email.clone();
        if link.used_at.is_some() && old.as_ref() == Some(&link.email) {
            return Ok(());
        }
        if link.used_at.is_some() || !may_move(&account, link.organization_id) {
            return Err(MeanderError::InvalidLink.into());
        }
        release(tx, &link.email, link.user_id)?;
        links::use_up(tx, &link, link.user_id)?;
        address_changes::delete(tx, link.user_id)?;
        let account = save::change(tx, account, &Attribution::by(link.user_id), |account| {
            account.user.email = Some(link.email.clone());
            account.user.email_verified_at = Some(tx.now);
            Ok(())
        })?;
        let Some(old) = old.filter(|old| *old != link.email) else { return Ok(()) };
        let objection = links::issue(tx, Purpose::Objection, link.user_id, PLATFORM, &old)?;
        notify::owner_at(tx, &account.user, &old, &Letter::AddressChanged, Some(&objection))
    });
    let outcome = moved.await;
    if outcome == Err(Rule::EmailGloballyUnique.into()) {
        let note =
            move |tx: &Tx| address_changes::note(tx, found.user_id, &found.email, State::Taken);
        app.write(Reach::NOBODY, note).await?;
    }
    outcome
}

/// Handles an objection to a change of address: bars the account and tells the global admins.
/// The old address is not restored, as that mailbox may now be someone else's.
pub async fn object(app: &App, LinkUse { link }: LinkUse) -> Result<()> {
    let pasted = link.clone();
    app.read(Reach::NOBODY, move |tx| links::find(tx, Purpose::Objection, &pasted)).await?;
    let held = app.write(Reach::Everything, move |tx| {
        let link = links::find(tx, Purpose::Objection, &link)?;
        if link.used_at.is_some() {
            return Ok(());
        }
        links::use_up(tx, &link, link.user_id)?;
        let account = accounts::load(tx, link.user_id)?;
        if !account.user.is_barred && !account.is_closed() {
            save::change(tx, account, &Attribution::default(), |account| account.bar(tx.now))?;
        }
        address_changes::set(tx, link.user_id, PLATFORM, &link.email, State::Objected)?;
        notify::global_admins(tx, &Letter::ObjectionToReview)
    });
    held.await
}

/// Frees an address for `taker`, who has proved its mailbox. A closed account gives it up.
pub fn release(tx: &Tx, email: &Email, taker: Uuid) -> Result<()> {
    let Some(holder) = accounts::at(tx, email)?.filter(|it| it.user.id != taker) else {
        return Ok(());
    };
    Rule::EmailGloballyUnique.require(holder.is_closed())?;
    let released = save::change(tx, holder, &Attribution::default(), |account| {
        account.user.email = None;
        Ok(())
    });
    released.map(drop)
}
