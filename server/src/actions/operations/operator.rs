//! What an operator does with the database and the keys in hand.

use std::collections::BTreeMap;

use anyhow::ensure;
use meander_domain::effects::Attribution;
use meander_domain::{Email, FreeText, MINUTE, MeanderError, PLATFORM, Secret, Timestamp};
use uuid::Uuid;

use crate::actions::joining::inviting::{self, Invitee};
use crate::app::App;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::store::{
    Reach, Store, audit, identities, moving, organizations, roster, schema, sealed,
};
use crate::{app, folder};

/// A member's national number.
#[non_exhaustive]
pub struct NationalIdRow {
    /// Their user id.
    pub user_id: Uuid,
    /// Their address.
    pub email: Option<Email>,
    /// The number, in the clear.
    pub number: Secret,
}

/// Fails unless there is a database, and it needs no migration.
pub async fn check_is_current(config: Config) -> anyhow::Result<()> {
    let format =
        Store::inspect(app::prepare(config)?).await?.read(Reach::NOBODY, schema::format_of).await?;
    let is_current = format >= schema::FORMAT;
    ensure!(is_current, "the database is of an older version; start the server, which migrates it");
    Ok(())
}

pub async fn invite_first_admin(app: &App, invitee: Invitee) -> Result<Secret> {
    let invited = app.write(Reach::Everything, |tx| {
        if !roster::admins(tx, PLATFORM)?.is_empty() {
            return Err(Error::invalid("this server has a global admin, who can invite more"));
        }
        let invitation = inviting::invite_to_platform(tx, invitee, &Attribution::default())?;
        Ok(inviting::links(tx, PLATFORM, &[invitation])?.remove(0))
    });
    invited.await
}

pub async fn export_national_ids(
    app: &App,
    organization: Uuid,
    reason: &str,
) -> Result<Vec<NationalIdRow>> {
    let reason =
        FreeText::parse(Some(reason))?.ok_or_else(|| Error::invalid("an export needs a reason"))?;
    let attribution = Attribution { reason: Some(reason), ..Attribution::default() };
    let exported = app.write(Reach::organization(organization), move |tx| {
        organizations::load(tx, organization)?;
        let mut rows = Vec::new();
        for (user_id, email) in identities::members_with_national_ids(tx, organization)? {
            audit::record(tx, attribution.entry(organization, user_id, "national_id.exported"));
            let number = identities::national_id(tx, user_id)?.ok_or(MeanderError::NotFound)?;
            rows.push(NationalIdRow { user_id, email, number });
        }
        Ok(rows)
    });
    exported.await
}

pub fn rotate_keys(app: &App) -> anyhow::Result<Timestamp> {
    let active_from = app.now() + 10 * MINUTE;
    app.keys.add_generation(active_from)?;
    Ok(active_from)
}

pub async fn retire_keys(app: &App) -> anyhow::Result<()> {
    let now = app.now();
    let safe_from = app.keys.newest_from() + app.config.access_token_ttl + MINUTE;
    ensure!(now >= safe_from, "tokens signed by the old keys are valid until {safe_from}");
    app.write(Reach::Everything, sealed::reseal).await?;
    app.keys.retire(now)
}

pub async fn move_database(app: &App, url: Secret) -> anyhow::Result<BTreeMap<String, u64>> {
    let _lock = folder::lock_for_replacing(&app.config.data)?;
    moving::copy(&app.store, url).await
}
