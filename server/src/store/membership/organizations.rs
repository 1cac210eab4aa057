//! Organisations.

use meander_domain::effects::Attribution;
use meander_domain::effects::Ending;
use meander_domain::{Organization, Rule};
use uuid::Uuid;

use super::audit;
use crate::db::params;
use crate::error::Result;
use crate::store::{Tx, changes, endings};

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

pub fn all(tx: &Tx) -> Result<Vec<Organization>> {
    tx.all("SELECT * FROM organizations ORDER BY created_at, id", &[])
}
