//! An organisation's regions and associations: finding, adding and renaming them.

use std::collections::HashSet;

use meander_domain::collation::{Search, sort_key, spellings};
use meander_domain::{
    Hierarchy, Jurisdiction, Limit, Name, OrgUnit, Permission, Problem, Rule, UnitKind, UnitNames,
};
use uuid::Uuid;

use super::overview;
use super::structure::{arranging, look_the_same};
use crate::actions::Caller;
use crate::api::{EVERYONE, List, NewUnit, Rename, VersionFields, Versioned};
use crate::error::Result;
use crate::store::{Tx, organizations, units};

/// The open units that an admin runs.
pub async fn list(caller: &Caller, org: Uuid) -> Result<List<Versioned<OrgUnit>>> {
    let listed = caller.read(arranging(org), move |tx, actor| {
        let jurisdiction = actor.jurisdiction(tx, org)?;
        let all = units::open(tx, organizations::load(tx, org)?.id)?.into_iter();
        Ok(all.filter(|it| jurisdiction.has(it.id)).map(Versioned::from).collect())
    });
    Ok(List::whole(listed.await?))
}

/// Whether the organisation has regions or associations at all.
pub async fn exist(caller: &Caller, org: Uuid) -> Result<bool> {
    caller.read(arranging(org), move |tx, _| units::any_open(tx, org)).await
}

/// The open units that an admin runs, with the regions that those are in.
pub fn names_in(tx: &Tx, org: Uuid, jurisdiction: &Jurisdiction) -> Result<UnitNames> {
    Ok(names_among(units::open(tx, org)?, jurisdiction))
}

fn names_among(all: Vec<OrgUnit>, jurisdiction: &Jurisdiction) -> UnitNames {
    let regions = HashSet::<Uuid>::from_iter(
        all.iter().filter(|it| jurisdiction.has(it.id)).filter_map(|it| it.region_id),
    );
    let is_named = |it: &OrgUnit| {
        jurisdiction.has(it.id) || (it.kind == UnitKind::Region && regions.contains(&it.id))
    };
    all.into_iter().filter(is_named).collect()
}

/// A unit, with the name of its region.
pub struct Found {
    pub unit: OrgUnit,
    pub region: Option<String>,
}

/// What a search for units has found.
#[derive(Default)]
pub struct Hits {
    /// The best first, and then in Norwegian order.
    pub units: Vec<Found>,
    /// The one that was meant, if the search leaves no doubt.
    pub meant: Option<Uuid>,
}

/// Which units a search is among.
#[derive(Clone, Copy, PartialEq, Default, strum::Display, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum Among {
    #[default]
    All,
    Regions,
    Associations,
    WithoutCoordinator,
}

/// The units whose name and region have every word that is `typed`.
pub async fn search(caller: &Caller, org: Uuid, typed: String, among: Among) -> Result<Hits> {
    let found = caller.read(arranging(org), move |tx, actor| {
        let jurisdiction = actor.jurisdiction(tx, org)?;
        let words = Search::new(&typed.replace('/', " "));
        let names = names_among(units::searched(tx, org, &words)?, &jurisdiction);
        let mut unled = HashSet::new();
        if among == Among::WithoutCoordinator {
            actor.require(tx, org, Permission::ViewMembers)?;
            unled = overview::without_coordinator(tx, org, &jurisdiction)?;
        }
        let is_among = |it: &OrgUnit| match among {
            Among::All => true,
            Among::Regions => it.kind == UnitKind::Region,
            Among::Associations => it.kind == UnitKind::Association,
            Among::WithoutCoordinator => unled.contains(&it.id),
        };
        let exact = Vec::from_iter(names.matching(&typed).iter().map(|it| it.id));
        let wanted = names.units().iter().filter(|it| jurisdiction.has(it.id) && is_among(it));
        let mut units =
            Vec::from_iter(wanted.map(|it| with_region(it, names.units())).filter(|it| {
                let text = spellings(&format!(
                    "{} {}",
                    it.unit.name,
                    it.region.as_deref().unwrap_or_default()
                ));
                exact.contains(&it.unit.id) || words.finds(&text.join(" "))
            }));
        units.sort_by_cached_key(|it| {
            let is_in_name = words.finds(&spellings(&it.unit.name).join(" "));
            let is_association = it.unit.kind == UnitKind::Association;
            (
                !exact.contains(&it.unit.id),
                !is_in_name,
                is_association,
                sort_key(&it.unit.name),
                it.region.clone(),
            )
        });
        let meant = match &units[..] {
            [first, second, ..]
                if exact.contains(&first.unit.id) && !exact.contains(&second.unit.id) =>
            {
                Some(first)
            }
            [only] => Some(only),
            _ => None,
        };
        Ok(Hits { meant: meant.map(|it| it.unit.id), units })
    });
    found.await
}

