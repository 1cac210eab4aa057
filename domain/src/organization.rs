//! Organisations, with their regions and local associations.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{Result, Rule, Timestamp};

/// A volunteer organisation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record))]
#[non_exhaustive]
pub struct Organization {
    /// The organisation's id.
    pub id: Uuid,
    /// Its name.
    pub name: String,
    /// Its own words for the app's terms, such as `peer_mentor` → `Likeperson`.
    pub labels: HashMap<String, String>,
    /// The parts of the app that it has turned on.
    pub modules: Vec<String>,
    /// What it has chosen.
    pub settings: OrgSettings,
    /// Whether it is for testing, and so counts in no report.
    pub is_test: bool,
    /// When it was made.
    pub created_at: Timestamp,
    /// When it last changed.
    pub updated_at: Timestamp,
}

impl Organization {
    /// An organisation with every setting at its default.
    #[doc(hidden)]
    pub fn new(name: &crate::Name, now: Timestamp) -> Self {
        Self {
            id: Uuid::new_v4(),
            name: name.as_str().to_owned(),
            labels: HashMap::new(),
            modules: Vec::new(),
            settings: OrgSettings::default(),
            is_test: false,
            created_at: now,
            updated_at: now,
        }
    }
}

/// An organisation's choices.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Default)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record))]
#[serde(default)]
#[non_exhaustive]
pub struct OrgSettings {
    /// Whether coordinators may invite, at or below their own level.
    pub coordinators_may_invite: bool,
    /// The version of the confidentiality agreement that recipients must have signed, if any.
    pub nda_version: Option<u32>,
    /// How many days a signature lasts. None means until the version changes.
    pub nda_valid_days: Option<u32>,
    /// How many days an assignment lasts from when it was sent. None means until it is ended.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub assignment_retention_days: Option<u32>,
    /// The IANA time zone that its days are counted in. None is `Europe/Oslo`.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub time_zone: Option<String>,
    /// Whether its admins need a passkey, BankID or a one-time code on the admin surface.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub requires_second_factor: bool,
}

/// A region or a local association.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record))]
#[non_exhaustive]
pub struct OrgUnit {
    /// The unit's id.
    pub id: Uuid,
    /// The organisation that it is part of.
    pub organization_id: Uuid,
    /// Which of the two it is.
    pub kind: UnitKind,
    /// Its name, such as `Oslo lokallag`.
    pub name: String,
    /// An association's region.
    pub region_id: Option<Uuid>,
    /// Whether it is closed, or merged into another. No list has such a unit.
    #[serde(default)]
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub is_closed: bool,
}

impl OrgUnit {
    #[doc(hidden)]
    pub fn new(
        organization_id: Uuid,
        kind: UnitKind,
        name: String,
        region_id: Option<Uuid>,
    ) -> Self {
        Self { id: Uuid::now_v7(), organization_id, kind, name, region_id, is_closed: false }
    }
}

/// The two tiers below an organisation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum UnitKind {
    /// A group of local associations.
    Region,
    /// A local association.
    Association,
    /// A value from a newer server.
    #[serde(other)]
    Unknown,
}

/// One organisation's units, by id.
#[derive(Default)]
pub struct Hierarchy(HashMap<Uuid, OrgUnit>);

impl FromIterator<OrgUnit> for Hierarchy {
    fn from_iter<I: IntoIterator<Item = OrgUnit>>(units: I) -> Self {
        Self(units.into_iter().map(|unit| (unit.id, unit)).collect())
    }
}

impl Hierarchy {
    /// Whether a coordinator with `scope` leads a member of `associations`.
    pub fn covers(&self, scope: &[Uuid], associations: &[Uuid]) -> bool {
        let region = |id| self.0.get(id).and_then(|unit| unit.region_id);
        scope.is_empty()
            || associations
                .iter()
                .any(|id| scope.contains(id) || region(id).is_some_and(|it| scope.contains(&it)))
    }

    /// Refuses an id that is not a unit of this organisation, or not of `kind` if one is given.
    pub fn check(&self, ids: &[Uuid], kind: Option<UnitKind>) -> Result<()> {
        let fits = |id| self.0.get(id).is_some_and(|unit| kind.is_none_or(|it| it == unit.kind));
        Rule::SubOrganizationBelongsToOrganization.require(ids.iter().all(fits))
    }

    /// Whether the organisation has no units.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Every unit, in no order.
    pub fn iter(&self) -> impl Iterator<Item = &OrgUnit> {
        self.0.values()
    }

    /// Adds a unit.
    pub fn insert(&mut self, unit: OrgUnit) {
        self.0.insert(unit.id, unit);
    }

    /// The region that the unit with this id is in.
    pub fn region_of(&self, id: Uuid) -> Option<&OrgUnit> {
        self.get(self.get(id)?.region_id?)
    }

    /// The unit with this id.
    pub fn get(&self, id: Uuid) -> Option<&OrgUnit> {
        self.0.get(&id)
    }
}
