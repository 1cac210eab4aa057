//! Inviting people, and their accepting.

use meander_domain::{
    Account, Email, Locale, MeanderError, Name, Organization, PLATFORM, Phone, Placement, Result,
    Secret, User,
};
use uuid::Uuid;

use super::save;
use crate::store::links::{self, Link, Purpose};
use crate::store::{Attribution, Tx, accounts, organizations};

/// Someone to invite. Once they have accepted anywhere, the profile is theirs and only the address counts.
#[derive(Clone, PartialEq)]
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

    pub fn into_account(self, tx: &Tx) -> Account {
        let mut user = User::new(Some(self.email), self.first_name, self.last_name, tx.now);
        user.phone = self.phone;
        user.locale = self.locale;
        Account::new(user)
    }
}

/// Invites to an organisation, or with none to be a global admin. Returns the link to send.
pub fn invite(
    tx: &Tx,
    invitee: Invitee,
    to: Option<(&Organization, Placement)>,
    attribution: &Attribution,
) -> Result<(Account, Secret)> {
    let email = invitee.email.clone();
    let organization = to.as_ref().map_or(PLATFORM, |it| it.0.id);
    let known = accounts::id_of(tx, &email)?.map(|id| accounts::load(tx, id)).transpose()?;
    let mut account = known.clone().unwrap_or_else(|| invitee.clone().into_account(tx));
    let is_ours_to_mend = account.user.invitation_accepted_at.is_none()
        && account.memberships.iter().all(|it| it.organization.id == organization);
    if is_ours_to_mend {
        let User { first_name, last_name, phone, .. } = &mut account.user;
        *first_name = invitee.first_name;
        *last_name = invitee.last_name;
        *phone = invitee.phone.or(phone.take());
    }
    match to {
        Some((organization, placement)) => {
            account.invite(organization, placement, attribution.actor, tx.now)?
        }
        None => account.invite_to_platform(attribution.actor, tx.now)?,
    }
    let account = save::account(tx, known.as_ref(), account, attribution)?;
    let link = links::issue(tx, Purpose::Invitation, account.user.id, organization, &email)?;
    Ok((account, link))
}

/// The invitation behind a pasted link, and its account.
pub fn find(tx: &Tx, pasted: &Secret) -> Result<(Link, Account)> {
    let link = links::find(tx, Purpose::Invitation, pasted)?;
    let account = accounts::load(tx, link.user_id)?;
    // A link sent to an address that the person has since left must not open their account.
    if account.user.email.as_ref() != Some(&link.email) {
        return Err(MeanderError::InvalidLink);
    }
    Ok((link, account))
}

/// As [`accept`], for someone who is already known to be `user`.
///
/// Someone who signed up through a provider has no address, so inviting them made a second account.
/// They take over its address and its invitation, and it is closed.
pub fn accept_as(tx: &Tx, pasted: &Secret, user: Uuid) -> Result<Account> {
    let (link, invited) = find(tx, pasted)?;
    let own = accounts::load(tx, user)?;
    let is_stand_in = own.user.email.is_none() && invited.user.invitation_accepted_at.is_none();
    let Some(membership) =
        invited.membership_in(link.organization_id).filter(|_| is_stand_in).cloned()
    else {
        return if link.user_id == user {
            accept(tx, pasted)
        } else {
            Err(MeanderError::InvalidLink)
        };
    };
    let role = membership.role().ok_or(MeanderError::InvalidLink)?;
    let units = organizations::hierarchy(tx, link.organization_id)?;
    let placement =
        Placement::new(role, membership.scope(), &membership.record.associations, &units)?;
    save::change(tx, invited, &Attribution::by(user), |stand_in| {
        stand_in.user.email = None;
        stand_in.deactivate(None, user, tx.now)
    })?;
    save::change(tx, own, &Attribution::by(user), |own| {
        own.user.email = Some(link.email);
        own.invite(&membership.organization, placement, membership.record.invited_by, tx.now)?;
        own.accept(link.organization_id, tx.now)
    })
}

/// Accepts an invitation, and uses its link up.
pub fn accept(tx: &Tx, pasted: &Secret) -> Result<Account> {
    let (link, account) = find(tx, pasted)?;
    links::withdraw_invitation(tx, link.user_id, link.organization_id)?;
    let attribution = Attribution::by(link.user_id);
    save::change(tx, account, &attribution, |account| account.accept(link.organization_id, tx.now))
}
