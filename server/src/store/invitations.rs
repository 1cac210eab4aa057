//! Inviting people, and their accepting.

use meander_domain::{
    Account, Email, Locale, MeanderError, Name, Organization, PLATFORM, Phone, Placement, Result,
    Secret, User,
};

use super::accounts::{self, Cause};
use super::links::{self, Link, Purpose};
use crate::db::Tx;

/// Someone to invite. For a known address only the address counts: the profile is its owner's.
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
        (user.phone, user.locale) = (self.phone, self.locale);
        Account::new(user)
    }
}

/// Invites to an organisation, or with none to be a global admin. Returns the link to send.
pub fn invite(
    tx: &Tx,
    invitee: Invitee,
    to: Option<(&Organization, Placement)>,
    cause: &Cause,
) -> Result<(Account, Secret)> {
    let (email, organization) = (invitee.email.clone(), to.as_ref().map_or(PLATFORM, |it| it.0.id));
    let known = accounts::id_of(tx, &email)?.map(|id| accounts::load(tx, id)).transpose()?;
    let mut account = known.clone().unwrap_or_else(|| invitee.into_account(tx));
    match to {
        Some((organization, placement)) => {
            account.invite(organization, placement, cause.actor, tx.now)?
        }
        None => account.invite_to_platform(cause.actor, tx.now)?,
    }
    let account = accounts::save(tx, known.as_ref(), account, cause)?;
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

/// Accepts an invitation, and uses its link up.
pub fn accept(tx: &Tx, pasted: &Secret) -> Result<Account> {
    let (link, account) = find(tx, pasted)?;
    links::withdraw_invitation(tx, link.user_id, link.organization_id)?;
    let cause = Cause { actor: Some(link.user_id), reason: None };
    accounts::change(tx, account, &cause, |account| account.accept(link.organization_id, tx.now))
}
