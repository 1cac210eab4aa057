//! Accounts: a user with their memberships, roles and keys.

use std::collections::{BTreeMap, HashMap};

use meander_domain::{
    Account, DeviceKey, Email, HeldRole, KeyApproval, OrgMembership, PLATFORM, PersonalDetails,
    Placement, Rule, User,
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::api::MemberRef;
use crate::db::{Row, Rows, Value, params};
use crate::error::Result;
use crate::store::second_factors::HAS_SECOND_FACTOR;
use crate::store::{Tx, memberships};

pub type Accounts = BTreeMap<Uuid, Account>;

/// In a write it first locks the people, so the accounts stay as they are read.
pub fn load_all(tx: &Tx, ids: &[Uuid]) -> Result<Accounts> {
    tx.lock_people(ids.iter().copied())?;
    load_unlocked(tx, ids)
}

/// For people whom a write only tells of something. It has only their memberships in the transaction's reach.
pub fn load_unlocked(tx: &Tx, ids: &[Uuid]) -> Result<Accounts> {
    if ids.is_empty() {
        return Ok(Accounts::new());
    }
    read(&tx.rows(&select(&keys_and_factor(), "WHERE u.id = ANY($1)"), &[Value::list(ids)])?)
}

pub fn load(tx: &Tx, id: Uuid) -> Result<Account> {
    Ok(load_all(tx, &[id])?.remove(&id).ok_or(Rule::UserIdExists)?)
}

pub fn load_in_order(tx: &Tx, ids: &[Uuid]) -> Result<Vec<Account>> {
    let mut accounts = load_all(tx, ids)?;
    Ok(ids.iter().filter_map(|id| accounts.remove(id)).collect())
}

/// The `more_columns` that make an account whole. Without them it has no keys, and no second factor.
pub(in crate::store) fn keys_and_factor() -> String {
    format!(
        ", {HAS_SECOND_FACTOR} AS has_second_factor,
         (SELECT '[' || string_agg(public_keys, ',' ORDER BY id) || ']' FROM devices WHERE user_id = u.id) AS keys"
    )
}

/// One statement for the account of user `u`, with a row for each membership and for a global admin's role.
pub(in crate::store) fn select(more_columns: &str, clauses: &str) -> String {
    format!(
        "SELECT m.*, '' AS next, o.*, '' AS next, r.*, '' AS next, u.* {more_columns}
         FROM users u
         LEFT JOIN memberships m ON m.user_id = u.id
         LEFT JOIN organizations o ON o.id = m.organization_id
         LEFT JOIN role_assignments r
           ON r.user_id = u.id AND r.organization_id IN (m.organization_id, '{PLATFORM}') AND r.revoked_at IS NULL
         {clauses}"
    )
}

pub(in crate::store) fn read(rows: &Rows) -> Result<Accounts> {
    #[derive(Deserialize)]
    struct Besides {
        invited_address: Option<Email>,
        key_approvals: Vec<KeyApproval>,
        keys: Option<Vec<DeviceKey>>,
        #[serde(default)]
        has_second_factor: bool,
    }
    #[derive(Deserialize)]
    struct Waiting {
        is_waiting: bool,
    }
    let mut accounts = Accounts::new();
    for parts in rows.iter().map(Row::parts) {
        let [membership, organization, role, user, ..] = parts[..] else { continue };
        let Besides { invited_address, key_approvals: approvals, keys, has_second_factor } =
            user.read()?;
        let user: User = user.read()?;
        let account = accounts.entry(user.id).or_insert(Account {
            invited_address,
            approvals,
            keys: keys.unwrap_or_default(),
            has_second_factor,
            ..Account::new(user)
        });
        let mut held_role: Option<HeldRole> = role.read_if_joined()?;
        if let Some(platform_role) = held_role.take_if(|it| it.organization_id == PLATFORM) {
            account.platform_role = Some(platform_role);
        }
        if let Some(record) = membership.read_if_joined()? {
            let Waiting { is_waiting } = membership.read()?;
            let (frozen, organization) = (memberships::frozen(membership)?, organization.read()?);
            account.memberships.push(OrgMembership {
                record,
                frozen,
                organization,
                held_role,
                is_waiting,
            });
            account
                .memberships
                .sort_by_key(|it| (it.record.created_at, it.record.id, it.held_role.is_none()));
            account.memberships.dedup_by_key(|it| it.record.id);
        }
    }
    Ok(accounts)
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
    let select = "SELECT id FROM users WHERE invited_address = $1 ORDER BY id";
    load_in_order(tx, &tx.column(select, params![email])?)
}

/// For each address, everyone whom `organization` knows by it: a member, then an invitee, then those
/// who have left, the latest first. On the platform it is the account, and then a global admin to be.
pub fn ids_known_as(
    tx: &Tx,
    organization: Uuid,
    addresses: &[&Email],
) -> Result<HashMap<Email, Vec<Uuid>>> {
    // The `|| ''` keeps the planner on the address's index, and off the organisation's.
    let select = if organization == PLATFORM {
        tx.allow_rows_of([PLATFORM])?;
        "SELECT COALESCE(email, invited_address), id FROM users u
         WHERE email = ANY($2) OR (invited_address = ANY($2) AND EXISTS (
           SELECT 1 FROM role_assignments WHERE user_id = u.id AND organization_id = $1 AND revoked_at IS NULL))
         ORDER BY status = 'deactivated', email IS NULL, id"
    } else {
        "SELECT address, user_id FROM (
           SELECT u.email AS address, m.* FROM users u JOIN memberships m ON m.user_id = u.id
           WHERE u.email = ANY($2) AND m.organization_id || '' = $1 AND m.status IN ('active', 'paused')
           UNION ALL SELECT u.invited_address, m.* FROM users u JOIN memberships m ON m.user_id = u.id
           WHERE u.invited_address = ANY($2) AND m.organization_id || '' = $1
           UNION ALL SELECT frozen_email, * FROM memberships WHERE frozen_email = ANY($2) AND organization_id || '' = $1
         ) AS known
         ORDER BY status IN ('active', 'paused') DESC, status = 'deactivated', deactivated_at DESC, id DESC"
    };
    let values = [Value::of(&organization), Value::list(addresses.iter().map(|it| it.as_str()))];
    let mut known = HashMap::<Email, Vec<Uuid>>::new();
    for (address, id) in tx.all(select, &values)? {
        known.entry(address).or_default().push(id);
    }
    Ok(known)
}

