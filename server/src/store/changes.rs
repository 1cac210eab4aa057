//! Numbers transactions in commit order, and wakes the devices that wait for them.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use meander_domain::{DAY, Result, Timestamp, crypto};
use serde::{Deserialize, Serialize};
use tokio::sync::{Notify, broadcast};
use uuid::Uuid;

use super::{Store, Tx};
use crate::db::params;

/// How soon an instance notices a change that another one made.
const POLL: Duration = Duration::from_millis(200);

/// How long a change is remembered. A device with an older cursor reloads.
pub const LIFE: Duration = DAY.saturating_mul(90);

/// A point in the database's history.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    pub seq: i64,
    /// Random, so a restored database that reaches the same number is still told apart.
    pub stamp: String,
}

#[derive(Default, Serialize)]
pub struct Change {
    #[serde(flatten)]
    mark: Mark,
    at: Timestamp,
    /// Whom it wakes: people, and organisations for everyone in them.
    topics: BTreeSet<Uuid>,
    /// The organisations that it touches.
    #[serde(skip)]
    organizations: BTreeSet<Uuid>,
}

impl Change {
    pub fn record(&self, tx: &Tx) -> Result<()> {
        for organization in &self.organizations {
            let update = "UPDATE organizations SET seq = $2 WHERE id = $1";
            tx.execute(update, params![organization, self.mark.seq])?;
        }
        tx.insert("changes", self)
    }
}

pub fn head(tx: &Tx) -> Result<Mark> {
    let newest = tx.first("SELECT seq, stamp FROM changes ORDER BY seq DESC LIMIT 1", &[])?;
    Ok(newest.unwrap_or_default())
}

/// Whether `mark` is part of the history that this database remembers.
pub fn has_passed(tx: &Tx, mark: &Mark) -> Result<bool> {
    let found = tx.first("SELECT seq, stamp FROM changes WHERE seq = $1", params![mark.seq])?;
    Ok(found.as_ref() == Some(mark))
}

pub fn is_pruned(tx: &Tx, mark: &Mark) -> Result<bool> {
    Ok(Some(mark.seq) < tx.value("SELECT MIN(seq) FROM changes", &[])?)
}

/// The newest change stays, as the next is numbered after it.
pub(super) fn prune(tx: &Tx) -> Result<()> {
    let select = "SELECT seq, stamp FROM changes WHERE at >= $1 ORDER BY seq LIMIT 1";
    let oldest_kept: Mark =
        tx.first(select, params![tx.now - LIFE])?.map_or_else(|| head(tx), Ok)?;
    tx.execute("DELETE FROM changes WHERE seq < $1", params![oldest_kept.seq]).map(drop)
}

/// This transaction's number, for a change in `organization` that anyone there may see.
pub fn number(tx: &Tx, organization: Uuid) -> Result<i64> {
    note(tx, Some(organization), &[organization])
}

/// The same, for a change that only `people` can see. Nobody else's device is woken.
pub fn number_for(tx: &Tx, organization: Uuid, people: &[Uuid]) -> Result<i64> {
    note(tx, Some(organization), people)
}

/// Wakes the devices of `user`, for a change that lies in no organisation.
pub fn wake(tx: &Tx, user: Uuid) -> Result<()> {
    note(tx, None, &[user]).map(drop)
}

fn note(tx: &Tx, organization: Option<Uuid>, topics: &[Uuid]) -> Result<i64> {
    let mut change = match tx.change.take() {
        Some(change) => change,
        None => {
            let mark =
                Mark { seq: head(tx)?.seq + 1, stamp: crypto::encode(crypto::random::<9>()?) };
            Change { mark, at: tx.now, ..Change::default() }
        }
    };
    change.organizations.extend(organization);
    change.topics.extend(topics);
    let seq = change.mark.seq;
    tx.change.replace(Some(change));
    Ok(seq)
}

/// The topics of changes, as they commit on any instance.
pub struct Feed {
    topics: broadcast::Sender<Arc<BTreeSet<Uuid>>>,
    hurry: Notify,
}

impl Feed {
    pub fn new() -> Self {
        Self { topics: broadcast::Sender::new(64), hurry: Notify::new() }
    }

    pub fn subscribe(&self) -> broadcast::Receiver<Arc<BTreeSet<Uuid>>> {
        self.topics.subscribe()
    }

    /// Says that this instance has just committed a change.
    pub fn hurry(&self) {
        self.hurry.notify_one();
    }
}

/// Keeps the feed going. One query serves all the devices that wait on this instance.
pub async fn follow(store: Arc<Store>) {
    let mut seen: Option<i64> = None;
    loop {
        let news = store.read(move |tx| {
            let newest = head(tx)?.seq;
            let since = params![seen.unwrap_or(newest)];
            let touched: Vec<(Vec<Uuid>,)> =
                tx.all("SELECT topics FROM changes WHERE seq > $1", since)?;
            Ok((newest, touched.into_iter().flat_map(|(topics,)| topics).collect::<BTreeSet<_>>()))
        });
        // A database that is down is reported by every request; here it only means no news.
        if let Ok((newest, topics)) = news.await {
            seen = Some(newest);
            if !topics.is_empty() {
                store.feed.topics.send(Arc::new(topics)).ok();
            }
        }
        tokio::time::timeout(POLL, store.feed.hurry.notified()).await.ok();
    }
}
