//! What an operator does with the database and keys in hand, with or without a server running.

use anyhow::ensure;
use meander_domain::crypto::Bytes;
use meander_domain::{Email, FreeText, MINUTE, MeanderError, PLATFORM, Result, Secret, Timestamp};
use uuid::Uuid;

use crate::app::App;
use crate::db::{Tx, params};
use crate::notify::queue;
use crate::store::accounts::Cause;
use crate::store::invitations::{self, Invitee};
use crate::store::{audit, ceremonies, devices, identities, roster};
use crate::{Config, Sample};

type SealingContext = fn(Uuid) -> String;

/// Every column that the server's keys seal, with the context of a row's value.
const SEALED: &[(&str, &str, SealingContext)] = &[
    ("ceremonies", "sealed_state", ceremonies::sealing_context),
    ("national_ids", "sealed_number", identities::sealing_context),
    ("devices", "sealed_recovery_half", devices::sealing_context),
    ("notifications", "sealed_delivery", queue::sealing_context),
];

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

/// Direct access to a server's state.
pub struct Operator(App);

impl Operator {
    /// Opens the database and keys of `config`, making them if need be.
    pub async fn open(config: Config) -> anyhow::Result<Self> {
        App::open(config).await.map(Self)
    }

    /// Invites the first global admin, and returns their link. It can be repeated until one accepts.
    pub async fn init(&self, email: &str, first_name: &str, last_name: &str) -> Result<Secret> {
        let invitee = Invitee::parse(email, first_name, last_name, "")?;
        let invited = self.0.write(|tx| {
            if !roster::admins(tx, PLATFORM)?.is_empty() {
                return Err(MeanderError::invalid(
                    "this server has a global admin, who can invite more",
                ));
            }
            invitations::invite(tx, invitee, None, &Cause::default())
        });
        Ok(invited.await?.1)
    }

    /// Fills an empty server with made-up people, and `members` further peer mentors.
    pub async fn sample(&self, members: u32) -> Result<Sample> {
        crate::sample::create(&self.0, members).await
    }

    /// The national numbers of an organisation's live members. Its audit log records each, and why.
    pub async fn export_national_ids(
        &self,
        organization: Uuid,
        reason: &str,
    ) -> Result<Vec<NationalIdRow>> {
        let reason = FreeText::parse(Some(reason))?
            .ok_or_else(|| MeanderError::invalid("an export needs a reason"))?;
        self.0
            .write(move |tx| {
                export_national_ids(
                    tx,
                    organization,
                    &Cause { reason: Some(reason), ..Cause::default() },
                )
            })
            .await
    }

    /// Adds a generation of keys, and returns when it takes over.
    pub fn rotate_keys(&self) -> anyhow::Result<Timestamp> {
        let active_from = self.0.now() + 10 * MINUTE;
        self.0.keys.add_generation(active_from).map(|()| active_from)
    }

    /// Seals everything anew with the active keys, and drops the older ones.
    pub async fn retire_keys(&self) -> anyhow::Result<()> {
        let now = self.0.now();
        let newest = self.0.keys.all().iter().map(|it| it.stored.active_from).max();
        let safe_from = newest.unwrap_or_default() + self.0.config.access_token_ttl + MINUTE;
        ensure!(now >= safe_from, "tokens signed by the old keys are valid until {safe_from}");
        self.0.write(reseal).await?;
        self.0.keys.retire(now)
    }
}

fn export_national_ids(tx: &Tx, organization: Uuid, cause: &Cause) -> Result<Vec<NationalIdRow>> {
    crate::store::organizations::load(tx, organization)?;
    let rows: Vec<(Uuid, Option<Email>, Bytes)> = tx.all(
        "SELECT u.id, u.email, n.sealed_number
         FROM national_ids n JOIN users u ON u.id = n.id JOIN memberships m ON m.user_id = n.id
         WHERE m.organization_id = $1 AND m.status IN ('active', 'paused') ORDER BY u.id",
        params![organization],
    )?;
    let export = |(user_id, email, sealed): (Uuid, _, Bytes)| {
        audit::Log::new(tx, organization, user_id, cause).record(
            "national_id.exported",
            ().into(),
            ().into(),
        )?;
        let number = String::from_utf8_lossy(
            &tx.app.keys.unseal(&identities::sealing_context(user_id), &sealed)?,
        )
        .into();
        Ok(NationalIdRow { user_id, email, number })
    };
    rows.into_iter().map(export).collect()
}

fn reseal(tx: &Tx) -> Result<()> {
    for (table, column, context) in SEALED {
        let select = format!("SELECT id, {column} FROM {table}");
        let update = format!("UPDATE {table} SET {column} = $2 WHERE id = $1");
        for (id, sealed) in tx.all::<(Uuid, Bytes)>(&select, &[])? {
            let plain = tx.app.keys.unseal(&context(id), &sealed)?;
            tx.execute(&update, params![id, tx.app.keys.seal(tx.now, &context(id), &plain)?])?;
        }
    }
    Ok(())
}
