//! Moving, merging and closing units. Each changes who leads whom, so it is a national admin's work.

use meander_domain::effects::{Attribution, Position};
use meander_domain::{
    Hierarchy, OrgUnit, Permission, Placement, Problem, Rule, UnitKind, UnitNames,
};
use uuid::Uuid;

use crate::actions::save::Changes;
use crate::actions::{Caller, Touches};
use crate::api::{AdminMember, Reorganization, UnitChange, UnitImpact, VersionFields};
use crate::auth::Actor;
use crate::error::Result;
use crate::store::{Tx, accounts, changes, roster, units};

/// Says whom the change touches and, unless it is a dry run, makes it.
pub async fn reorganize(
    caller: &Caller,
    org: Uuid,
    unit: Uuid,
    request: Reorganization,
) -> Result<UnitImpact> {
    let is_dry_run = request.dry_run;
    let work = move |tx: &Tx, actor: Actor| {
        // The answer names members, so a global admin needs the grant.
        actor.require(tx, org, Permission::ViewMembers)?;
        actor.jurisdiction(tx, org)?.require_national()?;
        let reshaped = Reshaped::new(tx, org, unit, &request)?;
        let impact = reshaped.impact()?;
        impact.fields().check(request.impact.as_ref())?;
        if !is_dry_run {
            reshaped.store(tx, org, &actor.attribution_in(org, None)?)?;
        }
        Ok(impact)
    };
    if is_dry_run {
        caller.read(Touches::Organization(org, Permission::ManageRoles), work).await
    } else {
        caller.write(Touches::Everything(org, Permission::ManageRoles), work).await
    }
}

/// The organisation before and after a change to one unit.
struct Reshaped {
    unit: OrgUnit,
    before: Hierarchy,
    after: Hierarchy,
    /// The units that differ, as they become.
    changed: Vec<OrgUnit>,
    /// Where the people of a unit that is closed go.
    successor: Option<Uuid>,
    /// Everyone who belongs to or leads the unit, what it goes into, or their regions.
    people: Vec<AdminMember>,
}

impl Reshaped {
    fn new(tx: &Tx, org: Uuid, id: Uuid, request: &Reorganization) -> Result<Self> {
        let before = units::hierarchy(tx, org)?;
        let unit = before.get(id).cloned().ok_or(Rule::SubOrganizationBelongsToOrganization)?;
        VersionFields::of_unit(&unit).check(request.version.as_ref())?;
        let changed = changed_units(&unit, request.change, &before)?;
        let mut after = Hierarchy::from_iter(before.iter().cloned());
        for unit in &changed {
            after.insert(unit.clone());
        }
        check_names(&changed, &after)?;

        let (successor, new_region) = match request.change {
            UnitChange::Merge { into } => {
                (Some(into), before.get(into).and_then(|it| it.region_id))
            }
            UnitChange::Move { region_id } => (None, region_id),
            UnitChange::Close => (None, None),
        };
        let around =
            Vec::from_iter([Some(id), unit.region_id, successor, new_region].into_iter().flatten());
        let mut people = roster::whole(tx, org, &around)?;
        people.retain(|it| it.member.role.is_some());
        Ok(Self { unit, before, after, changed, successor, people })
    }

    fn is_closed(&self) -> bool {
        self.after.get(self.unit.id).is_some_and(|it| it.is_closed)
    }

    fn place_after(&self, person: &AdminMember, held: &Placement) -> Result<Placement> {
        if !self.is_closed() {
            return Ok(held.clone());
        }
        let placement = held.without(self.unit.id, self.successor);
        Ok(placement
            .map_err(|_| Problem::LastUnitOfLeader { name: person.member.display_name() })?)
    }

