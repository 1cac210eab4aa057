//! Which account an outside identity belongs to. No address or phone number ever decides that.

use meander_domain::{Account, PLATFORM, Result, Rule, Secret, SignInFault, User, UserStatus};
use serde_json::{Value, json};
use uuid::Uuid;

use super::{inviting, save};
use crate::store::identities::{self, Vouched};
use crate::store::{Attribution, Tx, accounts, audit};

/// Refuses if the account has a way to sign in, so that a forwarded invitation takes none over.
pub fn require_unclaimed(tx: &Tx, user: Uuid) -> Result<()> {
    if accounts::has_a_way_in(tx, user)? { Err(SignInFault::AccountInUse.into()) } else { Ok(()) }
}

/// The account that `who` signs in to: the invited one, their own, or perhaps a new one.
pub fn admit(tx: &Tx, who: &Vouched, invitation: Option<&Secret>) -> Result<Account> {
    let account = match (invitation, identities::owner(tx, who)?) {
        (Some(link), None) => {
            let account = inviting::accept(tx, link)?;
            require_unclaimed(tx, account.user.id)?;
            account
        }
        (Some(link), Some(owner)) if accounts::load(tx, owner)?.user.email.is_none() => {
            inviting::accept_as(tx, link, owner)?
        }
        // Linking then refuses it, unless the invitation is the owner's.
        (Some(link), Some(_)) => inviting::accept(tx, link)?,
        (None, Some(owner)) => accounts::load(tx, owner)?,
        (None, None) => sign_up(tx, who)?,
    };
    link(tx, &account, who)?;
    Ok(account)
}

fn sign_up(tx: &Tx, who: &Vouched) -> Result<Account> {
    let names = who.names.clone().filter(|_| tx.config.allow_provider_signup);
    let (first_name, last_name) = names.ok_or(Rule::InviteOnlyRegistration)?;
    let mut user = User::new(None, first_name, last_name, tx.now);
    user.phone = who.phone.clone();
    user.status = UserStatus::Active;
    save::account(tx, None, Account::new(user), &Attribution::default())
}

/// Attaches `who` to the account, for good. One subject is one user, and a user has one subject.
pub fn link(tx: &Tx, account: &Account, who: &Vouched) -> Result<()> {
    let user = account.user.id;
    let attribution = Attribution::by(user);
    let log =
        audit::Log::new(tx, account.primary_organization().unwrap_or(PLATFORM), user, &attribution);
    let by_method = || json!({ "method": who.method });
    match identities::owner(tx, who)? {
        Some(owner) => Rule::UniqueIdentityClaimPerProvider.require(owner == user)?,
        None => {
            Rule::IdentitySubjectImmutable.require(identities::insert(tx, user, who)?)?;
            log.record("identity.linked", Value::Null, by_method())?;
        }
    }
    if let Some(number) = &who.national_id {
        identities::set_national_id(tx, user, number, who.method)?;
        log.record("national_id.stored", Value::Null, by_method())?;
    }
    Ok(())
}
