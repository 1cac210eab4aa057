//! The audit log, as the portal shows it: newest first, and with names.

use std::collections::HashMap;

use meander_domain::{Hierarchy, Permission, Timestamp};
use serde::Deserialize;
use uuid::Uuid;

use crate::actions::{Caller, Touches};
use crate::api::AuditEntry;
use crate::error::Result;
use crate::store::audit::{self, Window};
use crate::store::directory::{self, Filter, Status};
use crate::store::{Tx, accounts, units};

/// A search for a name follows at most this many members, and as many former ones.
const MOST_NAMESAKES: usize = 200;

pub struct History {
    pub entries: Vec<AuditEntry>,
    /// Those whom the entries are by and about.
    pub names: HashMap<Uuid, String>,
    /// The units that they name.
    pub units: Hierarchy,
}

#[derive(Default)]
pub struct Period {
    /// Only what is about or by this member.
    pub membership: Option<Uuid>,
    /// The same for everyone whom this search finds, former members too.
    pub search: Option<String>,
    pub from: Option<Timestamp>,
    pub until: Option<Timestamp>,
    /// The entry that the page before ended with.
    pub before: Option<i64>,
}

/// At most `limit` entries.
pub async fn read(caller: &Caller, org: Uuid, period: Period, limit: usize) -> Result<History> {
    let read =
        caller.read(Touches::Organization(org, Permission::ViewAuditLog), move |tx, actor| {
            let jurisdiction = actor.jurisdiction(tx, org)?;
            let window = Window {
                people: people(tx, org, jurisdiction.scope(), &period)?,
                from: period.from.unwrap_or_default(),
                until: period.until.unwrap_or(Timestamp::from_millis(i64::MAX)),
                before: period.before.unwrap_or(i64::MAX),
            };
            let entries = audit::latest(tx, org, actor.id(), jurisdiction.scope(), &window, limit)?;
            let entries = Vec::from_iter(entries.into_iter().map(|it| it.seen_from(&jurisdiction)));
            let units =
                units::with_regions(tx, org, &Vec::from_iter(entries.iter().flat_map(ids_in)))?;
            let mut names = HashMap::new();
            for id in entries.iter().flat_map(|it| [it.actor_id, it.subject_id]).flatten() {
                if !names.contains_key(&id) && units.get(id).is_none() {
                    names.extend(accounts::name_in(tx, org, Some(id))?.map(|name| (id, name)));
                }
            }
            Ok(History { entries, names, units })
        });
    read.await
}

/// The users that `period` is narrowed to, with the invitations that they have accepted.
fn people(tx: &Tx, org: Uuid, scope: &[Uuid], period: &Period) -> Result<Option<Vec<Uuid>>> {
    let filters = match (period.membership, &period.search) {
        (_, Some(search)) => [None, Some(Status::Deactivated)]
            .map(|status| Filter { search: search.clone(), status, ..Filter::default() })
            .to_vec(),
        (Some(id), _) => vec![Filter { only: Some(vec![id]), ..Filter::default() }],
        _ => return Ok(None),
    };
    let mut users = Vec::new();
    for filter in filters {
        let ids = directory::find(tx, org, scope, &filter, None, MOST_NAMESAKES)?;
        users.extend(directory::load(tx, org, &ids)?.iter().map(|it| it.member.id));
    }
    users.extend(accounts::merged_into(tx, &users)?.into_iter().map(|(_, invitation)| invitation));
    Ok(Some(users))
}

/// Every id in an entry that may be a unit's.
fn ids_in(entry: &AuditEntry) -> Vec<Uuid> {
    let values = entry.before.iter().chain(&entry.after).flat_map(|it| it.values());
    let ids = |value| {
        Vec::<Uuid>::deserialize(value).or_else(|_| Uuid::deserialize(value).map(|id| vec![id]))
    };
    values.flat_map(|it| ids(it).unwrap_or_default()).chain(entry.subject_id).collect()
}
