//! Ties together the log lines of one call or one sync, here and on the server.
//!
//! A span has a random id. Each of its log lines begins with it, and each of its requests carries it.

use uuid::Uuid;

use crate::runtime::Task;

tokio::task_local! {
    static REQUEST_ID: Uuid;
}

/// Runs `work` in a new span.
pub fn enter<'a, T: 'a>(work: Task<'a, T>) -> Task<'a, T> {
    Box::pin(REQUEST_ID.scope(Uuid::new_v4(), work))
}

pub fn request_id() -> Option<Uuid> {
    REQUEST_ID.try_with(|id| *id).ok()
}

/// `work`, staying in the present span on whichever thread it is run.
pub fn carry<T>(work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    let request_id = request_id();
    move || match request_id {
        Some(id) => REQUEST_ID.sync_scope(id, work),
        None => work(),
    }
}
