//! How an organisation is doing, and who is stuck.

use std::collections::HashSet;

use meander_domain::collation::sort_key;
use meander_domain::{Jurisdiction, OrgUnit};
use strum::IntoEnumIterator;
use uuid::Uuid;

use super::directory::{Attention, Filter, viewing};
use crate::actions::Caller;
use crate::api::AdminMember;
use crate::error::Result;
use crate::store::{Tx, directory, overview, units};

pub type Progress = overview::Progress;

pub struct Overview {
    pub total: Progress,
    /// In Norwegian order.
    pub regions: Vec<(OrgUnit, Progress)>,
    /// For each kind of attention, how many need it, and the first of them.
    pub stuck: Vec<(Attention, usize, Vec<AdminMember>)>,
    pub without_coordinator: usize,
    /// Each with the name of its region.
    pub first_without_coordinator: Vec<(OrgUnit, Option<String>)>,
}

/// With the `first` so many of each list.
pub async fn read(caller: &Caller, org: Uuid, first: usize) -> Result<Overview> {
    let read = caller.read(viewing(org), move |tx, actor| {
        let jurisdiction = actor.jurisdiction(tx, org)?;
        let scope = jurisdiction.scope();
        let mut stuck = Vec::new();
        for attention in Attention::iter() {
            let filter = Filter { attention: Some(attention), ..Filter::default() };
            let count = directory::count(tx, org, scope, &filter)?;
            let ids = if count > 0 {
                directory::find(tx, org, scope, &filter, None, first.min(count))?
            } else {
                Vec::new()
            };
            stuck.push((attention, count, directory::load(tx, org, &ids)?));
        }
        let (total, by_region) = overview::progress(tx, org, scope)?;
        let of_region = |it: &OrgUnit| {
            by_region.iter().find(|(id, _)| *id == it.id).map(|(_, it)| *it).unwrap_or_default()
        };
        let regions = units::regions(tx, org)?.into_iter().filter(|it| jurisdiction.has(it.id));
        let mut regions = Vec::from_iter(regions.map(|it| (it.clone(), of_region(&it))));
        regions.sort_by_cached_key(|(it, _)| sort_key(&it.name));

        let unled = without_coordinator(tx, org, &jurisdiction)?;
        let units = units::with_regions(tx, org, &Vec::from_iter(unled.iter().copied()))?;
        let mut named = Vec::from_iter(unled.iter().filter_map(|id| units.get(*id)));
        named.sort_by_cached_key(|it| (sort_key(&it.name), it.id));
        let with_region =
            |it: &OrgUnit| (it.clone(), units.region_of(it.id).map(|it| it.name.clone()));
        let first_without_coordinator = named.into_iter().take(first).map(with_region).collect();
        Ok(Overview {
            total,
            regions,
            stuck,
            without_coordinator: unled.len(),
            first_without_coordinator,
        })
    });
    read.await
}

/// The associations that no coordinator's scope has. One who leads everyone is nobody's own coordinator.
pub fn without_coordinator(
    tx: &Tx,
    org: Uuid,
    jurisdiction: &Jurisdiction,
) -> Result<HashSet<Uuid>> {
    let led: HashSet<Uuid> =
        overview::coordinators_scopes(tx, org)?.into_iter().flatten().collect();
    let is_unled = |&(id, region): &(Uuid, Option<Uuid>)| {
        jurisdiction.has(id) && !led.contains(&id) && !region.is_some_and(|it| led.contains(&it))
    };
    Ok(units::association_ids(tx, org)?.into_iter().filter(is_unled).map(|(id, _)| id).collect())
}
