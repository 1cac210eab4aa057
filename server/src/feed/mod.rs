//! Wakes the requests that wait on this instance, as changes commit on any.

pub mod topics;

use std::collections::{BTreeSet, HashMap};
use std::sync::{Mutex, MutexGuard, PoisonError};

use futures_util::future::select_all;
use tokio::sync::{Notify, watch};

use self::topics::Topic;

#[derive(Default)]
pub struct Feed {
    subscribers: Mutex<Subscribers>,
    commits: Notify,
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
            receivers: Vec::new(),
        }
    }

    pub fn listeners(&self) -> usize {
        self.subscribers().listeners
    }

    /// Says that this instance has just committed a change.
    pub fn note_commit(&self) {
        self.commits.notify_one();
    }

    pub async fn next_commit(&self) {
        self.commits.notified().await;
    }

    pub fn announce(&self, topics: &BTreeSet<Topic>) {
        let mut subscribers = self.subscribers();
        subscribers.announcements += 1;
        for sender in topics.iter().filter_map(|topic| subscribers.by_topic.get(topic)) {
            sender.send_replace(());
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
    receivers: Vec<watch::Receiver<()>>,
}

impl Listener<'_> {
    /// Returns once one of `topics` may have changed since the last look.
    pub async fn wait(&mut self, topics: BTreeSet<Topic>) {
        if self.topics == topics || self.subscribe_to(topics) {
            select_all(self.receivers.iter_mut().map(|it| Box::pin(it.changed()))).await.0.ok();
        }
        self.heard = self.feed.subscribers().announcements;
    }

    /// Returns whether it was in time for every announcement.
    fn subscribe_to(&mut self, topics: BTreeSet<Topic>) -> bool {
        let mut subscribers = self.feed.subscribers();
        let subscribe =
            |it: &Topic| subscribers.by_topic.entry(it.clone()).or_default().subscribe();
        self.receivers = topics.iter().map(subscribe).collect();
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
        self.subscribe_to(BTreeSet::new());
        self.feed.subscribers().listeners -= 1;
    }
}
