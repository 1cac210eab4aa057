//! The texts of confidentiality agreements.

use meander_domain::Organization;
use meander_domain::effects::Ending;
use meander_domain::wire::AgreementText;

use crate::db::params;
use crate::error::Result;
use crate::store::{Tx, endings};

/// The text of the version that the organisation requires, if that has one.
pub fn in_force(tx: &Tx, organization: &Organization) -> Result<Option<AgreementText>> {
    let Some(version) = organization.settings.nda_version else { return Ok(None) };
    let select = "SELECT * FROM agreements WHERE organization_id = $1 AND version = $2";
    tx.first(select, params![organization.id, version])
}

/// A version that nobody can have signed yet.
pub fn next_version(tx: &Tx, organization: &Organization) -> Result<u32> {
    let select = "SELECT MAX(version) FROM agreements WHERE organization_id = $1
        UNION ALL SELECT MAX(nda_version) FROM memberships WHERE organization_id = $1";
    let used: Vec<Option<u32>> = tx.column(select, params![organization.id])?;
    let highest = used.into_iter().chain([organization.settings.nda_version]).flatten().max();
    Ok(highest.unwrap_or_default().saturating_add(1))
}

pub fn add(tx: &Tx, agreement: AgreementText) -> Result<()> {
    let AgreementText { organization_id, version, text } = &agreement;
    let insert = "INSERT INTO agreements VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
    tx.execute(insert, params![organization_id, version, text])?;
    endings::record(tx, Ending::Agreement(agreement));
    Ok(())
}
