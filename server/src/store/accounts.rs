//! Accounts: a user with their memberships, roles and keys.

use meander_domain::{
    Account, DeviceKey, Email, Membership, OrgMembership, PLATFORM, Result, RoleAssignment, Rule,
    User,
};
use uuid::Uuid;

use super::{Tx, organizations};
use crate::db::params;

pub fn load(tx: &Tx, id: Uuid) -> Result<Account> {
    let user = tx.first("SELECT * FROM users WHERE id = $1", params![id])?;
    let mut account = Account::new(user.ok_or(Rule::UserIdExists)?);
    let roles: Vec<RoleAssignment> = tx.all(
        "SELECT * FROM role_assignments WHERE user_id = $1 AND revoked_at IS NULL",
        params![id],
    )?;
    let role_in =
        |organization| roles.iter().find(|it| it.organization_id == organization).cloned();
    let records: Vec<Membership> = tx
        .all("SELECT * FROM memberships WHERE user_id = $1 ORDER BY created_at, id", params![id])?;
    for record in records {
        let organization = organizations::load(tx, record.organization_id)?;
        account.memberships.push(OrgMembership {
            assignment: role_in(organization.id),
            organization,
            record,
        });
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

pub fn any_exists(tx: &Tx) -> Result<bool> {
    Ok(tx.first::<(Uuid,)>("SELECT id FROM users LIMIT 1", &[])?.is_some())
}

pub fn save_user(tx: &Tx, user: &User) -> Result<()> {
    tx.save("users", user)
}

pub fn save_role(tx: &Tx, role: &RoleAssignment) -> Result<()> {
    tx.save("role_assignments", role)
}

/// Whether the account has a password, an outside identity or a passkey.
pub fn has_a_way_in(tx: &Tx, user: Uuid) -> Result<bool> {
    let ways = "SELECT id FROM passwords WHERE id = $1 UNION SELECT user_id FROM identities WHERE user_id = $1
                UNION SELECT user_id FROM passkeys WHERE user_id = $1";
    Ok(tx.first::<(Uuid,)>(ways, params![user])?.is_some())
}
