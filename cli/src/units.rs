//! Regions and associations, by the names that people type.

use meander_core::{OrgUnit, Result, UnitKind, Uuid};
use meander_domain::UnitNames;

/// Each name may be written as `REGION/NAME`. With a `kind`, only units of that kind are meant.
pub fn ids(units: Vec<OrgUnit>, names: &[String], kind: Option<UnitKind>) -> Result<Vec<Uuid>> {
    let units = UnitNames::from_iter(units);
    names.iter().map(|name| units.find(name, kind)).collect()
}
