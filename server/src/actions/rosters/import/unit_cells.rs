//! The regions and associations that a roster's cells name, and those that it would make.

use std::collections::HashMap;

use meander_domain::wire::RosterRow;
use meander_domain::{
    Hierarchy, Jurisdiction, Limit, OrgUnit, Problem, Result, UnitKind, UnitNames,
};
use uuid::Uuid;

use super::misspellings;
use crate::actions::membership::unit_list;
use crate::actions::rosters::export;
use crate::api::ImportedUnit;

const SEPARATORS: [char; 4] = ['|', '\n', ';', ','];

pub struct Units {
    organization: Uuid,
    /// Every open unit, and those that would be made.
    pub all: Hierarchy,
    /// Those of them that the admin can name.
    pub names: UnitNames,
    pub jurisdiction: Jurisdiction,
    may_create: bool,
    count: usize,
    /// Those that would be made, in order.
    new: Vec<Uuid>,
    /// How many of the good lines' people are in each.
    people: HashMap<Uuid, usize>,
    /// The region that the file has put an association in that has none here.
    claimed: HashMap<Uuid, String>,
}

impl Units {
    pub fn new(
        organization: Uuid,
        all: Hierarchy,
        names: UnitNames,
        jurisdiction: Jurisdiction,
        may_create: bool,
    ) -> Self {
        let (count, new, people, claimed) =
            (all.iter().count(), Vec::new(), HashMap::new(), HashMap::new());
        Self { organization, all, names, jurisdiction, may_create, count, new, people, claimed }
    }

    /// Meets first the associations that stand alone in a row, and of those first the ones with a region. They
    /// leave no doubt, and the other rows can then refer to them.
    pub fn meet_plainest(&mut self, rows: &[RosterRow]) {
        for has_region in [true, false] {
            for row in
                rows.iter().filter(|it| !it.is_bad && it.region.trim().is_empty() != has_region)
            {
                if let [only] = &row.associations[..]
                    && !only.contains(SEPARATORS)
                {
                    self.associations(row).ok();
                }
            }
        }
    }

    pub fn associations(&mut self, row: &RosterRow) -> Result<Vec<Uuid>> {
        let names = row
            .associations
            .iter()
            .map(|cell| self.split(cell))
            .collect::<Result<Vec<_>>>()?
            .concat();
        let is_one_region = self.names.called(&row.region).next().is_some();
        let regions = if is_one_region {
            vec![row.region.as_str()]
        } else {
            row.region.split(['|', '\n', ';']).collect()
        };
        if regions.len() > 1 && regions.len() != names.len() {
            return Err(Problem::UnclearRegions.into());
        }
        let is_its_own = regions.len() == names.len();
        let pairs = names.into_iter().zip(regions.into_iter().cycle());
        pairs.map(|(name, region)| self.association(name, region.trim(), is_its_own)).collect()
    }

    /// What a row's person is to lead. No unit is made for that.
    pub fn scope(&self, row: &RosterRow) -> Result<Vec<Uuid>> {
        let names =
            row.scope.iter().map(|cell| self.split(cell)).collect::<Result<Vec<_>>>()?.concat();
        let find = |name: &str| {
            let is_only_associations =
                self.names.called(name).all(|it| it.kind == UnitKind::Association);
            let in_their_region =
                self.in_region(name, &row.region).filter(|_| is_only_associations);
            let is_elsewhere = self.names.called(name).any(|it| it.region_id.is_some())
                && !row.region.trim().is_empty();
            match in_their_region {
                None if is_only_associations && is_elsewhere => {
                    Err(Problem::NotInRegion { name: name.to_owned(), region: row.region.clone() }
                        .into())
                }
                found => found.map_or_else(|| self.names.find(name, None), Ok),
            }
        };
        names.into_iter().map(find).collect()
    }

