//! What an operator does with the database and keys in hand, with or without a server running.

use std::collections::BTreeMap;
use std::path::Path;

use meander_domain::{Result, Secret, Timestamp};
use uuid::Uuid;

use crate::Config;
use crate::actions::authentication::factor_resets;
use crate::actions::joining::inviting::Invitee;
use crate::actions::operations::backups::{self, BackedUp, Restored};
use crate::actions::operations::checkup::{self, Finding};
use crate::actions::operations::operator::{self, NationalIdRow};
use crate::actions::operations::restoring;
use crate::actions::operations::sample::{self, Sample};
use crate::api::FactorReset;
use crate::app::App;
use crate::error::Error;

/// Direct access to a server's state.
pub struct Operator(App);

impl Operator {
    /// Opens the database and keys of `config`, making them if need be.
    pub async fn open(config: Config) -> anyhow::Result<Self> {
        let app = App::open(config).await?;
        restoring::catch_up(&app).await?;
        Ok(Self(app))
    }

    /// As [`Operator::open`], but it makes no database, and migrates none under a server that is running.
    pub async fn open_existing(config: Config) -> anyhow::Result<Self> {
        operator::check_is_current(config.clone()).await?;
        Self::open(config).await
    }

    /// Invites the first global admin, and returns their link. It can be repeated until one accepts.
    pub async fn init(&self, email: &str, first_name: &str, last_name: &str) -> Result<Secret> {
        let invitee = Invitee::parse(email, first_name, last_name, "")?;
        operator::invite_first_admin(&self.0, invitee).await.map_err(Error::into_public)
    }

    /// Fills an empty server with made-up people, and `members` further peer mentors.
    pub async fn sample(&self, members: u32) -> Result<Sample> {
        self.sample_in_associations(members, 0).await
    }

    /// The same, with the members spread over so many associations in nine regions. Some are then coordinators, are
    /// paused, have a certificate, or have an invitation that has lapsed.
    pub async fn sample_in_associations(&self, members: u32, associations: u32) -> Result<Sample> {
        sample::create(&self.0, members, associations).await.map_err(Error::into_public)
    }

    /// The national numbers of an organisation's live members. Its audit log records each, and why.
    pub async fn export_national_ids(
        &self,
        organization: Uuid,
        reason: &str,
    ) -> Result<Vec<NationalIdRow>> {
        operator::export_national_ids(&self.0, organization, reason)
            .await
            .map_err(Error::into_public)
    }

    /// Removes an admin's second factors, so that they can enrol anew. It is logged, and they are mailed.
    pub async fn recover_admin(&self, email: &str, reason: &str) -> Result<FactorReset> {
        factor_resets::recover_admin(&self.0, email, reason).await.map_err(Error::into_public)
    }

    /// Tries the database, the keys, the folders and each configured service. It changes nothing.
    pub async fn check(config: Config) -> anyhow::Result<Vec<Finding>> {
        checkup::run(config).await
    }

    /// Writes the database and the pictures to one file, also while a server runs. The keys stay out of it.
    pub async fn back_up(config: Config, out: &Path) -> anyhow::Result<BackedUp> {
        backups::back_up(config, out).await
    }

    /// Puts such a file back while no server runs, and applies again what has ended since.
    pub async fn restore(config: Config, from: &Path) -> anyhow::Result<Restored> {
        backups::restore(config, from).await
    }

    /// Copies the SQLite database into the empty PostgreSQL one at `url`, and counts each table's rows.
    pub async fn move_database(&self, url: Secret) -> anyhow::Result<BTreeMap<String, u64>> {
        operator::move_database(&self.0, url).await
    }

    /// Adds a generation of keys, and returns when it takes over.
    pub fn rotate_keys(&self) -> anyhow::Result<Timestamp> {
        operator::rotate_keys(&self.0)
    }

    /// Seals everything anew with the active keys, and drops the older ones.
    pub async fn retire_keys(&self) -> anyhow::Result<()> {
        operator::retire_keys(&self.0).await
    }
}
