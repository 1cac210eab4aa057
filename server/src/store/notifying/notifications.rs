//! The queue of mails and pushes. Each is sealed, as a mail may hold a link that opens an account.

use meander_domain::crypto::Bytes;
use meander_domain::{
    Email, Locale, Notice, PersonalDetails, Phone, PushAddress, PushKind, PushService, Timestamp,
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::db::{Value, params};
use crate::error::{Error, Result};
use crate::keys::Keys;
use crate::store::{AtCommit, Tx};

#[derive(Serialize, Deserialize)]
pub enum Delivery {
    Mail(Mail),
    /// For the operator's webhook at `url`.
    Event {
        url: url::Url,
        organization: Uuid,
        body: String,
    },
    #[serde(rename = "Push")]
    GatewayPush {
        body: String,
    },
    #[serde(rename = "Device")]
    NativePush {
        address: PushAddress,
        notice: Notice,
        locale: Locale,
    },
    Sms {
        to: Phone,
        text: String,
    },
}

#[derive(Serialize, Deserialize)]
pub struct Mail {
    pub to: Email,
    pub subject: String,
    /// Paragraphs, with any link as the last.
    pub text: String,
    #[serde(default)]
    pub locale: Locale,
    /// What the link's button says.
    pub action: Option<String>,
    /// The membership whose admin is shown what becomes of it.
    pub invitation: Option<Uuid>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, strum::Display, strum::EnumIter)]
#[serde(rename_all = "snake_case")]
pub enum Channel {
    Mail,
    Event,
    Webhook,
    Apns,
    Fcm,
    Sms,
}

impl Delivery {
    fn channel(&self) -> Channel {
        match self {
            Self::Mail(_) => Channel::Mail,
            Self::Event { .. } => Channel::Event,
            Self::GatewayPush { .. } => Channel::Webhook,
            Self::NativePush { address, .. } if address.service == PushService::Apns => {
                Channel::Apns
            }
            Self::NativePush { .. } => Channel::Fcm,
            Self::Sms { .. } => Channel::Sms,
        }
    }
}

#[derive(Deserialize)]
pub struct Queued {
    pub id: Uuid,
    pub attempts: u32,
    pub queued_at: Timestamp,
    pub reader_id: Option<Uuid>,
    pub subject_id: Option<Uuid>,
    pub organization_id: Option<Uuid>,
    pub alert: Option<PushKind>,
    sealed_delivery: Bytes,
}

impl Queued {
    pub fn open(&self, keys: &Keys) -> Result<Delivery> {
        let json = keys.unseal(("notifications", self.id), &self.sealed_delivery)?;
        serde_json::from_slice(&json).map_err(Error::internal)
    }
}

/// Whom a notification names.
#[derive(Clone, Copy, Default)]
pub struct About {
    pub reader: Uuid,
    pub subject: Uuid,
    pub organization: Uuid,
}

pub fn add(tx: &Tx, delivery: &Delivery, about: About, is_bulk: bool) -> Result<()> {
    add_all(tx, [(delivery, about)], is_bulk)
}

/// Those that are `is_bulk` wait behind the others, so an import delays no reset link.
pub fn add_all<'a>(
    tx: &Tx,
    all: impl IntoIterator<Item = (&'a Delivery, About)>,
    is_bulk: bool,
) -> Result<()> {
    let rows =
        all.into_iter().map(|(delivery, about)| row(tx, Uuid::now_v7(), delivery, about, is_bulk));
    tx.insert_all("notifications", rows.collect::<Result<Vec<_>>>()?)
}

/// Adds pushes or a text message. If they all fail, the next channel is to tell of the `alert`.
pub fn add_alerts(
    tx: &Tx,
    deliveries: &[Delivery],
    about: About,
    alert: PushKind,
    is_bulk: bool,
) -> Result<()> {
    for delivery in deliveries {
        let mut row = row(tx, Uuid::now_v7(), delivery, about, is_bulk)?;
        row["alert"] = serde_json::json!(alert);
        tx.insert("notifications", &row)?;
    }
    Ok(())
}