    /// The names in a cell that may list several. A separator counts as one only if it is not part of a name.
    fn split<'a>(&self, cell: &'a str) -> Result<Vec<&'a str>> {
        let (mut names, mut rest) = (Vec::new(), cell);
        while !UnitNames::key(rest).is_empty() {
            let ends = Vec::from_iter(
                rest.match_indices(SEPARATORS).map(|(at, _)| at).take(16).chain([rest.len()]),
            );
            let known =
                ends.iter().rev().find(|end| !self.names.matching(&rest[..**end]).is_empty());
            let (name, after) = rest.split_at(*known.unwrap_or(&ends[0]));
            if !UnitNames::key(name).is_empty() {
                if known.is_none() && self.may_create && cell.contains(',') {
                    return Err(Problem::CommaInNewUnit.into());
                }
                names.push(name.trim());
            }
            rest = after.get(1..).unwrap_or_default();
        }
        Ok(names)
    }

    fn in_region(&self, name: &str, region: &str) -> Option<Uuid> {
        let region = UnitNames::key(region);
        let is_there = |it: &&OrgUnit| {
            self.names.units().region_of(it.id).is_some_and(|it| UnitNames::key(&it.name) == region)
        };
        self.names.called(name).find(is_there).map(|it| it.id)
    }

    /// `region` may be blank. Unless it `is_its_own`, it stands for several associations.
    fn association(&mut self, name: &str, region: &str, is_its_own: bool) -> Result<Uuid> {
        if let Some(id) = self.in_region(name, region) {
            return Ok(id);
        }
        let anywhere = self.names.find(name, Some(UnitKind::Association));
        let is_unknown = self.names.matching(name).is_empty();
        let is_path = !is_unknown && self.names.called(name).next().is_none();
        if UnitNames::key(region).is_empty() || is_path {
            return match name.split_once('/').filter(|(region, _)| self.region(region).is_some()) {
                _ if !(is_unknown && self.may_create) => anywhere,
                Some((region, name)) => self.association(name, region, true),
                None => self.create(UnitKind::Association, name, None),
            };
        }
        match anywhere {
            Ok(id) if self.claim(id, region) => Ok(id),
            Ok(_) if !is_its_own => Err(Problem::UnclearRegions.into()),
            _ if self.may_create => {
                let region = self
                    .region(region)
                    .map_or_else(|| self.create(UnitKind::Region, region, None), Ok)?;
                self.create(UnitKind::Association, name, Some(region))
            }
            Err(error) if !self.names.called(name).any(|it| it.kind == UnitKind::Association) => {
                Err(error)
            }
            _ => {
                Err(Problem::NotInRegion { name: name.to_owned(), region: region.to_owned() }
                    .into())
            }
        }
    }

    /// An association with no region here is taken for the file's, but not in two of the file's regions.
    fn claim(&mut self, association: Uuid, region: &str) -> bool {
        let region = UnitNames::key(region);
        self.all.region_of(association).is_none()
            && *self.claimed.entry(association).or_insert(region.clone()) == region
    }

    fn region(&self, name: &str) -> Option<Uuid> {
        self.names.called(name).find(|it| it.kind == UnitKind::Region).map(|it| it.id)
    }

    fn create(&mut self, kind: UnitKind, name: &str, region: Option<Uuid>) -> Result<Uuid> {
        unit_list::check_may_add_in(&self.jurisdiction, region)?;
        Limit::Units.check(self.count + 1)?;
        let unit = OrgUnit::new(self.organization, kind, unit_list::parse_name(name)?, region);
        let id = unit.id;
        self.count += 1;
        self.new.push(id);
        self.jurisdiction.add(id);
        self.all.insert(unit.clone());
        self.names.insert(unit);
        Ok(id)
    }

    /// These units as a cell would name them.
    pub fn write(&self, ids: &[Uuid], kind: Option<UnitKind>) -> String {
        export::unit_names(ids, kind, &self.names)
    }

    /// Counts a good line's person in their `units`. A unit that only bad lines name is not made.
    pub fn count_in(&mut self, units: &[Uuid]) {
        let mut ids = Vec::from_iter(
            units
                .iter()
                .flat_map(|id| [Some(*id), self.all.region_of(*id).map(|it| it.id)])
                .flatten(),
        );
        ids.sort();
        ids.dedup();
        for id in ids {
            *self.people.entry(id).or_default() += 1;
        }
    }

    /// The units to make, regions first, and the same as a report shows them.
    pub fn into_new(self) -> (Vec<OrgUnit>, Vec<ImportedUnit>) {
        let people = |it: &OrgUnit| self.people.get(&it.id).copied().unwrap_or_default();
        let mut new = Vec::from_iter(
            self.new.iter().filter_map(|id| self.all.get(*id)).filter(|it| people(it) > 0),
        );
        let tentative = std::collections::HashSet::<&Uuid>::from_iter(&self.new);
        let mut existing =
            Vec::from_iter(self.names.units().iter().filter(|it| !tentative.contains(&it.id)));
        existing.sort_by_key(|it| it.id);
        // Of two that look alike, the one with fewer people is the likelier to be the slip.
        new.sort_by_key(|it| (it.kind != UnitKind::Region, std::cmp::Reverse(people(it))));
        let shown =
            new.iter().zip(misspellings::look_alikes(&existing, &new)).map(|(unit, other)| {
                ImportedUnit {
                    kind: unit.kind,
                    name: unit.name.clone(),
                    region: self.all.region_of(unit.id).map(|it| it.name.clone()),
                    people: people(unit),
                    looks_like: other.map(|it| self.names.path(it).trim_matches('/').to_owned()),
                }
            });
        (new.iter().copied().cloned().collect(), shown.collect())
    }
}
