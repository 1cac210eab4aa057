//! Accounts: a user with their memberships, roles and keys.

use meander_domain::{
    Account, DeviceKey, Email, KeyApproval, OrgMembership, PLATFORM, PersonalDetails, Placement,
    Result, RoleAssignment, Rule,
};
use serde::Deserialize;
use serde_json::json;
use uuid::Uuid;

use super::second_factors::HAS_SECOND_FACTOR;
use super::{Tx, memberships, wall};
use crate::db::{Row, Rows, params};

/// In a write it first takes the person's turn, so the account stays as it is read.
pub fn load(tx: &Tx, id: Uuid) -> Result<Account> {
    tx.take_turn(id)?;
    let rows = wall::across(tx, || tx.rows(&select("", "WHERE u.id = $1"), params![id]))?;
    Ok(read(&rows)?.ok_or(Rule::UserIdExists)?)
}

/// One statement for the whole account of user `u`, with a row for each membership.
pub(super) fn select(more_columns: &str, clauses: &str) -> String {
    format!(
        "SELECT u.*, (SELECT '[' || COALESCE(string_agg(public_keys, ',' ORDER BY id), '') || ']' FROM devices WHERE user_id = u.id) AS keys,
                {HAS_SECOND_FACTOR} AS has_second_factor,
                '' AS next, p.*, '' AS next, m.*, '' AS next, o.*, '' AS next, r.* {more_columns}
         FROM users u
         LEFT JOIN role_assignments p ON p.user_id = u.id AND p.organization_id = '{PLATFORM}' AND p.revoked_at IS NULL
         LEFT JOIN memberships m ON m.user_id = u.id
         LEFT JOIN organizations o ON o.id = m.organization_id
         LEFT JOIN role_assignments r ON r.user_id = u.id AND r.organization_id = m.organization_id AND r.revoked_at IS NULL
         {clauses}"
    )
}

pub(super) fn read(rows: &Rows) -> Result<Option<Account>> {
    #[derive(Deserialize)]
    struct Besides {
        invited_address: Option<Email>,
        key_approvals: Vec<KeyApproval>,
        keys: Vec<DeviceKey>,
        has_second_factor: bool,
    }
    let rows: Vec<_> = rows.iter().map(Row::parts).collect();
    let Some(&[user, platform_role, ..]) = rows.first().map(Vec::as_slice) else { return Ok(None) };
    let Besides { invited_address, key_approvals: approvals, keys, has_second_factor } =
        user.read()?;
    let platform_role = platform_role.read_if_joined()?;
    let mut account = Account {
        invited_address,
        approvals,
        keys,
        platform_role,
        has_second_factor,
        ..Account::new(user.read()?)
    };
    for parts in &rows {
        if let [_, _, membership, organization, role, ..] = parts[..]
            && let Some(record) = membership.read_if_joined()?
        {
            account.memberships.push(OrgMembership {
                record,
                frozen: memberships::frozen(membership)?,
                organization: organization.read()?,
                assignment: role.read_if_joined()?,
            });
        }
    }
    account.memberships.sort_by_key(|it| (it.record.created_at, it.record.id));
    Ok(Some(account))
}

pub fn id_of(tx: &Tx, email: &Email) -> Result<Option<Uuid>> {
    Ok(tx.first("SELECT id FROM users WHERE email = $1", params![email])?.map(|(id,)| id))
}

/// The account that has this address, open or closed. An invitation has none.
pub fn at(tx: &Tx, email: &Email) -> Result<Option<Account>> {
    id_of(tx, email)?.map(|id| load(tx, id)).transpose()
}

/// The invitations that any organisation has sent to this address, oldest first.
pub fn invitations_to(tx: &Tx, email: &Email) -> Result<Vec<Account>> {
    let ids =
        tx.column("SELECT id FROM users WHERE invited_address = $1 ORDER BY id", params![email])?;
    ids.into_iter().map(|id| load(tx, id)).collect()
}

/// Everyone whom `organization` knows by this address: a member, then an invitee, then those who
/// have left, the latest first. On the platform it is the account, and then a global admin to be.
pub fn known_as(tx: &Tx, organization: Uuid, email: &Email) -> Result<Vec<Account>> {
    if organization == PLATFORM {
        let invited =
            invitations_to(tx, email)?.into_iter().filter(|it| it.platform_role.is_some());
        let mut known: Vec<_> = at(tx, email)?.into_iter().chain(invited).collect();
        known.sort_by_key(Account::is_closed);
        return Ok(known);
    }
    // The `|| ''` keeps the planner on the address's index, and off the organisation's.
    let ids = tx.column(
        "SELECT user_id FROM (
           SELECT m.* FROM users u JOIN memberships m ON m.user_id = u.id
           WHERE u.email = $2 AND m.organization_id || '' = $1 AND m.status IN ('active', 'paused')
           UNION ALL SELECT m.* FROM users u JOIN memberships m ON m.user_id = u.id
           WHERE u.invited_address = $2 AND m.organization_id || '' = $1
           UNION ALL SELECT * FROM memberships WHERE frozen_email = $2 AND organization_id || '' = $1
         ) AS known
         ORDER BY status IN ('active', 'paused') DESC, status = 'deactivated', deactivated_at DESC, id DESC",
        params![organization, email],
    )?;
    ids.into_iter().map(|id| load(tx, id)).collect()
}

