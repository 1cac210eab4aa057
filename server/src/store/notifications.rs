//! The queue of mails and pushes. Each is sealed, as a mail may hold a link that opens an account.

use meander_domain::crypto::Bytes;
use meander_domain::{
    Email, Locale, MeanderError, Notice, PersonalDetails, Phone, PushAddress, PushService, Result,
    Timestamp,
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Tx;
use crate::db::params;
use crate::keys::Keys;

#[derive(Serialize, Deserialize)]
pub enum Delivery {
    Mail { to: Email, subject: String, text: String },
    Push { body: String },
    Device { address: PushAddress, notice: Notice, locale: Locale },
    Sms { to: Phone, text: String },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, strum::EnumIter)]
#[serde(rename_all = "snake_case")]
pub enum Channel {
    Mail,
    Webhook,
    Apns,
    Fcm,
    Sms,
}

impl Delivery {
    fn channel(&self) -> Channel {
        match self {
            Self::Mail { .. } => Channel::Mail,
            Self::Push { .. } => Channel::Webhook,
            Self::Device { address, .. } if address.service == PushService::Apns => Channel::Apns,
            Self::Device { .. } => Channel::Fcm,
            Self::Sms { .. } => Channel::Sms,
        }
    }
}

#[derive(Deserialize)]
pub struct Queued {
    pub id: Uuid,
    pub attempts: u32,
    pub reader_id: Option<Uuid>,
    pub subject_id: Option<Uuid>,
    sealed_delivery: Bytes,
}

impl Queued {
    pub fn open(&self, keys: &Keys) -> Result<Delivery> {
        let json = keys.unseal(&sealing_context(self.id), &self.sealed_delivery)?;
        serde_json::from_slice(&json).map_err(MeanderError::internal)
    }
}

pub fn sealing_context(id: Uuid) -> String {
    format!("notifications {id}")
}

/// Whom a notification names.
#[derive(Clone, Copy, Default)]
pub struct About {
    pub reader: Uuid,
    pub subject: Uuid,
    pub organization: Uuid,
}

pub fn add(tx: &Tx, delivery: &Delivery, about: About, is_bulk: bool) -> Result<()> {
    let id = Uuid::now_v7();
    let json = serde_json::to_vec(delivery).map_err(MeanderError::internal)?;
    let sealed = tx.keys.seal(tx.now, &sealing_context(id), &json)?;
    tx.execute(
        "INSERT INTO notifications VALUES ($1, $2, $3, 0, $4, $5, $6, $7, $8)",
        params![
            id,
            sealed,
            is_bulk,
            tx.now,
            about.reader,
            about.subject,
            about.organization,
            delivery.channel()
        ],
    )?;
    tx.wakes_jobs.set(true);
    Ok(())
}

pub fn due(tx: &Tx, channel: Channel, limit: usize) -> Result<Vec<Queued>> {
    tx.all(
        "SELECT * FROM notifications
         WHERE channel = $3 AND is_bulk IN (0, 1) AND due_at <= $1 ORDER BY is_bulk, due_at LIMIT $2",
        params![tx.now, limit, channel],
    )
}

pub fn postpone(tx: &Tx, id: Uuid, until: Timestamp, attempts: u32) -> Result<()> {
    let update = "UPDATE notifications SET due_at = $2, attempts = $3 WHERE id = $1";
    tx.execute(update, params![id, until, attempts]).map(drop)
}

pub fn delete(tx: &Tx, id: Uuid) -> Result<()> {
    tx.execute("DELETE FROM notifications WHERE id = $1", params![id]).map(drop)
}

pub fn count(tx: &Tx) -> Result<i64> {
    tx.value("SELECT COUNT(*) FROM notifications", &[])
}

/// Deletes those to or about the person, in one organisation if one is given.
pub fn forget(
    tx: &Tx,
    person: Uuid,
    details: &PersonalDetails,
    organization: Option<Uuid>,
) -> Result<()> {
    tx.execute(
        "DELETE FROM notifications WHERE $1 IN (reader_id, subject_id) AND organization_id = COALESCE($2, organization_id)",
        params![person, organization],
    )?;
    // What format 1 queued does not say whom it names, so it is read.
    for queued in tx.all::<Queued>("SELECT * FROM notifications WHERE reader_id IS NULL", &[])? {
        if let Delivery::Mail { to, text, .. } = queued.open(tx.keys)?
            && (Some(to) == details.email || text.contains(&details.display_name()))
        {
            delete(tx, queued.id)?;
        }
    }
    Ok(())
}
