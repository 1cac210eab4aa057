//! Which account an outside identity belongs to. No address or phone number ever decides that.

use meander_domain::{
    Account, Name, NationalId, PLATFORM, Phone, Result, Rule, Secret, SignInFault, SignInMethod,
    User, UserStatus,
};
use serde_json::{Value, json};
use uuid::Uuid;

use super::accounts::{self, Cause};
use super::{audit, invitations};
use crate::db::{Tx, params};

/// Someone whom a provider has vouched for.
pub struct Vouched {
    pub method: SignInMethod,
    /// Whose word the subject is: an issuer, and for Vipps the client too.
    pub authority: String,
    pub subject: String,
    /// The given and the family name.
    pub names: Option<(Name, Name)>,
    pub phone: Option<Phone>,
    /// Set only if the person consented.
    pub national_id: Option<NationalId>,
}

pub fn sealing_context(user: Uuid) -> String {
    format!("national_ids {user}")
}

pub fn owner(tx: &Tx, who: &Vouched) -> Result<Option<Uuid>> {
    let select = "SELECT user_id FROM identities WHERE authority = $1 AND subject = $2";
    Ok(tx.first(select, params![who.authority, who.subject])?.map(|(id,)| id))
}

/// Refuses if the account has a way to sign in, so that a forwarded invitation takes none over.
pub fn require_unclaimed(tx: &Tx, user: Uuid) -> Result<()> {
    let ways = "SELECT id FROM passwords WHERE id = $1 UNION SELECT user_id FROM identities WHERE user_id = $1
                UNION SELECT user_id FROM passkeys WHERE user_id = $1";
    tx.first::<(Uuid,)>(ways, params![user])?
        .map_or(Ok(()), |_| Err(SignInFault::AccountInUse.into()))
}

/// The account that `who` signs in to: the invited one, their own, or perhaps a new one.
pub fn admit(tx: &Tx, who: &Vouched, invitation: Option<&Secret>) -> Result<Account> {
    let account = match (invitation, owner(tx, who)?) {
        (Some(link), None) => {
            let account = invitations::accept(tx, link)?;
            require_unclaimed(tx, account.user.id).map(|()| account)?
        }
        (Some(link), Some(owner)) if accounts::load(tx, owner)?.user.email.is_none() => {
            invitations::accept_as(tx, link, owner)?
        }
        // Linking then refuses it, unless the invitation is the owner's.
        (Some(link), Some(_)) => invitations::accept(tx, link)?,
        (None, Some(owner)) => accounts::load(tx, owner)?,
        (None, None) => sign_up(tx, who)?,
    };
    link(tx, &account, who).map(|()| account)
}

fn sign_up(tx: &Tx, who: &Vouched) -> Result<Account> {
    let names = who.names.clone().filter(|_| tx.app.config.allow_provider_signup);
    let (first_name, last_name) = names.ok_or(Rule::InviteOnlyRegistration)?;
    let mut user = User::new(None, first_name, last_name, tx.now);
    (user.phone, user.status) = (who.phone.clone(), UserStatus::Active);
    accounts::save(tx, None, Account::new(user), &Cause::default())
}

/// Attaches `who` to the account, for good. One subject is one user, and a user has one subject.
pub fn link(tx: &Tx, account: &Account, who: &Vouched) -> Result<()> {
    let user = account.user.id;
    let cause = Cause::by(user);
    let log = audit::Log::new(tx, account.primary_organization().unwrap_or(PLATFORM), user, &cause);
    let by_method = || json!({ "method": who.method });
    match owner(tx, who)? {
        Some(owner) => Rule::UniqueIdentityClaimPerProvider.require(owner == user)?,
        None => {
            let insert =
                "INSERT INTO identities VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING";
            let added =
                tx.execute(insert, params![who.authority, who.subject, user, who.method, tx.now])?;
            Rule::IdentitySubjectImmutable.require(added == 1)?;
            log.record("identity.linked", Value::Null, by_method())?;
        }
    }
    if let Some(number) = &who.national_id {
        let sealed =
            tx.app.keys.seal(tx.now, &sealing_context(user), number.expose().as_bytes())?;
        tx.save("national_ids", &json!({ "id": user, "sealed_number": sealed, "method": who.method, "consented_at": tx.now }))?;
        log.record("national_id.stored", Value::Null, by_method())?;
    }
    Ok(())
}