/// Those whom an admin of `organization` may mean by an address as typed, or the one with a membership's id.
pub fn find_all_in(tx: &Tx, organization: Uuid, typed: &str) -> Result<Vec<Account>> {
    let found = match typed.parse::<Uuid>() {
        Ok(membership) => {
            let select = "SELECT user_id FROM memberships WHERE id = $1 AND organization_id = $2";
            let ids = tx.column(select, params![membership, organization])?;
            ids.into_iter().map(|id| load(tx, id)).collect::<Result<_>>()?
        }
        Err(_) => known_as(tx, organization, &Email::parse(typed)?)?,
    };
    Rule::UserIdExists.require(!found.is_empty())?;
    Ok(found)
}

/// The likeliest of those.
pub fn find_in(tx: &Tx, organization: Uuid, typed: &str) -> Result<Account> {
    Ok(find_all_in(tx, organization, typed)?.swap_remove(0))
}

/// The place that the person has in `organization`, or had when they left.
pub fn last_placement(tx: &Tx, account: &Account, organization: Uuid) -> Result<Option<Placement>> {
    let role: Option<RoleAssignment> = tx.first(
        "SELECT * FROM role_assignments WHERE user_id = $1 AND organization_id = $2
         ORDER BY granted_at DESC, id DESC LIMIT 1",
        params![account.user.id, organization],
    )?;
    let held = role.zip(account.membership_in(organization));
    Ok(held.map(|(role, membership)| role.placement(&membership.record.associations)))
}

/// Blanks an invitation that the account `into` has adopted.
pub fn merge(tx: &Tx, invitation: Uuid, into: Uuid) -> Result<()> {
    let PersonalDetails { first_name, last_name, .. } = PersonalDetails::erased();
    tx.execute(
        "UPDATE users SET merged_into = $2, invited_address = NULL, first_name = $3, last_name = $4, phone = NULL,
                          status = 'deactivated', deactivated_at = $5
         WHERE id = $1",
        params![invitation, into, first_name, last_name, tx.now],
    )
}

/// The invitations that the account has adopted.
pub fn merged_into(tx: &Tx, user: Uuid) -> Result<Vec<Uuid>> {
    tx.column("SELECT id FROM users WHERE merged_into = $1", params![user])
}

pub fn any_exists(tx: &Tx) -> Result<bool> {
    Ok(tx.first::<(Uuid,)>("SELECT id FROM users LIMIT 1", &[])?.is_some())
}

pub fn save_user(tx: &Tx, account: &Account) -> Result<()> {
    let mut row = json!(account.user);
    row["invited_address"] = json!(account.invited_address);
    row["key_approvals"] = json!(account.approvals);
    tx.save("users", &row)
}

pub fn save_role(tx: &Tx, role: &RoleAssignment) -> Result<()> {
    tx.save("role_assignments", role)
}

/// Someone's whole name, as `organization` knows it.
pub fn name_in(tx: &Tx, organization: Uuid, user: Option<Uuid>) -> Result<Option<String>> {
    let select = "SELECT COALESCE(m.frozen_first_name, u.first_name) || ' ' || COALESCE(m.frozen_last_name, u.last_name)
         FROM users u LEFT JOIN memberships m ON m.user_id = u.id AND m.organization_id = $2
         WHERE u.id = (SELECT COALESCE(merged_into, id) FROM users WHERE id = $1)";
    Ok(tx.column(select, params![user, organization])?.pop())
}

/// Format 1 kept a domain as it was typed. Of two accounts at one mailbox, the other stays as it is.
pub(super) fn respell_addresses(tx: &Tx) -> Result<()> {
    for (table, column) in [
        ("users", "email"),
        ("users", "invited_address"),
        ("memberships", "frozen_email"),
        ("links", "email"),
    ] {
        for old in tx.column::<String>(
            &format!("SELECT {column} FROM {table} WHERE {column} LIKE '%xn--%'"),
            &[],
        )? {
            if let Ok(new) = Email::parse(&old)
                && !((table, column) == ("users", "email") && id_of(tx, &new)?.is_some())
            {
                tx.execute(
                    &format!("UPDATE {table} SET {column} = $2 WHERE {column} = $1"),
                    params![old, new],
                )?;
            }
        }
    }
    Ok(())
}
