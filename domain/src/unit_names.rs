//! Regions and associations, by the names that people type.
//!
//! An association's name is unique only within its region. `Agder/Os` says which one is meant, `Agder/` is
//! the region, and `/Os` is an association that has no region.

use std::collections::HashMap;

use uuid::Uuid;

use crate::value::{fold, tidy};
use crate::{Hierarchy, OrgUnit, Problem, Result, Rule, UnitKind};

/// One organisation's units, by id and by name.
#[derive(Default)]
pub struct UnitNames {
    units: Hierarchy,
    by_key: HashMap<String, Vec<Uuid>>,
}

impl FromIterator<OrgUnit> for UnitNames {
    fn from_iter<I: IntoIterator<Item = OrgUnit>>(units: I) -> Self {
        let mut names = Self::default();
        for unit in units {
            names.insert(unit);
        }
        names
    }
}

impl UnitNames {
    /// What a name is compared by. Case, spacing and hyphens make no difference.
    pub fn key(name: &str) -> String {
        fold(&tidy(name)).replace(|it: char| it.is_whitespace() || "-‐‑–".contains(it), "")
    }

    /// The units, by id.
    pub fn units(&self) -> &Hierarchy {
        &self.units
    }

    /// Adds a unit.
    pub fn insert(&mut self, unit: OrgUnit) {
        self.by_key.entry(Self::key(&unit.name)).or_default().push(unit.id);
        self.units.insert(unit);
    }

    /// The units that have exactly this name.
    pub fn called(&self, name: &str) -> impl Iterator<Item = &OrgUnit> + use<'_> {
        let ids = self.by_key.get(&Self::key(name)).into_iter().flatten();
        ids.filter_map(|id| self.units.get(*id))
    }

    /// Whether another unit of the same kind, in the same region, has the name of `unit`.
    pub fn has_namesake_of(&self, unit: &OrgUnit) -> bool {
        self.called(&unit.name)
            .any(|it| it.id != unit.id && (it.kind, it.region_id) == (unit.kind, unit.region_id))
    }

    /// The units that `typed` may mean, as a name or as `REGION/NAME`.
    pub fn matching(&self, typed: &str) -> Vec<&OrgUnit> {
        let mut found = Vec::from_iter(self.called(typed));
        for (at, _) in typed.match_indices('/') {
            let (region, name) = (Self::key(&typed[..at]), &typed[at + 1..]);
            let is_there = |it: &&OrgUnit| {
                let theirs = self.units.region_of(it.id).map(|it| Self::key(&it.name));
                it.kind == UnitKind::Association && theirs.unwrap_or_default() == region
            };
            if name.trim().is_empty() {
                found.extend(self.called(&region).filter(|it| it.kind == UnitKind::Region));
            }
            found.extend(self.called(name).filter(is_there));
        }
        found
    }

    /// The one unit that `typed` means, which must be of `kind` if one is given.
    pub fn find(&self, typed: &str, kind: Option<UnitKind>) -> Result<Uuid> {
        let all = self.matching(typed);
        let of_kind =
            Vec::from_iter(all.iter().filter(|it| kind.is_none_or(|kind| it.kind == kind)));
        match (&of_kind[..], all.first()) {
            ([only], _) => Ok(only.id),
            ([], Some(OrgUnit { kind: UnitKind::Region, name, .. })) => {
                Err(Problem::IsARegion { name: name.clone() }.into())
            }
            ([], _) => Err(Rule::SubOrganizationBelongsToOrganization.on(typed)),
            (several, _) => {
                let mut choices = Vec::from_iter(several.iter().map(|it| self.path(it)));
                choices.sort();
                Err(Problem::AmbiguousUnit { choices: choices.join(", ") }.into())
            }
        }
    }

    /// The unit's name, with its region if the name alone could mean another unit of `kind`.
    pub fn write(&self, id: Uuid, kind: Option<UnitKind>) -> Option<String> {
        let unit = self.units.get(id)?;
        let is_clear = self.find(&unit.name, kind) == Ok(id);
        Some(if is_clear { unit.name.clone() } else { self.path(unit) })
    }

    /// The unit as `REGION/NAME`.
    pub fn path(&self, unit: &OrgUnit) -> String {
        match (unit.kind, self.units.region_of(unit.id)) {
            (UnitKind::Region, _) => format!("{}/", unit.name),
            (_, region) => format!("{}/{}", region.map_or("", |it| &it.name), unit.name),
        }
    }
}