    fn impact(&self) -> Result<UnitImpact> {
        let touched = Vec::from_iter([self.unit.id].into_iter().chain(self.successor));
        let associations = Vec::from_iter(self.before.iter().filter(|it| {
            it.kind == UnitKind::Association && self.before.covers(&touched, &[it.id])
        }));
        let (mut members, mut gain, mut lose) = (Vec::new(), Vec::new(), Vec::new());
        for person in &self.people {
            let Some(held) = person.placement() else { continue };
            let place = self.place_after(person, &held)?;
            if self.before.covers(&[self.unit.id], &held.associations) {
                members.push(person.named());
            }
            let leads = |it: &&OrgUnit| {
                let becomes = if it.id == self.unit.id && self.is_closed() {
                    self.successor
                } else {
                    Some(it.id)
                };
                (
                    self.before.covers(&held.scope, &[it.id]),
                    self.after.covers(&place.scope, becomes.as_slice()),
                )
            };
            let changes =
                Vec::from_iter(associations.iter().filter(|_| !held.scope.is_empty()).map(leads));
            gain.extend(changes.contains(&(false, true)).then(|| person.named()));
            lose.extend(changes.contains(&(true, false)).then(|| person.named()));
        }
        Ok(UnitImpact::new(members, gain, lose))
    }

    fn store(self, tx: &Tx, org: Uuid, by: &Attribution) -> Result<()> {
        units::save_all(
            tx,
            &Vec::from_iter(self.changed.iter().map(|it| (self.before.get(it.id), it))),
            by,
        )?;
        let mut edits = Changes::default();
        for person in &self.people {
            let Some(held) = person.placement() else { continue };
            let place = self.place_after(person, &held)?;
            // Phones may now see these, or no longer, though nothing of their own has changed.
            if !held.scope.is_empty()
                || self.before.covers(&[self.unit.id], &held.associations)
                || self.is_in_successor(&held)
            {
                let Placement { role, scope, associations, .. } = held.clone();
                let position =
                    Position { organization_id: org, associations, role: Some(role), scope };
                changes::mark_member_changed(tx, person.membership_id, &position);
                changes::mark_member_moved(tx, person.membership_id, &position);
            }
            if place != held {
                edits.edit(tx, accounts::load(tx, person.member.id)?, by, |it| {
                    it.place(org, place, by.actor, tx.now)
                })?;
            }
        }
        edits.store(tx)
    }

    fn is_in_successor(&self, place: &Placement) -> bool {
        self.successor.is_some_and(|it| self.before.covers(&[it], &place.associations))
    }
}

fn changed_units(unit: &OrgUnit, change: UnitChange, units: &Hierarchy) -> Result<Vec<OrgUnit>> {
    let moved = |it: &OrgUnit, region| {
        let mut it = it.clone();
        it.region_id = region;
        it
    };
    let mut closed = unit.clone();
    closed.is_closed = true;
    let mut within = units.iter().filter(|it| it.region_id == Some(unit.id));
    match change {
        UnitChange::Move { .. } if unit.kind == UnitKind::Region => {
            Err(Problem::IsARegion { name: unit.name.clone() }.into())
        }
        UnitChange::Move { region_id } => {
            units.check(region_id.as_slice(), Some(UnitKind::Region))?;
            Ok(vec![moved(unit, region_id)])
        }
        UnitChange::Merge { into } => {
            let successor = units.get(into).ok_or(Rule::SubOrganizationBelongsToOrganization)?;
            if successor.kind != unit.kind || into == unit.id {
                return Err(Problem::MergeOfUnlikeUnits.into());
            }
            Ok(within.map(|it| moved(it, Some(into))).chain([closed]).collect())
        }
        UnitChange::Close if within.next().is_some() => Err(Problem::RegionNotEmpty.into()),
        UnitChange::Close => Ok(vec![closed]),
    }
}

/// Refuses if an association comes to a region that has one of its name.
fn check_names(changed: &[OrgUnit], after: &Hierarchy) -> Result<()> {
    let names = UnitNames::from_iter(after.iter().filter(|it| !it.is_closed).cloned());
    match changed.iter().find(|it| !it.is_closed && names.has_namesake_of(it)) {
        Some(it) => Err(Problem::NameTakenThere { name: it.name.clone() }.into()),
        None => Ok(()),
    }
}
