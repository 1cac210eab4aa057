//! The state and its streams, for Rust. Swift and Kotlin build theirs on `ffi::follow_core`.

use meander_domain::{Access, Result};
use tokio_stream::wrappers::WatchStream;
use tokio_stream::{Stream, StreamExt};

use super::Meander;
use crate::lifecycle::Snapshot;
use crate::sync::Answer;
use crate::{Assignment, MemberPage, MemberQuery, SessionState, SyncStatus};

impl Meander {
    /// The state now.
    pub fn state(&self) -> SessionState {
        self.now(|snapshot| snapshot.state.clone())
    }

    /// What the person may do now. It allows nothing unless the state is active.
    pub fn access(&self) -> Access {
        self.now(|snapshot| snapshot.access.clone())
    }

    /// How the sync is doing now.
    pub fn sync_status(&self) -> SyncStatus {
        self.now(|snapshot| snapshot.sync_status.clone())
    }

    /// Whether the current account has the biometric lock on.
    pub fn has_biometric_lock(&self) -> bool {
        self.now(|snapshot| snapshot.has_biometric_lock)
    }

    /// The state now, and then each new one. A slow reader gets the newest.
    pub fn states(&self) -> impl Stream<Item = SessionState> + Unpin + use<> {
        self.changes(|snapshot| snapshot.state)
    }

    /// The sync status now, and then each new one.
    pub fn sync_statuses(&self) -> impl Stream<Item = SyncStatus> + Unpin + use<> {
        self.changes(|snapshot| snapshot.sync_status)
    }

    /// The answer to `query` now, and then each new one. It may make any calls that read the device,
    /// as in `meander.observe(|it| it.outbox())`. A failure does not end the stream.
    pub fn observe<
        'a,
        T: Clone + PartialEq + Unpin,
        F: Future<Output = Result<T>>,
        Q: Fn(&'a Self) -> F,
    >(
        &'a self,
        query: Q,
    ) -> impl Stream<Item = Result<T>> + Unpin + use<'a, T, F, Q> {
        distinct(Box::pin(
            self.changes(|snapshot| snapshot.data_version).then(move |_| query(self)),
        ))
    }

    /// Observes [`Meander::members`].
    pub fn observe_members(
        &self,
        query: MemberQuery,
    ) -> impl Stream<Item = Result<MemberPage>> + Unpin {
        self.observe(move |it| it.members(query.clone()))
    }

    /// Observes [`Meander::assignments`].
    pub fn observe_assignments(&self) -> impl Stream<Item = Result<Vec<Assignment>>> + Unpin {
        self.observe(Self::assignments)
    }

    /// Observes the first page of [`Meander::assignments_page`].
    pub fn observe_assignments_page(
        &self,
        limit: u32,
    ) -> impl Stream<Item = Result<Vec<Assignment>>> + Unpin {
        self.observe(move |it| it.assignments_page(limit, None))
    }

    /// Observes [`Meander::answers`].
    pub fn observe_answers(&self) -> impl Stream<Item = Result<Vec<Answer>>> + Unpin {
        self.observe(Self::answers)
    }

    fn now<T>(&self, pick: impl FnOnce(&Snapshot) -> T) -> T {
        self.0.refresh_if_due();
        pick(&self.0.observers.latest())
    }

    fn changes<T: Clone + PartialEq + Unpin>(
        &self,
        pick: fn(Snapshot) -> T,
    ) -> impl Stream<Item = T> + Unpin + use<T> {
        self.0.refresh_if_due();
        distinct(WatchStream::new(self.0.observers.subscribe()).map(pick))
    }
}

fn distinct<T: Clone + PartialEq, S: Stream<Item = T> + Unpin>(
    stream: S,
) -> impl Stream<Item = T> + Unpin + use<T, S> {
    let mut last = None;
    stream.filter(move |item| last.replace(item.clone()).as_ref() != Some(item))
}
