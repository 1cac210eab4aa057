//! Organisations and their units.

use meander_domain::{Hierarchy, OrgUnit, Organization, Result, Rule};
use serde::Serialize;
use uuid::Uuid;

use super::endings::{self, Ending};
use super::{Attribution, Tx, audit, changes, topics};
use crate::db::params;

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
    topics::wake(tx, organization.id);
    if before.is_some_and(|it| it.settings != organization.settings) {
        let settings = organization.settings.clone();
        endings::record(tx, Ending::Settings { organization: organization.id, settings })?;
    }
    let audited = ["name", "labels", "modules", "settings", "is_test"];
    audit::Log::new(tx, organization.id, organization.id, attribution).difference(
        "organization",
        before,
        organization,
        &audited,
    )
}

/// The units that were made or renamed after change number `seq`.
pub fn units_since(tx: &Tx, organization: Uuid, seq: i64) -> Result<Vec<OrgUnit>> {
    tx.all(
        "SELECT * FROM units WHERE organization_id = $1 AND seq > $2 ORDER BY id",
        params![organization, seq],
    )
}

pub fn units(tx: &Tx, organization: Uuid) -> Result<Vec<OrgUnit>> {
    units_since(tx, organization, 0)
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
    struct Numbered<'a> {
        #[serde(flatten)]
        unit: &'a OrgUnit,
        seq: i64,
    }
    tx.save("units", &Numbered { unit, seq: 0 })?;
    changes::number(tx, "units", "seq", unit.id)?;
    topics::wake(tx, unit.organization_id);
    let log = audit::Log::new(tx, unit.organization_id, unit.id, attribution);
    log.difference("unit", before, unit, &["kind", "name", "region_id"])
}

pub fn all(tx: &Tx) -> Result<Vec<Organization>> {
    tx.all("SELECT * FROM organizations ORDER BY created_at, id", &[])
}
