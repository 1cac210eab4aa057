//! Regions and associations, as they are and as they have been.

use meander_domain::collation::{Search, spellings};
use meander_domain::effects::{Attribution, Ending};
use meander_domain::{Hierarchy, Jurisdiction, OrgUnit, Timestamp, UnitNames};
use serde::{Deserialize, Serialize};
use serde_json::json;
use uuid::Uuid;

use super::audit;
use super::directory::Query;
use crate::db::{Rows, Value, params};
use crate::error::Result;
use crate::store::changes::{self, Numbered};
use crate::store::{Pending, Tx, endings};

/// The units that have changed after change number `seq`, closed ones too.
pub fn since<'t>(tx: &'t Tx, organization: Uuid, seq: i64) -> Pending<'t, Vec<OrgUnit>> {
    let select = "SELECT * FROM units WHERE organization_id = $1 AND seq > $2 ORDER BY id";
    tx.ask(select, params![organization, seq], Rows::read)
}

pub fn open(tx: &Tx, organization: Uuid) -> Result<Vec<OrgUnit>> {
    tx.all(
        "SELECT * FROM units WHERE organization_id = $1 AND is_closed = 0 ORDER BY id",
        params![organization],
    )
}

/// The open regions, and the open associations whose name and region have every one of the `words`.
pub fn searched(tx: &Tx, organization: Uuid, words: &Search) -> Result<Vec<OrgUnit>> {
    let mut query = Query::new(tx, organization);
    let in_name = query.each_word(words, "u.search_text");
    let in_region = query.each_word(words, "search_text");
    let is_found = in_name.iter().zip(in_region).map(|(in_name, in_region)| {
        format!(
            " AND ({in_name} OR u.region_id IN (
                SELECT id FROM units WHERE organization_id = $1 AND kind = 'region' AND {in_region}))"
        )
    });
    let select = format!(
        "SELECT * FROM units u WHERE organization_id = $1 AND is_closed = 0 AND (kind = 'region' OR (TRUE{}))",
        String::from_iter(is_found)
    );
    tx.all(&select, &query.values)
}

pub fn regions(tx: &Tx, organization: Uuid) -> Result<Vec<OrgUnit>> {
    let select =
        "SELECT * FROM units WHERE organization_id = $1 AND kind = 'region' AND is_closed = 0";
    tx.all(select, params![organization])
}

/// The id of each open association, with that of its region.
pub fn association_ids(tx: &Tx, organization: Uuid) -> Result<Vec<(Uuid, Option<Uuid>)>> {
    let select = "SELECT id, region_id FROM units
        WHERE organization_id = $1 AND kind = 'association' AND is_closed = 0";
    tx.all(select, params![organization])
}

/// What a search looks in. A name is also found without its spaces and hyphens.
fn search_text(name: &str) -> String {
    [spellings(name), spellings(&UnitNames::key(name))].concat().join(" ")
}

/// Gives format 2's units their search texts.
pub(in crate::store) fn fill_search_texts(tx: &Tx) -> Result<()> {
    for (id, name) in tx.all::<(Uuid, String)>("SELECT id, name FROM units", &[])? {
        let update = "UPDATE units SET search_text = $2 WHERE id = $1";
        tx.execute(update, params![id, search_text(&name)])?;
    }
    Ok(())
}

pub fn any_open(tx: &Tx, organization: Uuid) -> Result<bool> {
    let select = "SELECT id FROM units WHERE organization_id = $1 AND is_closed = 0 LIMIT 1";
    Ok(!tx.column::<Uuid>(select, params![organization])?.is_empty())
}

pub fn hierarchy(tx: &Tx, organization: Uuid) -> Result<Hierarchy> {
    Ok(open(tx, organization)?.into_iter().collect())
}

/// These units and the associations within them, closed ones too.
pub fn within<'t>(tx: &'t Tx, ids: &[Uuid]) -> Pending<'t, Vec<OrgUnit>> {
    let select = "SELECT * FROM units WHERE id = ANY($1) OR region_id = ANY($1)";
    tx.ask(select, &[Value::list(ids)], Rows::read)
}

/// What an admin with `scope` runs now.
pub fn jurisdiction(tx: &Tx, scope: &[Uuid]) -> Result<Jurisdiction> {
    let units = if scope.is_empty() { Vec::new() } else { within(tx, scope).get()? };
    Ok(Jurisdiction::new(scope.to_vec(), units.into_iter().map(|it| it.id)))
}

/// Those of `ids` that are units of `organization`, closed ones too, with their regions.
pub fn with_regions(tx: &Tx, organization: Uuid, ids: &[Uuid]) -> Result<Hierarchy> {
    let select = "SELECT * FROM units WHERE organization_id || '' = $1 AND id IN (
        SELECT id FROM units WHERE id = ANY($2) UNION SELECT region_id FROM units WHERE id = ANY($2))";
    Ok(tx.all(select, &[Value::of(&organization), Value::list(ids)])?.into_iter().collect())
}

/// Stores each unit, which is new unless it comes with what it was before. A region must come before its associations.
pub fn save_all(tx: &Tx, units: &[(Option<&OrgUnit>, &OrgUnit)], by: &Attribution) -> Result<()> {
    #[derive(Serialize)]
    struct UnitRow<'a> {
        #[serde(flatten)]
        unit: &'a OrgUnit,
        search_text: String,
        seq: i64,
    }
    for &(before, unit) in units {
        let OrgUnit { id, organization_id: organization, .. } = *unit;
        changes::number(tx, Numbered::Unit, id);
        changes::announce_to(tx, organization);
        let audited = ["kind", "name", "region_id", "is_closed"];
        if let Some(entry) = by.entry(organization, id, "unit").difference(before, unit, &audited) {
            audit::record(tx, entry);
        }
        if before != Some(unit) {
            endings::record(tx, Ending::Unit { unit: unit.clone() });
        }
    }
    let rows = units.iter().map(|(_, unit)| UnitRow {
        unit,
        search_text: search_text(&unit.name),
        seq: 0,
    });
    tx.save_all("units", rows)?;
    let history = units.iter().map(|(_, unit)| {
        let mut row = json!(unit);
        (row["id"], row["unit_id"], row["since"]) =
            (json!(Uuid::now_v7()), json!(unit.id), json!(tx.now));
        row
    });
    tx.insert_all("unit_history", history)
}

/// The units that were open at some time in a period, each as it was at the end of it.
pub fn of_period(
    tx: &Tx,
    organization: Uuid,
    from: Timestamp,
    until: Timestamp,
) -> Result<Hierarchy> {
    #[derive(Deserialize)]
    struct Since {
        since: Timestamp,
    }
    let select = "SELECT unit_id AS id, organization_id, kind, name, region_id, is_closed, since
        FROM unit_history h WHERE organization_id = $1 AND since < $2 ORDER BY since, h.id";
    let mut latest = std::collections::HashMap::new();
    for row in tx.rows(select, params![organization, until])?.iter() {
        let (unit, Since { since }): (OrgUnit, _) = (row.read()?, row.read()?);
        latest.insert(unit.id, (!unit.is_closed || since > from).then_some(unit));
    }
    Ok(latest.into_values().flatten().collect())
}
