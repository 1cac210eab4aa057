//! An organisation's members in the order of their names, as an admin searches them.

use meander_domain::collation::{Search, name_order};
use meander_domain::{DAY, MembershipStatus, Name, PersonalDetails, Role};
use uuid::Uuid;

use super::roster;
use crate::api::AdminMember;
use crate::db::{Value, params};
use crate::error::Result;
use crate::store::Tx;

/// Something about a member that an admin should look into.
#[derive(Clone, Copy, PartialEq, strum::Display, strum::EnumString, strum::EnumIter)]
#[strum(serialize_all = "snake_case")]
pub enum Attention {
    NotSent,
    Bounced,
    Lapsed,
    CertificateExpires,
    NoDevice,
    LeadsEveryone,
}

#[derive(Default)]
pub struct Filter {
    pub search: String,
    pub role: Option<Role>,
    /// With none, everyone who has not left.
    pub status: Option<MembershipStatus>,
    pub association: Option<Uuid>,
    pub attention: Option<Attention>,
    /// The membership that the page before ended with.
    pub after: Option<Uuid>,
}

/// What a member is sorted by, and what a search looks in.
pub(in crate::store) fn keys(
    membership: Uuid,
    PersonalDetails { email, first_name, last_name, phone }: &PersonalDetails,
    number: Option<&Name>,
) -> (String, String) {
    let (first, last) = (first_name.as_str(), last_name.as_str());
    let key: String =
        name_order(first, last).bytes().take(60).map(|byte| format!("{byte:02x}")).collect();
    let phone = phone.as_ref().map_or("", |it| it.as_str());
    let numbers = format!("{phone} {}", number.map_or("", Name::as_str));
    let email = email.as_ref().map_or("", |it| it.as_str());
    (format!("{key}{}", membership.simple()), Search::text_of(first, last, email, &numbers))
}

/// Gives format 1's rows their keys. It runs before later migrations, so it names no later column.
pub(in crate::store) fn fill(tx: &Tx) -> Result<()> {
    let select = "SELECT m.id,
            CASE WHEN m.frozen_first_name IS NULL THEN COALESCE(u.email, u.invited_address) ELSE m.frozen_email END,
            COALESCE(m.frozen_first_name, u.first_name), COALESCE(m.frozen_last_name, u.last_name),
            CASE WHEN m.frozen_first_name IS NULL THEN u.phone ELSE m.frozen_phone END
        FROM memberships m JOIN users u ON u.id = m.user_id";
    for (membership, email, first_name, last_name, phone) in tx.all(select, &[])? {
        let details = PersonalDetails { email, first_name, last_name, phone };
        let (key, text) = keys(membership, &details, None);
        let update = "UPDATE memberships SET sort_key = $2, search_text = $3 WHERE id = $1";
        tx.execute(update, params![membership, key, text])?;
    }
    Ok(())
}

pub fn one(tx: &Tx, organization: Uuid, membership: Uuid) -> Result<Option<AdminMember>> {
    Ok(roster::for_admins(tx, "AND m.id = $3", organization, params![membership])?.pop())
}

pub fn search(
    tx: &Tx,
    organization: Uuid,
    filter: &Filter,
    limit: usize,
) -> Result<Vec<AdminMember>> {
    let mut values = Vec::new();
    let mut slot = |value: Value| {
        values.push(value);
        format!("${}", values.len() + 2)
    };
    let mut conditions = vec![match filter.status {
        Some(status) => format!("m.status = {}", slot(Value::of(&status))),
        None => "m.status <> 'deactivated'".to_owned(),
    }];
    conditions.extend(filter.role.map(|role| format!("r.role || '' = {}", slot(Value::of(&role)))));
    let association = filter.association.map(|id| slot(Value::Text(format!("%{id}%"))));
    conditions.extend(association.map(|it| format!("m.associations LIKE {it}")));
    conditions.extend(filter.after.map(|id| {
        let id = slot(Value::of(&id));
        format!("m.sort_key > (SELECT sort_key FROM memberships WHERE organization_id = $1 AND id = {id})")
    }));
    conditions.extend(filter.attention.map(|attention| {
        let condition = match attention {
            Attention::NotSent => "m.status IN ('invited', 'expired') AND m.invitation_mail = 'not_sent'",
            Attention::Bounced => "m.status = 'invited' AND m.invitation_mail = 'bounced'",
            Attention::Lapsed => {
                "m.status IN ('invited', 'expired') AND m.invitation_mail NOT IN ('bounced', 'not_sent')
                 AND m.invited_at <= $2"
            }
            Attention::CertificateExpires => {
                let soon = slot(Value::of(&(tx.now + 30 * DAY)));
                return format!("r.role || '' = 'peer_mentor' AND m.certificate_expires_at <= {soon}");
            }
            Attention::LeadsEveryone => "r.role = 'coordinator' AND r.scope = '[]'",
            Attention::NoDevice => {
                "m.status = 'active' AND r.role <> 'org_admin'
                 AND NOT EXISTS (SELECT 1 FROM devices d WHERE d.user_id = u.id AND d.public_keys IS NOT NULL)"
            }
        };
        condition.to_owned()
    }));
    for word in Search::new(&filter.search).words().iter().take(8) {
        let like = |it: &String| {
            let escaped = it.replace('!', "!!").replace('%', "!%").replace('_', "!_");
            format!("m.search_text LIKE {} ESCAPE '!'", slot(Value::Text(format!("%{escaped}%"))))
        };
        conditions.push(format!("({})", word.iter().map(like).collect::<Vec<_>>().join(" OR ")));
    }
    let limit = slot(Value::of(&limit));
    let clauses = format!("AND {} ORDER BY m.sort_key LIMIT {limit}", conditions.join(" AND "));
    roster::for_admins(tx, &clauses, organization, &values)
}
