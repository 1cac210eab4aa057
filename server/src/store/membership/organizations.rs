//! Organisations and their units.

use meander_domain::effects::Attribution;
use meander_domain::effects::Ending;
use meander_domain::{Hierarchy, OrgUnit, Organization, Rule};
use serde::Serialize;
use uuid::Uuid;

use super::audit;
use crate::db::{Rows, Value, params};
use crate::error::Result;
use crate::store::changes::{self, Numbered};
use crate::store::{Pending, Tx, endings};

pub fn load(tx: &Tx, id: Uuid) -> Result<Organization> {
    let found = tx.first("SELECT * FROM organizations WHERE id = $1", params![id])?;
    Ok(found.ok_or(Rule::OrganizationIdExists)?)
}

pub fn save(
    tx: &Tx,
    before: Option<&Organization>,
    organization: &mut Organization,
    attribution: &Attribution,
) -> Result<()> {
    organization.updated_at = tx.now;
    tx.save("organizations", organization)?;
    changes::announce_to(tx, organization.id);
    if before.is_some_and(|it| it.settings != organization.settings) {
        let settings = organization.settings.clone();
        endings::record(tx, Ending::Settings { organization: organization.id, settings });
    }
    let audited = ["name", "labels", "modules", "settings", "is_test"];
    let entry = attribution.entry(organization.id, organization.id, "organization");
    if let Some(entry) = entry.difference(before, organization, &audited) {
        audit::record(tx, entry);
    }
    Ok(())
}

/// The units that were made or renamed after change number `seq`.
pub fn units_since<'t>(tx: &'t Tx, organization: Uuid, seq: i64) -> Pending<'t, Vec<OrgUnit>> {
    let select = "SELECT * FROM units WHERE organization_id = $1 AND seq > $2 ORDER BY id";
    tx.ask(select, params![organization, seq], Rows::read)
}

pub fn units(tx: &Tx, organization: Uuid) -> Result<Vec<OrgUnit>> {
    units_since(tx, organization, 0).get()
}

/// These units, and the associations within them.
pub fn units_within<'t>(tx: &'t Tx, ids: &[Uuid]) -> Pending<'t, Vec<OrgUnit>> {
    let select = "SELECT * FROM units WHERE id = ANY($1) OR region_id = ANY($1)";
    tx.ask(select, &[Value::list(ids)], Rows::read)
}

pub fn hierarchy(tx: &Tx, organization: Uuid) -> Result<Hierarchy> {
    Ok(units(tx, organization)?.into_iter().collect())
}

pub fn save_unit(
    tx: &Tx,
    before: Option<&OrgUnit>,
    unit: &OrgUnit,
    attribution: &Attribution,
) -> Result<()> {
    #[derive(Serialize)]
    struct UnitRow<'a> {
        #[serde(flatten)]
        unit: &'a OrgUnit,
        seq: i64,
    }
    changes::number(tx, Numbered::Unit, unit.id);
    changes::announce_to(tx, unit.organization_id);
    let entry = attribution.entry(unit.organization_id, unit.id, "unit");
    if let Some(entry) = entry.difference(before, unit, &["kind", "name", "region_id"]) {
        audit::record(tx, entry);
    }
    tx.save("units", &UnitRow { unit, seq: 0 })
}

pub fn all(tx: &Tx) -> Result<Vec<Organization>> {
    tx.all("SELECT * FROM organizations ORDER BY created_at, id", &[])
}