pub fn known_as(tx: &Tx, organization: Uuid, email: &Email) -> Result<Vec<Account>> {
    load_in_order(tx, &ids_known_as(tx, organization, &[email])?.remove(email).unwrap_or_default())
}

/// For each of `members`, the people whom an admin of `organization` may mean, the likeliest first.
/// It fails if any of them names nobody.
pub fn ids_in(tx: &Tx, organization: Uuid, members: &[&MemberRef]) -> Result<Vec<Vec<Uuid>>> {
    let addresses: Vec<Option<Email>> =
        members.iter().map(|it| it.address()).collect::<Result<_, _>>()?;
    let ids = Value::list(members.iter().filter_map(|it| it.membership()));
    let select =
        "SELECT id, user_id FROM memberships WHERE id = ANY($2) AND organization_id || '' = $1";
    let by_id = tx.ask(select, &[Value::of(&organization), ids], Rows::read);
    let by_address = ids_known_as(tx, organization, &Vec::from_iter(addresses.iter().flatten()))?;
    let by_id: HashMap<Uuid, Uuid> = by_id.get()?.into_iter().collect();
    let found = members.iter().zip(&addresses).map(|(member, address)| match address {
        Some(address) => by_address.get(address).cloned(),
        None => Some(vec![*by_id.get(&member.membership()?)?]),
    });
    Ok(found.collect::<Option<_>>().ok_or(Rule::UserIdExists)?)
}

/// The place that the person has in `organization`, or had when they left.
pub fn last_placement(tx: &Tx, account: &Account, organization: Uuid) -> Result<Option<Placement>> {
    let select = "SELECT * FROM role_assignments WHERE user_id = $1 AND organization_id = $2
         ORDER BY granted_at DESC, id DESC LIMIT 1";
    let role: Option<HeldRole> = tx.first(select, params![account.user.id, organization])?;
    let held = role.zip(account.membership_in(organization));
    Ok(held.map(|(role, membership)| role.placement(&membership.record.associations)))
}

