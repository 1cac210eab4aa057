//! An organisation's members in the order of their names, as an admin searches them.

use std::collections::HashMap;
use std::time::Duration;

use meander_domain::collation::{Search, name_order};
use meander_domain::{DAY, Name, PersonalDetails, Role};
use serde::Serialize;
use uuid::Uuid;

use super::{organizations, roster};
use crate::api::{AdminMember, PAGE};
use crate::db::{Value, params};
use crate::error::Result;
use crate::store::Tx;
use crate::store::links::Purpose;

/// Something about a member that an admin should look into.
#[derive(Clone, Copy, PartialEq, strum::Display, strum::EnumString, strum::EnumIter)]
#[strum(serialize_all = "snake_case")]
pub enum Attention {
    Waiting,
    NotSent,
    Bounced,
    Lapsed,
    CertificateExpires,
    NoDevice,
    LeadsEveryone,
}

#[derive(Clone, Copy, PartialEq, strum::Display, strum::EnumString, strum::EnumIter)]
#[strum(serialize_all = "snake_case")]
pub enum Status {
    Active,
    Paused,
    Held,
    Invited,
    Expired,
    Deactivated,
}

#[derive(Clone, Copy, strum::Display, strum::EnumString, strum::EnumIter)]
#[strum(serialize_all = "snake_case")]
pub enum Certificate {
    Valid,
    Expiring,
    Expired,
    None,
}

#[derive(Clone, Copy, strum::Display, strum::EnumString, strum::EnumIter)]
#[strum(serialize_all = "snake_case")]
pub enum Agreement {
    Signed,
    Unsigned,
}

#[derive(Clone, Copy, strum::Display, strum::EnumString, strum::EnumIter)]
#[strum(serialize_all = "snake_case")]
pub enum LastUse {
    Lately,
    OverAMonth,
    OverAQuarter,
    Never,
}

/// What counts as lately, for a use of the app, and as soon, for a certificate.
pub(super) const MONTH: Duration = DAY.saturating_mul(30);

#[derive(Clone, Default)]
pub struct Filter {
    pub search: String,
    pub role: Option<Role>,
    /// With none, everyone who has not left.
    pub status: Option<Status>,
    /// A region or an association, which they belong to or lead.
    pub unit: Option<Uuid>,
    pub certificate: Option<Certificate>,
    pub agreement: Option<Agreement>,
    pub last_use: Option<LastUse>,
    pub attention: Option<Attention>,
    /// Only these memberships, whatever their status.
    pub only: Option<Vec<Uuid>>,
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
    let numbers = format!(
        "{phone} {}",
        number.map(|it| it.as_str().replace([' ', '-', '.'], "")).unwrap_or_default()
    );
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

/// The members with these ids, in that order.
pub fn load(tx: &Tx, organization: Uuid, ids: &[Uuid]) -> Result<Vec<AdminMember>> {
    let mut all = Vec::new();
    for chunk in ids.chunks(PAGE) {
        let mut members =
            roster::for_admins(tx, "AND m.id = ANY($3)", organization, &[Value::list(chunk)])?;
        let places: HashMap<&Uuid, usize> = chunk.iter().zip(0..).collect();
        members.sort_by_key(|it| places.get(&it.membership_id).copied());
        all.extend(members);
    }
    Ok(all)
}

/// The first memberships within `scope` that match, by name, from `after` the one that a page ended with.
pub fn find(
    tx: &Tx,
    org: Uuid,
    scope: &[Uuid],
    filter: &Filter,
    after: Option<Uuid>,
    limit: usize,
) -> Result<Vec<Uuid>> {
    let mut query = Query::new(tx, org);
    let mut conditions = query.matching(scope, filter)?;
    if let Some(id) = after {
        let id = query.bind(&id);
        conditions += &format!(
            " AND m.sort_key > (SELECT sort_key FROM memberships WHERE organization_id = $1 AND id = {id})"
        );
    }
    let limit = query.bind(&limit);
    // Few lead everyone, so sorting them is quicker than going through all by name.
    let order = if filter.attention == Some(Attention::LeadsEveryone) {
        "m.sort_key || ''"
    } else {
        "m.sort_key"
    };
    tx.column(
        &format!(
            "SELECT m.id FROM memberships m WHERE {conditions} ORDER BY {order} LIMIT {limit}"
        ),
        &query.values,
    )
}

pub fn count(tx: &Tx, org: Uuid, scope: &[Uuid], filter: &Filter) -> Result<usize> {
    let mut query = Query::new(tx, org);
    let conditions = query.matching(scope, filter)?;
    tx.value(&format!("SELECT COUNT(*) FROM memberships m WHERE {conditions}"), &query.values)
}

/// Conditions on the membership `m`, with their parameters. `$1` is the organisation.
pub(in crate::store) struct Query<'a> {
    tx: &'a Tx<'a>,
    organization: Uuid,
    pub values: Vec<Value>,
}

const IS_LIVE: &str = "m.status IN ('active', 'paused')";
const IS_INVITED: &str = "m.status IN ('invited', 'expired') AND m.is_waiting = 0";

/// These look one row up by its user. As a join, PostgreSQL could plan them as a scan for each member, when its
/// statistics are from before a large import.
fn has_role(role: Role) -> String {
    format!(
        "COALESCE((SELECT r.role = '{role}' FROM role_assignments r
                   WHERE r.user_id = m.user_id AND r.organization_id || '' = $1 AND r.revoked_at IS NULL), FALSE)"
    )
}

fn has_user(condition: &str) -> String {
    format!("(SELECT {condition} FROM users u WHERE u.id = m.user_id)")
}

impl<'a> Query<'a> {
    pub fn new(tx: &'a Tx, organization: Uuid) -> Self {
        Self { tx, organization, values: vec![Value::of(&organization)] }
    }