/// Those of `ids` that the admin runs, closed ones too, in Norwegian order.
pub async fn by_ids(caller: &Caller, org: Uuid, ids: Vec<Uuid>) -> Result<Vec<Found>> {
    let found = caller.read(arranging(org), move |tx, actor| {
        let (jurisdiction, units) =
            (actor.jurisdiction(tx, org)?, units::with_regions(tx, org, &ids)?);
        let wanted = units.iter().filter(|it| ids.contains(&it.id) && jurisdiction.has(it.id));
        let mut found = Vec::from_iter(wanted.map(|it| with_region(it, &units)));
        found.sort_by_cached_key(|it| (sort_key(&it.unit.name), it.region.clone()));
        Ok(found)
    });
    found.await
}

fn with_region(unit: &OrgUnit, units: &Hierarchy) -> Found {
    Found { unit: unit.clone(), region: units.region_of(unit.id).map(|it| it.name.clone()) }
}

/// Adds a region or an association. A regional admin adds only associations, in their own regions.
pub async fn create(caller: &Caller, org: Uuid, new: NewUnit) -> Result<Versioned<OrgUnit>> {
    let created = caller.write(arranging(org), move |tx, actor| {
        organizations::load(tx, org)?;
        let (NewUnit { name, kind, region_id }, units) = (new, units::hierarchy(tx, org)?);
        let is_a_tier =
            kind == UnitKind::Association || (kind == UnitKind::Region && region_id.is_none());
        Rule::SubOrganizationBelongsToOrganization.require(is_a_tier)?;
        check_may_add_in(&actor.jurisdiction(tx, org)?, region_id)?;
        units.check(region_id.as_slice(), Some(UnitKind::Region))?;
        Limit::Units.check(units.iter().count() + 1)?;
        let unit = OrgUnit::new(org, kind, parse_name(&name)?, region_id);
        check_name_is_free(&unit, &units)?;
        units::save_all(tx, &[(None, &unit)], &actor.attribution()).map(|()| unit.into())
    });
    created.await
}

pub fn check_may_add_in(
    jurisdiction: &Jurisdiction,
    region: Option<Uuid>,
) -> meander_domain::Result<()> {
    if region.is_some_and(|it| jurisdiction.has(it)) {
        Ok(())
    } else {
        jurisdiction.require_national()
    }
}

pub async fn rename(
    caller: &Caller,
    org: Uuid,
    id: Uuid,
    Rename { name, version }: Rename,
) -> Result<Versioned<OrgUnit>> {
    let renamed = caller.write(arranging(org), move |tx, actor| {
        let (jurisdiction, units) = (actor.jurisdiction(tx, org)?, units::hierarchy(tx, org)?);
        let before = units.get(id).filter(|_| jurisdiction.has(id));
        let before = before.ok_or(Rule::SubOrganizationBelongsToOrganization)?;
        VersionFields::of_unit(before).check(version.as_ref())?;
        // A name that is taken would tell of the units beside it.
        check_may_add_in(&jurisdiction, before.region_id)?;
        let mut after = before.clone();
        after.name = parse_name(&name)?;
        check_name_is_free(&after, &units)?;
        units::save_all(tx, &[(Some(before), &after)], &actor.attribution()).map(|()| after.into())
    });
    renamed.await
}

pub fn parse_name(typed: &str) -> meander_domain::Result<String> {
    let name = Name::parse(typed, "name")?.as_str().to_owned();
    if name == EVERYONE { Err(Problem::UnitCalledStar.into()) } else { Ok(name) }
}

/// A region's name is unique among the regions, and an association's within its region.
pub fn check_name_is_free(unit: &OrgUnit, units: &Hierarchy) -> Result<()> {
    let is_beside =
        |it: &&OrgUnit| it.id != unit.id && (it.kind, it.region_id) == (unit.kind, unit.region_id);
    let is_alike = |it: &OrgUnit| {
        UnitNames::key(&it.name) == UnitNames::key(&unit.name)
            || look_the_same(&it.name, &unit.name)
    };
    if units.iter().filter(is_beside).any(is_alike) {
        Err(Problem::UnitNameTaken.into())
    } else {
        Ok(())
    }
}