/// Blanks an invitation that the account `into` has adopted.
pub fn merge(tx: &Tx, invitation: Uuid, into: Uuid) -> Result<()> {
    let PersonalDetails { first_name, last_name, .. } = PersonalDetails::erased();
    let update =
        "UPDATE users SET merged_into = $2, invited_address = NULL, first_name = $3, last_name = $4, phone = NULL,
                          status = 'deactivated', deactivated_at = $5
         WHERE id = $1";
    tx.execute(update, params![invitation, into, first_name, last_name, tx.now])
}

/// The invitations that these accounts have adopted, as pairs of account and invitation.
pub fn merged_into(tx: &Tx, users: &[Uuid]) -> Result<Vec<(Uuid, Uuid)>> {
    if users.is_empty() {
        return Ok(Vec::new());
    }
    tx.all("SELECT merged_into, id FROM users WHERE merged_into = ANY($1)", &[Value::list(users)])
}

pub fn any_exists(tx: &Tx) -> Result<bool> {
    Ok(tx.first::<(Uuid,)>("SELECT id FROM users LIMIT 1", &[])?.is_some())
}

#[derive(Serialize)]
pub struct UserRow {
    #[serde(flatten)]
    pub user: Box<User>,
    pub invited_address: Option<Email>,
    pub key_approvals: Vec<KeyApproval>,
}

pub fn save_users(tx: &Tx, users: &[UserRow]) -> Result<()> {
    tx.save_all("users", users)
}

/// A role that is revoked must come before its successor.
pub fn save_roles<'a>(tx: &Tx, roles: impl IntoIterator<Item = &'a HeldRole>) -> Result<()> {
    tx.save_all("role_assignments", roles)
}

/// Someone's whole name, as `organization` knows it.
pub fn name_in(tx: &Tx, organization: Uuid, user: Option<Uuid>) -> Result<Option<String>> {
    let select = "SELECT COALESCE(m.frozen_first_name, u.first_name) || ' '
                      || COALESCE(m.frozen_last_name, u.last_name)
         FROM users u LEFT JOIN memberships m ON m.user_id = u.id AND m.organization_id = $2
         WHERE u.id = (SELECT COALESCE(merged_into, id) FROM users WHERE id = $1)";
    Ok(tx.column(select, params![user, organization])?.pop())
}

/// Format 1 kept a domain as it was typed. Of two accounts at one mailbox, the other stays as it is.
pub(in crate::store) fn respell_addresses(tx: &Tx) -> Result<()> {
    for (table, column) in [
        ("users", "email"),
        ("users", "invited_address"),
        ("memberships", "frozen_email"),
        ("links", "email"),
    ] {
        let select = format!("SELECT {column} FROM {table} WHERE {column} LIKE '%xn--%'");
        let update = format!("UPDATE {table} SET {column} = $2 WHERE {column} = $1");
        for old in tx.column::<String>(&select, &[])? {
            if let Ok(new) = Email::parse(&old)
                && !((table, column) == ("users", "email") && id_of(tx, &new)?.is_some())
            {
                tx.execute(&update, params![old, new])?;
            }
        }
    }
    Ok(())
}

/// Some of the open accounts that are held, those held after an objection first.
pub fn held(tx: &Tx, limit: usize) -> Result<Vec<Account>> {
    let select = "SELECT id FROM users u WHERE is_barred = 1 AND status <> 'deactivated'
        ORDER BY EXISTS (SELECT 1 FROM address_changes WHERE id = u.id AND state = 'objected') DESC, id DESC LIMIT $1";
    load_in_order(tx, &tx.column(select, params![limit])?)
}

/// Some of the invitations to be the admin of an organisation that has none yet.
pub fn first_admins_invited(tx: &Tx, limit: usize) -> Result<Vec<Account>> {
    let select = "SELECT u.id FROM organizations o
        JOIN role_assignments r ON r.organization_id = o.id AND r.role = 'org_admin' AND r.revoked_at IS NULL
        JOIN users u ON u.id = r.user_id AND u.invited_address IS NOT NULL
        WHERE NOT EXISTS (
          SELECT 1 FROM role_assignments other JOIN users admin ON admin.id = other.user_id
          WHERE other.organization_id = o.id AND other.role = 'org_admin' AND other.revoked_at IS NULL
            AND other.scope = '[]' AND admin.status IN ('active', 'paused'))
        ORDER BY u.id DESC LIMIT $1";
    load_in_order(tx, &tx.column(select, params![limit])?)
}
