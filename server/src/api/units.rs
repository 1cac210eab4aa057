//! The messages about regions and associations.

use meander_domain::UnitKind;
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;
use uuid::Uuid;

use super::plans::Named;
use super::version::{Version, VersionFields};

/// A new region or association.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewUnit {
    /// Its name. A region's is unique in the organisation, and an association's in its region.
    pub name: String,
    /// Which of the two it is.
    pub kind: UnitKind,
    /// An association's region.
    pub region_id: Option<Uuid>,
}

/// A unit's new name.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Rename {
    /// The name.
    pub name: String,
    /// The version that the caller saw, if a change since then is to refuse this one.
    pub version: Option<Version>,
}

/// What is to become of a unit.
#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum UnitChange {
    /// An association goes to another region.
    Move {
        /// The region, or null for none.
        region_id: Option<Uuid>,
    },
    /// It is closed, and its members, leaders and associations go to another of its kind.
    Merge {
        /// The one that stays.
        into: Uuid,
    },
    /// It is closed. Its members stay in the organisation.
    Close,
}

/// A change to a unit.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Reorganization {
    /// The change.
    pub change: UnitChange,
    /// Whether only to say whom it would touch.
    #[serde(default)]
    pub dry_run: bool,
    /// The unit's version that the caller saw, if a change since then is to refuse this one.
    pub version: Option<Version>,
    /// The `version` of a dry run's answer, if it is to be refused should it now touch others.
    pub impact: Option<Version>,
}

/// Whom a change to a unit touches.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct UnitImpact {
    /// Those who belong to the unit.
    pub members: Vec<Named>,
    /// The coordinators and regional admins who come to lead people that they did not.
    pub lead_more: Vec<Named>,
    /// Those who no longer lead some that they did.
    pub lead_fewer: Vec<Named>,
    /// What to send as `impact` with the change itself.
    pub version: Version,
}

impl UnitImpact {
    pub(crate) fn new(members: Vec<Named>, lead_more: Vec<Named>, lead_fewer: Vec<Named>) -> Self {
        let impact = Self { members, lead_more, lead_fewer, version: Version(String::new()) };
        Self { version: impact.fields().version(), ..impact }
    }

    pub(crate) fn fields(&self) -> VersionFields {
        let ids = |people: &Vec<Named>| Vec::from_iter(people.iter().map(|it| it.membership_id));
        VersionFields::of_people(json!([&self.members, &self.lead_more, &self.lead_fewer].map(ids)))
    }
}