/// Adds one that waits until the earlier ones of its lane have gone.
pub fn add_in_lane(tx: &Tx, delivery: &Delivery, about: About, lane: &str) -> Result<()> {
    let id = Uuid::now_v7();
    tx.insert("notifications", &row(tx, id, delivery, about, false)?)?;
    let update = "UPDATE notifications
                  SET lane = $2, place = (SELECT COALESCE(MAX(place), 0) + 1 FROM notifications WHERE lane = $2)
                  WHERE id = $1";
    tx.execute(update, params![id, lane])
}

fn row(
    tx: &Tx,
    id: Uuid,
    delivery: &Delivery,
    about: About,
    is_bulk: bool,
) -> Result<serde_json::Value> {
    tx.at_commit(AtCommit::WakeJobs);
    let json = serde_json::to_vec(delivery).map_err(Error::internal)?;
    Ok(serde_json::json!({
        "id": id, "sealed_delivery": tx.keys.seal(tx.now, ("notifications", id), &json)?,
        "channel": delivery.channel(), "is_bulk": is_bulk, "attempts": 0, "queued_at": tx.now, "due_at": tx.now,
        "reader_id": about.reader, "subject_id": about.subject, "organization_id": about.organization,
    }))
}

pub fn due(tx: &Tx, channel: Channel, limit: usize) -> Result<Vec<Queued>> {
    let select =
        "SELECT * FROM notifications n WHERE channel = $3 AND is_bulk IN (0, 1) AND due_at <= $1
         AND NOT EXISTS (SELECT 1 FROM notifications WHERE lane = n.lane AND place < n.place)
         ORDER BY is_bulk, due_at LIMIT $2";
    tx.all(select, params![tx.now, limit, channel])
}

/// Keeps other instances from trying these before `until`. Returns those that none has claimed first.
pub fn claim(tx: &Tx, ids: &[Uuid], until: Timestamp) -> Result<Vec<Uuid>> {
    let update =
        "UPDATE notifications SET due_at = $2 WHERE id = ANY($1) AND due_at <= $3 RETURNING id";
    tx.column(update, &[Value::list(ids), Value::of(&until), Value::of(&tx.now)])
}

pub fn postpone(tx: &Tx, id: Uuid, until: Timestamp, why: &str) -> Result<()> {
    let update = "UPDATE notifications SET due_at = $2, attempts = attempts + 1, last_error = $3 WHERE id = $1";
    tx.execute(update, params![id, until, why])
}

/// Ends the wait of all that have failed.
pub fn retry_now(tx: &Tx) -> Result<()> {
    tx.execute("UPDATE notifications SET due_at = $1 WHERE attempts > 0", params![tx.now])
}

/// For each channel, how many have failed and still wait, with one of the reasons.
pub fn failing(tx: &Tx) -> Result<Vec<(String, u64, String)>> {
    let select = "SELECT channel, COUNT(*), MAX(last_error) FROM notifications
                  WHERE last_error IS NOT NULL GROUP BY channel";
    tx.all(select, &[])
}

/// The ids of the queued pushes and text messages that carry the same alert as `queued`, and so fall
/// back to the next channel. It is among them unless one has been delivered.
pub fn of_same_alert(tx: &Tx, queued: &Queued) -> Result<Vec<Uuid>> {
    let select =
        "SELECT id FROM notifications WHERE reader_id = $1 AND subject_id = $2 AND alert = $3";
    tx.column(select, params![queued.reader_id, queued.subject_id, queued.alert])
}

/// Has no further channel be tried for these.
pub fn settle_alert(tx: &Tx, ids: &[Uuid]) -> Result<()> {
    tx.execute("UPDATE notifications SET alert = NULL WHERE id = ANY($1)", &[Value::list(ids)])
}

pub fn delete(tx: &Tx, id: Uuid) -> Result<()> {
    tx.execute("DELETE FROM notifications WHERE id = $1", params![id])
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
    let delete = "DELETE FROM notifications
         WHERE $1 IN (reader_id, subject_id) AND organization_id = COALESCE($2, organization_id)";
    tx.execute(delete, params![person, organization])?;
    // What format 1 queued does not say whom it names, so it is read.
    for queued in tx.all::<Queued>("SELECT * FROM notifications WHERE reader_id IS NULL", &[])? {
        if let Delivery::Mail(Mail { to, text, .. }) = queued.open(tx.keys)?
            && (Some(to) == details.email || text.contains(&details.display_name()))
        {
            self::delete(tx, queued.id)?;
        }
    }
    Ok(())
}
