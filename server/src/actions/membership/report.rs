//! The report to Bufdir: how many were active peer mentors in a period, by region and association.

use std::collections::{HashMap, HashSet};

use meander_domain::collation::sort_key;
use meander_domain::{Permission, Problem, UnitKind};
use uuid::Uuid;

use crate::actions::operations::maintenance;
use crate::actions::{Caller, Touches};
use crate::api::{Calendar, Report, ReportPeriod, ReportRow};
use crate::error::Result;
use crate::store::{organizations, periods, units};

/// Whoever was active at any time in the period counts, once in each association and once in any total.
pub async fn make(caller: &Caller, org: Uuid, period: ReportPeriod) -> Result<Report> {
    let touches = Touches::Organization(org, Permission::ViewMembers);
    caller.read(touches, |_, _| Ok(())).await?;
    maintenance::apply_all_due_changes(&caller.app).await?;
    let report = caller.read(touches, move |tx, actor| {
        let organization = organizations::load(tx, org)?;
        if organization.is_test {
            return Err(Problem::TestOrganization.into());
        }
        let calendar = Calendar::of(&organization.settings)?;
        let (from, until) = (calendar.start(&period.from)?, calendar.end(&period.until)?);
        if until <= from {
            return Err(Problem::EmptyPeriod.into());
        }
        let (jurisdiction, units) =
            (actor.jurisdiction(tx, org)?, units::of_period(tx, org, from, until)?);
        let is_seen = |unit: &Uuid| units.covers(jurisdiction.scope(), &[*unit]);

        // Who counts in each association and in each region. `None` is for those with none.
        let (mut by_association, mut by_region) =
            (HashMap::<_, HashSet<Uuid>>::new(), HashMap::<_, HashSet<Uuid>>::new());
        for unit in units.iter().filter(|it| it.kind == UnitKind::Association && is_seen(&it.id)) {
            by_association.entry(Some(unit.id)).or_default();
            by_region.entry(unit.region_id).or_default();
        }
        for (member, associations) in periods::counted_in(tx, org, from, until)? {
            let in_none = (associations.is_empty() && jurisdiction.is_national()).then_some(None);
            for association in associations.into_iter().filter(is_seen).map(Some).chain(in_none) {
                by_association.entry(association).or_default().insert(member);
                by_region
                    .entry(association.and_then(|id| units.get(id)?.region_id))
                    .or_default()
                    .insert(member);
            }
        }
        let name = |id: Option<Uuid>| Some(units.get(id?)?.name.clone());
        let rows = |counts: &HashMap<Option<Uuid>, HashSet<Uuid>>| {
            let mut rows = Vec::from_iter(counts.iter().map(|(id, people)| ReportRow {
                id: *id,
                name: name(*id),
                region: name(id.and_then(|id| units.get(id)?.region_id)),
                peer_mentors: people.len() as u32,
            }));
            let order = |name: &Option<String>| (name.is_none(), name.as_deref().map(sort_key));
            rows.sort_by_cached_key(|it| (order(&it.region), order(&it.name), it.id));
            rows
        };
        let total = HashSet::<&Uuid>::from_iter(by_region.values().flatten()).len() as u32;
        Ok(Report {
            from,
            until,
            total,
            regions: rows(&by_region),
            associations: rows(&by_association),
        })
    });
    report.await
}
