//! Wakes the requests that wait on this instance, as changes commit on any.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use futures_util::future::select_all;
use meander_domain::Result;
use tokio::sync::{Notify, watch};

use super::Store;
use super::topics::Topic;
use crate::db::{Mode, params};

/// How soon an instance notices a change that another one made.
const POLL: Duration = Duration::from_millis(200);
/// Changes that commit within this time share one query.
const GATHER: Duration = Duration::from_millis(4);

#[derive(Default)]
pub struct Feed {
    subscribers: Mutex<Subscribers>,
    hurry: Notify,
}

#[derive(Default)]
struct Subscribers {
    by_topic: HashMap<Topic, watch::Sender<()>>,
    announcements: u64,
    listeners: usize,
}

impl Feed {
    /// Make it before the first look at the database, so that no change falls between the two.
    pub fn listener(&self) -> Listener<'_> {
        let mut subscribers = self.subscribers();
        subscribers.listeners += 1;
        Listener {
            feed: self,
            heard: subscribers.announcements,
            topics: BTreeSet::new(),
            bells: Vec::new(),
        }
    }

    pub fn listeners(&self) -> usize {
        self.subscribers().listeners
    }

    /// Says that this instance has just committed a change.
    pub(super) fn hurry(&self) {
        self.hurry.notify_one();
    }

    fn announce(&self, topics: &[Topic]) {
        let mut subscribers = self.subscribers();
        subscribers.announcements += 1;
        for bell in topics.iter().filter_map(|topic| subscribers.by_topic.get(topic)) {
            bell.send_replace(());
        }
    }

    fn subscribers(&self) -> MutexGuard<'_, Subscribers> {
        self.subscribers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Listener<'a> {
    feed: &'a Feed,
    /// How many announcements had been made before its owner's last look.
    heard: u64,
    topics: BTreeSet<Topic>,
    bells: Vec<watch::Receiver<()>>,
}

impl Listener<'_> {
    /// Returns once one of `topics` may have changed since the last look.
    pub async fn wait(&mut self, topics: BTreeSet<Topic>) {
        if self.topics == topics || self.turn_to(topics) {
            select_all(self.bells.iter_mut().map(|bell| Box::pin(bell.changed()))).await.0.ok();
        }
        self.heard = self.feed.subscribers().announcements;
    }

    /// Returns whether it was in time for every announcement.
    fn turn_to(&mut self, topics: BTreeSet<Topic>) -> bool {
        let mut subscribers = self.feed.subscribers();
        self.bells = topics
            .iter()
            .map(|it| subscribers.by_topic.entry(it.clone()).or_default().subscribe())
            .collect();
        for old in std::mem::replace(&mut self.topics, topics) {
            if subscribers.by_topic.get(&old).is_some_and(watch::Sender::is_closed) {
                subscribers.by_topic.remove(&old);
            }
        }
        self.heard == subscribers.announcements
    }
}

impl Drop for Listener<'_> {
    fn drop(&mut self) {
        self.turn_to(BTreeSet::new());
        self.feed.subscribers().listeners -= 1;
    }
}

/// Keeps the feed going. One query serves all the devices that wait on this instance.
pub async fn follow(store: Arc<Store>) {
    let mut seen = i64::MAX;
    loop {
        // A database that is down is reported by every request; here it only means no news.
        for (seq, topics) in since(&store, seen).await.unwrap_or_default() {
            if seq != seen {
                store.feed.announce(&topics);
            }
            seen = seq;
        }
        tokio::time::sleep(GATHER).await;
        tokio::time::timeout(POLL, store.feed.hurry.notified()).await.ok();
    }
}

/// The newest is always among them, as a restore can take the numbers back.
async fn since(store: &Store, seq: i64) -> Result<Vec<(i64, Vec<Topic>)>> {
    let select = "SELECT seq, topics FROM changes WHERE seq > $1
        UNION SELECT seq, topics FROM changes WHERE seq = (SELECT MAX(seq) FROM changes) ORDER BY seq";
    store.database.statement(Mode::Read, select, params![seq]).await?.read()
}
