//! Regions and associations, by the names that people type.

use meander_core::{OrgUnit, Result, Rule, Uuid};
use meander_domain::collation::fold;

pub fn ids(units: &[OrgUnit], names: &[String]) -> Result<Vec<Uuid>> {
    let id =
        |name: &String| units.iter().find(|it| fold(&it.name) == fold(name.trim())).map(|it| it.id);
    names
        .iter()
        .map(|name| id(name).ok_or_else(|| Rule::SubOrganizationBelongsToOrganization.on(name)))
        .collect()
}
