//! Inviting. An invitation is the organisation's own record, and looks at no account.

use std::slice;

use meander_domain::collation::fold;
use meander_domain::effects::Attribution;
use meander_domain::{
    Account, Email, Locale, MeanderError, Membership, MembershipStatus, Name, Organization,
    PLATFORM, Phone, Placement, Rule, Secret, Timestamp, User,
};
use uuid::Uuid;

use crate::actions::save;
use crate::actions::save::Changes;
use crate::api::InvitationState;
use crate::error::Result;
use crate::notify::Mailing;
use crate::notify::{self, Letter};
use crate::store::links::{self, Purpose};
use crate::store::{Tx, accounts, memberships};

/// Someone to invite.
#[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Invitee {
    pub email: Email,
    pub first_name: Name,
    pub last_name: Name,
    pub phone: Option<Phone>,
    /// With none, an earlier invitation keeps its language.
    pub locale: Option<Locale>,
}

impl Invitee {
    pub fn parse(
        email: &str,
        first_name: &str,
        last_name: &str,
        phone: &str,
    ) -> Result<Self, MeanderError> {
        Ok(Self {
            email: Email::parse(email)?,
            first_name: Name::parse(first_name, "first_name")?,
            last_name: Name::parse(last_name, "last_name")?,
            phone: Phone::parse_optional(phone)?,
            locale: None,
        })
    }

    /// A record that stands for this invitation alone.
    pub fn into_invitation(self, now: Timestamp) -> Account {
        let mut user = User::new(None, self.first_name, self.last_name, now);
        user.phone = self.phone;
        user.locale = self.locale.unwrap_or_default();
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
    known: &[Account],
    organization: Uuid,
    is_correction: bool,
) -> Result<Option<Placement>> {
    let is_theirs = |known: &&Account| {
        known.membership_in(organization).is_some_and(|it| {
            invitee.is_called(&known.details_in(it).display_name())
                || (is_correction && known.invited_address.is_some() && it.held_role.is_some())
        })
    };
    match known.iter().find(is_theirs) {
        Some(known) => accounts::last_placement(tx, known, organization),
        None => Ok(None),
    }
}

/// An invitation to an organisation that is not stored yet.
pub struct Draft {
    pub invitation: Account,
    /// The same invitation as it was, if this renews one.
    earlier: Option<Account>,
    /// Reinstatements and other people's expired invitations at this address. They are withdrawn,
    /// so that the new invitee inherits nothing that was meant for someone else.
    to_withdraw: Vec<Account>,
}

impl Draft {
    /// `known` are those whom the organisation knows by the address. `is_correction` lets a pending
    /// invitation be renamed.
    pub fn new(
        tx: &Tx,
        invitee: Invitee,
        known: Vec<Account>,
        organization: &Organization,
        placement: Placement,
        is_correction: bool,
        by: &Attribution,
    ) -> Result<Self> {
        let (mut earlier, mut to_withdraw) = (None, Vec::new());
        for known in known {
            let Some(status) = known.membership_in(organization.id).map(|it| it.record.status)
            else {
                continue;
            };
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
                to_withdraw.push(known);
            }
        }
        let mut invitation = renewed(earlier.as_ref(), invitee, tx.now);
        invitation.invite(organization, placement, by.actor, tx.now)?;
        Ok(Self { invitation, earlier, to_withdraw })
    }

    /// Returns the invitation, and those that it has withdrawn.
    pub fn add_to(
        self,
        tx: &Tx,
        changes: &mut Changes,
        organization: Uuid,
        by: &Attribution,
    ) -> Result<(Account, Vec<Account>)> {
        let withdrawn =
            self.to_withdraw.into_iter().map(|it| withdraw(tx, changes, it, organization, by));
        let withdrawn = withdrawn.collect::<Result<_>>()?;
        Ok((changes.put(tx, self.earlier.as_ref(), self.invitation, by), withdrawn))
    }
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
    user.locale = invitee.locale.unwrap_or(user.locale.clone());
    invitation
}

pub fn withdraw(
    tx: &Tx,
    changes: &mut Changes,
    invitation: Account,
    organization: Uuid,
    by: &Attribution,
) -> Result<Account> {
    let actor = by.actor.unwrap_or(invitation.user.id);
    changes.edit(tx, invitation, by, |it| it.end_membership(organization, None, actor, tx.now))
}

/// A link for each invitation, to the address that the organisation knows.
pub fn links(tx: &Tx, organization: Uuid, invited: &[Account]) -> Result<Vec<Secret>> {
    let address = |it: &Account| {
        it.membership_in(organization).map_or_else(|| it.details(), |to| it.details_in(to)).email
    };
    let addresses: Vec<Email> =
        invited.iter().map(address).collect::<Option<_>>().ok_or(Rule::UserIdExists)?;
    let readers = Vec::from_iter(
        invited.iter().zip(&addresses).map(|(it, email)| (it.user.id, email, tx.now)),
    );
    links::issue_all(tx, Purpose::Invitation, organization, &readers)
}

/// Mails invitations that have been stored.
pub fn mail(tx: &Tx, organization: Uuid, invited: &[Account], mailing: Mailing) -> Result<()> {
    if mailing != Mailing::Reminder {
        let ids = invited.iter().filter_map(|it| Some(it.membership_in(organization)?.record.id));
        let state =
            if tx.config.can_mail() { InvitationState::Queued } else { InvitationState::NotSent };
        memberships::note_mailed(tx, &Vec::from_iter(ids), state)?;
    }
    notify::invited(tx, organization, invited, &links(tx, organization, invited)?, mailing)
}

/// Replaces a mail that could not go in time, if its invitation still stands.
pub fn write_anew(tx: &Tx, invitee: Uuid, organization: Uuid) -> Result<()> {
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
    let renewed = save::change(tx, account, &Attribution::default(), renew)?;
    mail(tx, organization, &[renewed], Mailing::Bulk)
}

/// Sends each pending invitation to `email` again. No organisation sees that it was asked for.
pub fn remind(tx: &Tx, email: &Email) -> Result<()> {
    for invitation in accounts::invitations_to(tx, email)? {
        let invitation = save::due_changes(tx, invitation)?;
        let mail =
            |organization| mail(tx, organization, slice::from_ref(&invitation), Mailing::Reminder);
        if invitation.platform_role.is_some() {
            mail(PLATFORM)?;
        }
        for membership in invitation.memberships.iter().filter(|it| !it.is_waiting) {
            match membership.record.status {
                MembershipStatus::Invited => mail(membership.organization.id)?,
                MembershipStatus::Expired => {
                    let organization = &membership.organization.name;
                    let letter = Letter::InvitationLapsed { organization };
                    notify::owner_at(tx, &invitation.user, email, &letter, None)?;
                }
                _ => {}
            }
        }
    }
    Ok(())
}
