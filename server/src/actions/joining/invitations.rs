//! An admin's or a coordinator's invitation of one person.

use std::slice;

use meander_domain::{
    Account, Hierarchy, Jurisdiction, Locale, MeanderError, MembershipStatus, PLATFORM, Permission,
    Placement, Problem, Role, Rule, Scope,
};
use uuid::Uuid;

use super::inviting;
use super::inviting::{Draft, Invitee};
use crate::actions::save::Changes;
use crate::actions::{Caller, Touches, save};
use crate::api::{Affected, Invitation, Subject, Version, VersionFields};
use crate::auth::Actor;
use crate::error::Result;
use crate::notify::Mailing;
use crate::store::{Tx, accounts, audit, organizations, roster_hashes, units};

/// Invites someone, or invites them again. A coordinator may, where the organisation allows it.
pub async fn invite(caller: &Caller, org: Uuid, it: Invitation) -> Result<Affected> {
    let caller = &caller.at_work();
    let touches = Touches::Organization(org, Permission::InviteMember);
    let invited = caller.write(touches, move |tx, actor| {
        Rule::RoleHierarchyEnforcementOnInvite
            .require(Some(it.role.level()) <= actor.role_in(org).map(Role::level))?;
        if org == PLATFORM && it.role == Role::GlobalAdmin {
            return invite_global_admin(tx, &actor, &it);
        }
        if actor.is_outsider(tx, org)? {
            return invite_as_outsider(tx, &actor, org, &it);
        }
        let Judged { invitee, known, placement } = judge(tx, &actor, org, &it)?;
        send(tx, &actor, org, invitee, known, placement, it.is_correction)
    });
    invited.await
}

struct Judged {
    invitee: Invitee,
    /// Those whom the organisation knows by the address.
    known: Vec<Account>,
    placement: Placement,
}

fn judge(tx: &Tx, actor: &Actor, org: Uuid, it: &Invitation) -> Result<Judged> {
    let (invitee, units, jurisdiction) =
        (invitee_of(it)?, units::hierarchy(tx, org)?, actor.jurisdiction(tx, org)?);
    let known = accounts::known_as(tx, org, &invitee.email)?;
    check_is_inside(&jurisdiction, org, &known)?;
    if let Some(likeliest) = known.first() {
        VersionFields::of_person(likeliest, org).check(it.version.as_ref())?;
    }
    let earlier = inviting::earlier_placement(tx, &invitee, &known, org, it.is_correction)?;
    let placement = jurisdiction.confine(placement_of(it, earlier.as_ref(), &units)?, None)?;
    check_scope(actor, org, known.first(), &placement, &units)?;
    Ok(Judged { invitee, known, placement })
}

/// The place that an invitation would give. If one to the same person is pending, its place and version come too.
pub async fn try_out(
    caller: &Caller,
    org: Uuid,
    it: Invitation,
) -> Result<(Placement, Option<(Placement, Version)>)> {
    let tried =
        caller.read(Touches::Organization(org, Permission::InviteMember), move |tx, actor| {
            if actor.is_outsider(tx, org)? {
                invitee_of(&it)?;
                return Ok((placement_of(&it, None, &units::hierarchy(tx, org)?)?, None));
            }
            let Judged { invitee, known, placement } = judge(tx, &actor, org, &it)?;
            let is_theirs = |known: &&Account| {
                known.invited_address.is_some() && invitee.is_called(&known.user.display_name())
            };
            let pending = known.first().filter(is_theirs).and_then(|known| {
                Some((
                    known.membership_in(org)?.placement()?,
                    VersionFields::of_person(known, org).version(),
                ))
            });
            Ok((placement, pending))
        });
    tried.await
}

/// A regional admin's invitation would renew or withdraw what others have at its address.
pub fn check_is_inside(jurisdiction: &Jurisdiction, org: Uuid, known: &[Account]) -> Result<()> {
    for membership in known.iter().filter_map(|it| it.membership_in(org)) {
        if !jurisdiction.sees(&membership.units()) {
            return Err(Problem::MemberElsewhere.into());
        }
        jurisdiction.require_all_of(membership)?;
    }
    Ok(())
}

fn invite_global_admin(tx: &Tx, actor: &Actor, it: &Invitation) -> Result<Affected> {
    Rule::ScopeOnlyForCoordinators.require(it.scope.is_empty() && !it.whole_organization)?;
    Rule::GlobalAdminNoOrganization.require(it.associations.is_empty())?;
    let account = inviting::invite_to_platform(tx, invitee_of(it)?, &actor.attribution())?;
    inviting::mail(tx, PLATFORM, slice::from_ref(&account), Mailing::Single)?;
    Ok(Affected::of(&account, PLATFORM))
}

