//! Holding a membership or an account, and letting someone back in.

use std::slice;

use meander_domain::effects::Attribution;
use meander_domain::{
    Account, Email, Jurisdiction, MeanderError, Permission, Placement, Problem, Rule, Scope,
};
use uuid::Uuid;

use crate::actions::joining::{invitations, inviting};
use crate::actions::save::Changes;
use crate::actions::{Caller, Touches, save};
use crate::api::{Affected, Subject};
use crate::error::Result;
use crate::notify::Mailing;
use crate::store::{Tx, accounts, address_changes, organizations, units};

/// An organisation's admin holds its membership. A global admin holds the whole account.
pub async fn suspend(caller: &Caller, org: Uuid, subject: Subject) -> Result<Affected> {
    subject.check_has_no_end()?;
    let touches = Touches::Organization(org, Permission::DeactivateMember);
    let held = caller.write(touches, move |tx, actor| {
        let account = actor.find_member(tx, org, &subject)?;
        // Admins may not suspend themselves, as that could leave only a global admin to lift the suspension.
        if account.user.id == actor.id() {
            return Err(Problem::SuspendingOneself.into());
        }
        let attribution = actor.attribution_in(org, subject.reason.as_deref())?;
        save::change(tx, account, &attribution, |account| {
            if actor.is_global_admin() {
                account.bar(tx.now)
            } else {
                account.set_hold(org, true, tx.now)
            }
        })
    });
    Ok(Affected::of(&held.await?, org))
}

/// Ends a hold, or invites a former member back as the same person.
pub async fn reinstate(caller: &Caller, org: Uuid, subject: Subject) -> Result<Affected> {
    subject.check_has_no_end()?;
    let touches = Touches::Organization(org, Permission::DeactivateMember);
    let reinstated = caller.write(touches, move |tx, actor| {
        let attribution = actor.attribution_in(org, subject.reason.as_deref())?;
        let mut known = actor.find_members(tx, org, &subject.member, subject.version.as_ref())?;
        // With no account among them, it is an invitation that was withdrawn.
        let account = known
            .swap_remove(known.iter().position(|it| it.invited_address.is_none()).unwrap_or(0));
        let is_withdrawn = account.membership_in(org).is_some_and(|it| it.held_role.is_none());
        Rule::StatusTransitionValid.require(account.invited_address.is_none() || is_withdrawn)?;

        let Some(membership) = account
            .membership_in(org)
            .filter(|_| !(actor.is_global_admin() && account.user.is_barred))
        else {
            address_changes::delete_objection(tx, account.user.id)?;
            return save::change(tx, account, &attribution, |it| it.lift_bar(tx.now));
        };
        if !membership.record.status.is_live() {
            let address = account.details_in(membership).email.ok_or(Rule::UserIdExists)?;
            let jurisdiction = actor.jurisdiction(tx, org)?;
            invitations::check_is_inside(
                &jurisdiction,
                org,
                &accounts::known_as(tx, org, &address)?,
            )?;
            claim_address(tx, &account, &address, org, &attribution)?;
            return invite_back(tx, account, org, &jurisdiction, &attribution);
        }
        if account.user.is_barred && !membership.record.is_suspended {
            return Err(MeanderError::Forbidden.into());
        }
        save::change(tx, account, &attribution, |it| it.set_hold(org, false, tx.now))
    });
    Ok(Affected::of(&reinstated.await?, org))
}

/// Withdraws the invitations to a former member's address. It refuses if a successor has had that since.
fn claim_address(
    tx: &Tx,
    account: &Account,
    address: &Email,
    org: Uuid,
    attribution: &Attribution,
) -> Result<()> {
    let (invitations, people): (Vec<_>, Vec<_>) = accounts::known_as(tx, org, address)?
        .into_iter()
        .partition(|it| it.invited_address.is_some());
    let is_free = match account.invited_address {
        None => people.first().is_some_and(|it| it.user.id == account.user.id),
        Some(_) => people
            .iter()
            .chain(&invitations)
            .all(|it| it.membership_in(org).is_none_or(|it| it.held_role.is_none())),
    };
    Rule::EmailGloballyUnique.require(is_free)?;
    let mut changes = Changes::default();
    for pending in invitations.into_iter().filter(|it| !it.is_closed()) {
        inviting::withdraw(tx, &mut changes, pending, org, attribution)?;
    }
    changes.store(tx)
}

/// The record stays frozen, and the account as it is, until the person has returned.
fn invite_back(
    tx: &Tx,
    account: Account,
    org: Uuid,
    jurisdiction: &Jurisdiction,
    attribution: &Attribution,
) -> Result<Account> {
    let placement = place_on_return(tx, &account, org, jurisdiction)?;
    let organization = organizations::load(tx, org)?;
    let account = save::change(tx, account, attribution, |it| {
        it.invite(&organization, placement, attribution.actor, tx.now)
    })?;
    inviting::mail(tx, org, slice::from_ref(&account), Mailing::Single)?;
    Ok(account)
}

fn place_on_return(
    tx: &Tx,
    account: &Account,
    org: Uuid,
    jurisdiction: &Jurisdiction,
) -> Result<Placement> {
    let earlier = accounts::last_placement(tx, account, org)?.ok_or(Rule::StatusTransitionValid)?;
    let units = units::hierarchy(tx, org)?;
    let placement =
        Placement::on_return(earlier.role, &Scope::Unnamed, &[], Some(&earlier), &units)?;
    Ok(jurisdiction.confine(placement, None)?)
}

/// The place that a former member would get by being invited back.
pub async fn try_return(caller: &Caller, org: Uuid, subject: Subject) -> Result<Placement> {
    let tried =
        caller.read(Touches::Organization(org, Permission::DeactivateMember), move |tx, actor| {
            place_on_return(
                tx,
                &actor.find_member(tx, org, &subject)?,
                org,
                &actor.jurisdiction(tx, org)?,
            )
        });
    tried.await
}

/// Makes this a member's primary organisation. Global admins only.
pub async fn make_primary(caller: &Caller, org: Uuid, subject: Subject) -> Result<Affected> {
    subject.check_has_no_end()?;
    Rule::SinglePrimaryOrganization.require(caller.actor().await?.is_global_admin())?;
    let touches = Touches::Organization(org, Permission::ManageOrganizations);
    let moved = caller.write(touches, move |tx, actor| {
        let attribution = actor.attribution_in(org, subject.reason.as_deref())?;
        save::change(tx, actor.find_member(tx, org, &subject)?, &attribution, |it| {
            it.make_primary(org)
        })
    });
    Ok(Affected::of(&moved.await?, org))
}
