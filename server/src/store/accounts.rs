//! Loads accounts, and is the one way to change them.

use meander_domain::{
    Account, DeviceKey, Email, FreeText, Membership, PLATFORM, Result, RoleAssignment, Rule, Seat,
};
use uuid::Uuid;

use super::organizations;
pub use super::save::save;
use crate::db::{Tx, params};

/// Who made a change and why, for the audit log. Time and operators have no actor.
#[derive(Clone, Default)]
pub struct Cause {
    pub actor: Option<Uuid>,
    pub reason: Option<FreeText>,
    /// The one organisation whose log may say who and why, if an admin of that one acted.
    pub within: Option<Uuid>,
}

impl Cause {
    pub fn by(actor: Uuid) -> Self {
        Self { actor: Some(actor), ..Self::default() }
    }
}

pub fn load(tx: &Tx, id: Uuid) -> Result<Account> {
    let user = tx.first("SELECT * FROM users WHERE id = $1", params![id])?;
    let mut account = Account::new(user.ok_or(Rule::UserIdExists)?);
    let roles: Vec<RoleAssignment> = tx.all(
        "SELECT * FROM role_assignments WHERE user_id = $1 AND revoked_at IS NULL",
        params![id],
    )?;
    let role_in =
        |organization| roles.iter().find(|it| it.organization_id == organization).cloned();
    let memberships: Vec<Membership> = tx
        .all("SELECT * FROM memberships WHERE user_id = $1 ORDER BY created_at, id", params![id])?;
    for membership in memberships {
        let organization = organizations::load(tx, membership.organization_id)?;
        account.seats.push(Seat { assignment: role_in(organization.id), organization, membership });
    }
    account.platform_role = role_in(PLATFORM);
    let keys: Vec<(DeviceKey,)> = tx.all(
        "SELECT public_keys FROM devices WHERE user_id = $1 AND public_keys IS NOT NULL ORDER BY id",
        params![id],
    )?;
    account.keys = keys.into_iter().map(|(key,)| key).collect();
    Ok(account)
}

pub fn id_of(tx: &Tx, email: &Email) -> Result<Option<Uuid>> {
    Ok(tx.first("SELECT id FROM users WHERE email = $1", params![email])?.map(|(id,)| id))
}

/// The account of an address as typed.
pub fn find(tx: &Tx, email: &str) -> Result<Account> {
    load(tx, id_of(tx, &Email::parse(email)?)?.ok_or(Rule::UserIdExists)?)
}

/// Runs `edit` on the account as it is now, and saves what changed.
pub fn change(
    tx: &Tx,
    account: Account,
    cause: &Cause,
    edit: impl FnOnce(&mut Account) -> Result<()>,
) -> Result<Account> {
    let before = settle(tx, account)?;
    let mut after = before.clone();
    edit(&mut after)?;
    save(tx, Some(&before), after, cause)
}

/// Saves the changes that time has brought, which are nobody's doing.
pub fn settle(tx: &Tx, before: Account) -> Result<Account> {
    let mut after = before.clone();
    after.settle(tx.now)?;
    save(tx, Some(&before), after, &Cause::default())
}