    pub fn bind(&mut self, value: &impl Serialize) -> String {
        self.bind_value(Value::of(value))
    }

    fn bind_value(&mut self, value: Value) -> String {
        self.values.push(value);
        format!("${}", self.values.len())
    }

    pub fn matching(&mut self, scope: &[Uuid], filter: &Filter) -> Result<String> {
        let mut all = vec!["m.organization_id = $1".to_owned()];
        all.push(match (&filter.only, filter.status) {
            (Some(ids), _) => format!("m.id = ANY({})", self.bind_value(Value::list(ids))),
            (_, None) => "m.status <> 'deactivated'".to_owned(),
            (_, Some(Status::Held)) => {
                format!("{IS_LIVE} AND (m.is_suspended = 1 OR {})", has_user("u.is_barred = 1"))
            }
            // An invitation that an older membership has replaced has no key.
            (_, Some(status)) => format!("m.status = '{status}' AND m.sort_key <> ''"),
        });
        for units in [scope, filter.unit.as_slice()].into_iter().filter(|it| !it.is_empty()) {
            all.push(roster::is_within(&self.bind_value(Value::list(units))));
        }
        all.extend(self.each_word(&Search::new(&filter.search), "m.search_text"));
        all.extend(filter.role.map(has_role));
        all.extend(filter.certificate.map(|it| self.certificate(it)));
        all.extend(filter.last_use.map(|it| self.last_use(it)));
        all.extend(filter.attention.map(|it| self.attention(it)));
        all.extend(filter.agreement.map(|it| self.agreement(it)).transpose()?);
        Ok(all.join(" AND "))
    }

    /// For each of the first words of a search, the condition that `column` has it in some spelling.
    pub fn each_word(&mut self, search: &Search, column: &str) -> Vec<String> {
        let mut like = |it: &String| {
            let escaped = it.replace('!', "!!").replace('%', "!%").replace('_', "!_");
            format!("{column} LIKE {} ESCAPE '!'", self.bind(&format!("%{escaped}%")))
        };
        let any_spelling = |word: &Vec<String>| {
            format!("({})", Vec::from_iter(word.iter().map(&mut like)).join(" OR "))
        };
        search.words().iter().take(8).map(any_spelling).collect()
    }

    fn attention(&mut self, attention: Attention) -> String {
        match attention {
            Attention::Waiting => "m.status IN ('invited', 'expired') AND m.is_waiting = 1".to_owned(),
            Attention::NotSent => format!("{IS_INVITED} AND m.invitation_mail = 'not_sent'"),
            Attention::Bounced => format!("{IS_INVITED} AND m.invitation_mail = 'bounced'"),
            Attention::Lapsed => {
                let lapsing = self.bind(&(self.tx.now - Purpose::Invitation.lasts()));
                format!("{IS_INVITED} AND m.invitation_mail NOT IN ('bounced', 'not_sent')
                    AND m.invited_at <= {lapsing}")
            }
            Attention::CertificateExpires => {
                let soon = self.bind(&(self.tx.now + MONTH));
                format!("m.certificate_expires_at <= {soon} AND {}", has_role(Role::PeerMentor))
            }
            Attention::LeadsEveryone => "m.user_id IN (SELECT user_id FROM role_assignments
                WHERE organization_id = $1 AND role = 'coordinator' AND revoked_at IS NULL AND scope = '[]')"
                .to_owned(),
            Attention::NoDevice => "m.status = 'active'
                AND m.user_id NOT IN (SELECT user_id FROM role_assignments
                  WHERE organization_id = $1 AND role = 'org_admin' AND revoked_at IS NULL)
                AND (SELECT COUNT(d.public_keys) FROM devices d WHERE d.user_id = m.user_id) = 0"
                .to_owned(),
        }
    }

    fn certificate(&mut self, certificate: Certificate) -> String {
        let now = self.tx.now;
        let expires = match certificate {
            Certificate::Valid => format!("> {}", self.bind(&now)),
            Certificate::Expiring => {
                format!("BETWEEN {} AND {}", self.bind(&now), self.bind(&(now + MONTH)))
            }
            Certificate::Expired => format!("<= {}", self.bind(&now)),
            Certificate::None => "IS NULL".to_owned(),
        };
        format!("m.certificate_expires_at {expires} AND {}", has_role(Role::PeerMentor))
    }

    fn last_use(&mut self, last_use: LastUse) -> String {
        let now = self.tx.now;
        let used = match last_use {
            LastUse::Lately => format!("> {}", self.bind(&(now - MONTH))),
            LastUse::OverAMonth => format!("<= {}", self.bind(&(now - MONTH))),
            LastUse::OverAQuarter => format!("<= {}", self.bind(&(now - 3 * MONTH))),
            LastUse::Never => "IS NULL".to_owned(),
        };
        format!("{IS_LIVE} AND {}", has_user(&format!("u.last_login_at {used}")))
    }

    /// This is `OrgMembership::nda_to_sign`, for many people at once.
    fn agreement(&mut self, agreement: Agreement) -> Result<String> {
        let settings = organizations::load(self.tx, self.organization)?.settings;
        let oldest = settings
            .nda_valid_days
            .map(|days| self.tx.now - DAY.saturating_mul(days))
            .unwrap_or_default();
        let (version, oldest) = (self.bind(&settings.nda_version), self.bind(&oldest));
        let is_signed =
            format!("COALESCE(m.nda_version = {version} AND m.nda_signed_at > {oldest}, FALSE)");
        let not = if matches!(agreement, Agreement::Signed) { "" } else { "NOT" };
        Ok(format!("{IS_LIVE} AND {not} {is_signed} AND {}", has_role(Role::PeerMentor)))
    }
}