/// A global admin with no grant gets the same answer for any address. The organisation's log has the truth.
fn invite_as_outsider(tx: &Tx, actor: &Actor, org: Uuid, it: &Invitation) -> Result<Affected> {
    let invitee = invitee_of(it)?;
    let placement = placement_of(it, None, &units::hierarchy(tx, org)?)?;
    let known = accounts::known_as(tx, org, &invitee.email)?;
    let as_if_new = Affected { id: Uuid::now_v7(), role: Some(it.role) };
    // A global admin with no support grant must not alter a current member, or an invitation that was
    // sent to this address under another name.
    let is_in_the_way = |it: &&Account| {
        it.membership_in(org).is_some_and(|membership| match membership.record.status {
            MembershipStatus::Invited => {
                !invitee.is_called(&it.details_in(membership).display_name())
            }
            status => status.is_live(),
        })
    };
    if let Some(member) = known.iter().find(is_in_the_way) {
        audit::record(tx, actor.attribution().entry(org, member.user.id, "invitation.passed_over"));
        return Ok(as_if_new);
    }
    let is_new = known.is_empty();
    let invited = send(tx, actor, org, invitee, known, placement, false)?;
    Ok(if is_new { Affected { id: invited.id, ..as_if_new } } else { as_if_new })
}

fn placement_of(
    it: &Invitation,
    earlier: Option<&Placement>,
    units: &Hierarchy,
) -> Result<Placement> {
    let named = Some(it.scope.clone()).filter(|it| !it.is_empty());
    let scope = Scope::parse(named, it.whole_organization)?;
    Ok(Placement::on_return(it.role, &scope, &it.associations, earlier, units)?)
}

fn send(
    tx: &Tx,
    actor: &Actor,
    org: Uuid,
    invitee: Invitee,
    known: Vec<Account>,
    placement: Placement,
    is_correction: bool,
) -> Result<Affected> {
    let (organization, attribution) =
        (organizations::load(tx, org)?, actor.attribution_in(org, None)?);
    roster_hashes::let_back(tx, org, &invitee.email)?;
    let draft =
        Draft::new(tx, invitee, known, &organization, placement, is_correction, &attribution)?;
    let mut changes = Changes::default();
    let (account, _) = draft.add_to(tx, &mut changes, org, &attribution)?;
    changes.store(tx)?;
    inviting::mail(tx, org, slice::from_ref(&account), Mailing::Single)?;
    Ok(Affected::of(&account, org))
}

pub fn invitee_of(it: &Invitation) -> Result<Invitee> {
    let phone = it.phone.as_deref().unwrap_or_default();
    let locale = it.locale.as_deref().map(|tag| Locale::parse(tag).unwrap_or_default());
    Ok(Invitee { locale, ..Invitee::parse(&it.email, &it.first_name, &it.last_name, phone)? })
}

/// A coordinator invites only into their own scope, and undoes nothing that an admin did.
fn check_scope(
    actor: &Actor,
    org: Uuid,
    known: Option<&Account>,
    placement: &Placement,
    units: &Hierarchy,
) -> Result<()> {
    let Some(own) =
        actor.account.membership_in(org).filter(|_| actor.role_in(org) == Some(Role::Coordinator))
    else {
        return Ok(());
    };
    let leads = |ids: &[Uuid]| {
        own.scope().is_empty()
            || (!ids.is_empty() && ids.iter().all(|id| units.covers(own.scope(), &[*id])))
    };
    let is_theirs = known.and_then(|it| it.membership_in(org)).is_none_or(|membership| {
        membership.record.invited_by == Some(actor.id())
            && membership.role().is_some_and(|it| it != Role::OrgAdmin)
    });
    let is_within = leads(&placement.associations)
        && (placement.role != Role::Coordinator || leads(&placement.scope));
    if is_theirs && is_within { Ok(()) } else { Err(MeanderError::Forbidden.into()) }
}

/// Sends a pending or expired invitation again, as it stands.
pub async fn resend(caller: &Caller, org: Uuid, it: Subject) -> Result<()> {
    let touches = Touches::Organization(org, Permission::InviteMember);
    let sent = caller.write(touches, move |tx, actor| {
        let by = actor.attribution_in(org, None)?;
        let renew = |it: &mut Account| it.renew_invitation(org, by.actor, tx.now);
        let renewed = save::change(tx, actor.find_member(tx, org, &it)?, &by, renew)?;
        inviting::mail(tx, org, &[renewed], Mailing::Single)
    });
    sent.await
}
