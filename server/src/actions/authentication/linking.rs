//! Which account an outside identity belongs to. No address or phone number ever decides that.

use meander_domain::effects::Attribution;
use meander_domain::{Account, Rule, User, UserStatus};
use serde_json::json;

use crate::actions::save;
use crate::error::Result;
use crate::store::identities::{self, Vouched};
use crate::store::{Tx, audit};

pub fn sign_up(tx: &Tx, who: &Vouched) -> Result<Account> {
    let names = who.names.clone().filter(|_| tx.config.allow_provider_signup);
    let (first_name, last_name) = names.ok_or(Rule::InviteOnlyRegistration)?;
    let mut user = User::new(None, first_name, last_name, tx.now);
    user.phone = who.phone.clone();
    user.status = UserStatus::Active;
    save::account(tx, None, Account::new(user), &Attribution::default())
}

/// Attaches `who` to the account. One subject is one user, and a user has one subject of a provider.
pub fn link(tx: &Tx, account: Account, who: &Vouched) -> Result<Account> {
    let user = account.user.id;
    let by_method = || json!({ "method": who.method });
    match identities::owner(tx, who)? {
        Some(owner) => Rule::UniqueIdentityClaimPerProvider.require(owner == user)?,
        None => {
            Rule::IdentitySubjectImmutable.require(identities::insert(tx, user, who)?)?;
            audit::own_act(tx, user, "identity.linked", by_method());
        }
    }
    if let Some(number) = &who.national_id {
        identities::set_national_id(tx, user, number, who.method)?;
        audit::own_act(tx, user, "national_id.stored", by_method());
    }
    save::change(tx, account, &Attribution::by(user), |Account { user, .. }| {
        user.phone = user.phone.take().or_else(|| who.phone.clone());
        Ok(())
    })
}
