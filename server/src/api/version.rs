//! Versions, by which an admin's write says what it saw.
//!
//! A version is a short hash of each part of a record. So the server can name the parts that have
//! changed since any version, and keeps no history for that.

use meander_domain::{Account, MeanderError, Member, OrgUnit, Organization, Result, crypto};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;
use uuid::Uuid;

/// A record as its caller saw it. A write that is given one is refused as `stale` if the record has changed.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct Version(pub String);

/// A record, with its version.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Versioned<T> {
    /// The record.
    #[serde(flatten)]
    pub record: T,
    /// What to send with a change to it.
    pub version: Version,
}

/// The parts of a record, by name.
pub(crate) struct VersionFields(Vec<(&'static str, Value)>);

/// What a membership has beyond what other members see of it.
pub(crate) struct Notes {
    pub scope: Value,
    pub member_number: Value,
    pub metadata: Value,
}

impl VersionFields {
    pub fn of_member(it: &Member, notes: Notes) -> Self {
        Self(vec![
            ("status", json!([it.status, it.paused_until, it.pause_reason])),
            ("hold", json!(it.is_suspended)),
            ("details", json!([it.email, it.first_name, it.last_name, it.phone])),
            ("role", json!(it.role)),
            ("scope", notes.scope),
            ("associations", json!(it.associations)),
            ("certificate", json!(it.certificate_expires_at)),
            ("member_number", notes.member_number),
            ("metadata", notes.metadata),
        ])
    }

    /// The person as a member of `organization`, or else their account.
    pub fn of_person(account: &Account, organization: Uuid) -> Self {
        let Some(membership) = account.membership_in(organization) else {
            return Self(vec![
                ("status", json!(account.user.status)),
                ("hold", json!(account.user.is_barred)),
            ]);
        };
        let (record, role) = (&membership.record, membership.held_role.as_ref());
        let notes = Notes {
            scope: json!([membership.scope(), role.is_some_and(|it| it.scope_follows)]),
            member_number: json!(record.member_number),
            metadata: json!([record.metadata, role.map(|it| &it.metadata)]),
        };
        Self::of_member(&account.as_member(membership), notes)
    }

    pub fn of_organization(it: &Organization) -> Self {
        Self(vec![
            ("name", json!(it.name)),
            ("settings", json!([it.settings, it.is_test])),
            ("labels", json!(it.labels)),
            ("modules", json!(it.modules)),
        ])
    }

    pub fn of_unit(it: &OrgUnit) -> Self {
        Self(vec![("name", json!(it.name)), ("region", json!(it.region_id))])
    }

    pub fn of_grants(open: &impl Serialize) -> Self {
        Self(vec![("grants", json!(open))])
    }

    pub fn of_people(ids: Value) -> Self {
        Self(vec![("people", ids)])
    }

    pub fn version(&self) -> Version {
        Version(Vec::from_iter(self.0.iter().map(|(_, value)| hash(value))).join("."))
    }

    /// Refuses if the caller has `seen` a version, and it is not this one.
    pub fn check(&self, seen: Option<&Version>) -> Result<()> {
        let Some(Version(seen)) = seen else { return Ok(()) };
        let mut seen = seen.trim().split('.');
        let differing = self.0.iter().filter(|(_, value)| seen.next() != Some(&hash(value)));
        let changed: Vec<String> = differing.map(|(name, _)| name.to_string()).collect();
        if changed.is_empty() { Ok(()) } else { Err(MeanderError::Stale { changed }) }
    }
}

fn hash(value: &Value) -> String {
    let mut sorted = value.clone();
    sorted.sort_all_objects();
    crypto::sha256(sorted.to_string())[..3].iter().map(|byte| format!("{byte:02x}")).collect()
}

impl From<Organization> for Versioned<Organization> {
    fn from(record: Organization) -> Self {
        Self { version: VersionFields::of_organization(&record).version(), record }
    }
}

impl From<OrgUnit> for Versioned<OrgUnit> {
    fn from(record: OrgUnit) -> Self {
        Self { version: VersionFields::of_unit(&record).version(), record }
    }
}
