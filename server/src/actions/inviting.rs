//! Inviting. An invitation is the organisation's own record, and looks at no account.

use meander_domain::collation::fold;
use meander_domain::{
    Account, Email, Locale, Membership, MembershipStatus, Name, Organization, PLATFORM, Phone,
    Placement, Result, Rule, Secret, Timestamp, User,
};
use uuid::Uuid;

use super::save;
use crate::api::InvitationState;
use crate::notify;
use crate::store::links::{self, Purpose};
use crate::store::{Attribution, Tx, accounts, memberships};

/// Someone to invite.
#[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Invitee {
    pub email: Email,
    pub first_name: Name,
    pub last_name: Name,
    pub phone: Option<Phone>,
    pub locale: Locale,
}

impl Invitee {
    pub fn parse(email: &str, first_name: &str, last_name: &str, phone: &str) -> Result<Self> {
        Ok(Self {
            email: Email::parse(email)?,
            first_name: Name::parse(first_name, "first_name")?,
            last_name: Name::parse(last_name, "last_name")?,
            phone: Phone::parse_optional(phone)?,
            locale: Locale::default(),
        })
    }

    /// A record that stands for this invitation alone.
    pub fn into_invitation(self, now: Timestamp) -> Account {
        let mut user = User::new(None, self.first_name, self.last_name, now);
        user.phone = self.phone;
        user.locale = self.locale;
        Account { invited_address: Some(self.email), ..Account::new(user) }
    }

    pub fn is_called(&self, whole_name: &str) -> bool {
        fold(&format!("{} {}", self.first_name.as_str(), self.last_name.as_str()))
            == fold(whole_name)
    }
}

/// The place that the same person has been given here before. Another name at the address is not them,
/// unless this corrects a pending invitation.
pub fn earlier_placement(
    tx: &Tx,
    invitee: &Invitee,
    organization: Uuid,
    is_correction: bool,
) -> Result<Option<Placement>> {
    let is_theirs = |known: &Account| {
        known.membership_in(organization).is_some_and(|it| {
            invitee.is_called(&known.details_in(it).display_name())
                || (is_correction && known.invited_address.is_some() && it.assignment.is_some())
        })
    };
    match accounts::known_as(tx, organization, &invitee.email)?.into_iter().find(is_theirs) {
        Some(known) => accounts::last_placement(tx, &known, organization),
        None => Ok(None),
    }
}

/// Invites to an organisation, or invites again. `is_correction` lets a pending invitation be renamed.
///
/// Returns the record as it was, if there was one, and as it is to be saved.
pub fn draft(
    tx: &Tx,
    invitee: Invitee,
    organization: &Organization,
    placement: Placement,
    is_correction: bool,
    attribution: &Attribution,
) -> Result<(Option<Account>, Account)> {
    let id = organization.id;
    let mut earlier = None;
    for known in accounts::known_as(tx, id, &invitee.email)? {
        let Some(status) = known.membership_in(id).map(|it| it.record.status) else { continue };
        Rule::OneMembershipPerUserPerOrg.require(!status.is_live())?;
        let has_ended = status == MembershipStatus::Deactivated;
        let is_invitation = known.invited_address.is_some();
        let is_theirs =
            invitee.is_called(&known.user.display_name()) || (is_correction && !has_ended);
        if is_invitation && is_theirs {
            earlier.get_or_insert(known);
        } else if !has_ended {
            Rule::OneInviteePerAddress
                .require(!(is_invitation && status == MembershipStatus::Invited))?;
            // A reinstatement, or someone else's expired invitation. Nothing of either may pass on.
            withdraw(tx, known, id, attribution)?;
        }
    }
    let mut invitation = renewed(earlier.as_ref(), invitee, tx.now);
    invitation.invite(organization, placement, attribution.actor, tx.now)?;
    Ok((earlier, invitation))
}

/// Invites someone to be a global admin, who may know whether the address has an account.
pub fn invite_to_platform(tx: &Tx, invitee: Invitee, attribution: &Attribution) -> Result<Account> {
    let known = accounts::known_as(tx, PLATFORM, &invitee.email)?;
    for account in known.iter().filter(|it| it.invited_address.is_none()) {
        Rule::GlobalAdminNoOrganization.require(account.live_memberships().next().is_none())?;
        Rule::EmailGloballyUnique.require(account.is_closed())?;
    }
    let earlier = known.iter().find(|it| it.invited_address.is_some());
    let mut invitation = renewed(earlier, invitee, tx.now);
    invitation.invite_to_platform(attribution.actor, tx.now)?;
    save::account(tx, earlier, invitation, attribution)
}

/// The `earlier` invitation with what was typed now, or else a new one.
fn renewed(earlier: Option<&Account>, invitee: Invitee, now: Timestamp) -> Account {
    let Some(mut invitation) = earlier.cloned() else { return invitee.into_invitation(now) };
    let user = &mut invitation.user;
    user.first_name = invitee.first_name;
    user.last_name = invitee.last_name;
    user.phone = invitee.phone.or(user.phone.take());
    invitation
}

pub fn withdraw(
    tx: &Tx,
    invitation: Account,
    organization: Uuid,
    attribution: &Attribution,
) -> Result<()> {
    let by = attribution.actor.unwrap_or(invitation.user.id);
    save::change(tx, invitation, attribution, |it| {
        it.end_membership(organization, None, by, tx.now)
    })
    .map(drop)
}

/// A link for the address that the organisation knows.
pub fn link(tx: &Tx, account: &Account, organization: Uuid) -> Result<Secret> {
    let membership = account.membership_in(organization);
    let known = membership.map_or_else(|| account.details(), |it| account.details_in(it));
    let address = known.email.ok_or(Rule::UserIdExists)?;
    links::issue(tx, Purpose::Invitation, account.user.id, organization, &address)
}

/// Mails an admin's invitation. They are shown what becomes of it.
pub fn mail(tx: &Tx, account: &Account, organization: Uuid, is_bulk: bool) -> Result<()> {
    let tracked = account.membership_in(organization).map(|it| it.record.id);
    if let Some(id) = tracked {
        let state =
            if tx.config.can_mail() { InvitationState::Queued } else { InvitationState::NotSent };
        memberships::set_invitation_mail(tx, id, state)?;
    }
    notify::invited(tx, account, organization, &link(tx, account, organization)?, tracked, is_bulk)
}

/// Renews an invitation as it stands, with a new link.
pub fn send_again(
    tx: &Tx,
    account: Account,
    organization: Uuid,
    is_bulk: bool,
    attribution: &Attribution,
) -> Result<()> {
    let account = save::change(tx, account, attribution, |it| {
        it.renew_invitation(organization, attribution.actor, tx.now)
    })?;
    mail(tx, &account, organization, is_bulk)
}

/// Replaces a mail that could not go in time, if its invitation still stands.
pub(super) fn write_anew(tx: &Tx, invitee: Uuid, organization: Uuid) -> Result<()> {
    let account = accounts::load(tx, invitee)?;
    let Some(Membership {
        status: MembershipStatus::Invited | MembershipStatus::Expired,
        invited_by,
        ..
    }) = account.membership_in(organization).map(|it| it.record.clone())
    else {
        return Ok(());
    };
    let renew = |it: &mut Account| it.renew_invitation(organization, invited_by, tx.now);
    mail(tx, &save::change(tx, account, &Attribution::default(), renew)?, organization, true)
}

/// Sends each pending invitation to `email` again. No organisation sees that it was asked for.
pub fn remind(tx: &Tx, email: &Email) -> Result<()> {
    for invitation in accounts::invitations_to(tx, email)? {
        let invitation = save::due_changes(tx, invitation)?;
        let mail = |organization| {
            notify::invited(
                tx,
                &invitation,
                organization,
                &link(tx, &invitation, organization)?,
                None,
                false,
            )
        };
        if invitation.platform_role.is_some() {
            mail(PLATFORM)?;
        }
        for membership in &invitation.memberships {
            match membership.record.status {
                MembershipStatus::Invited => mail(membership.organization.id)?,
                MembershipStatus::Expired => {
                    notify::invitation_lapsed(tx, &invitation, membership)?
                }
                _ => {}
            }
        }
    }
    Ok(())
}
