//! Keeps the device and the server in step.
//!
//! An *exchange* sends commands and reads pages until there is nothing new. A *transfer* moves
//! assignments' ciphertexts, and `request_sender` sends the app's own requests. All three take from
//! one outbox, and run side by side. An item waits only for an earlier one that it depends on.

pub mod app_requests;
mod apply;
mod attempt;
pub mod avatars;
mod exchange;
pub mod fetch;
pub mod locked;
mod order;
pub mod outbox;
pub mod push;
mod request_sender;
mod schedule;
mod serial;
mod status;
mod synchronizer;
mod transfer;

pub use app_requests::{Answer, AppRequest};
pub use fetch::Fetched;
pub use outbox::{Dismissal, EditKind, EditState, OutboxItem};
pub use schedule::{Activity, Schedule, SyncSource};
pub use serial::LONG_WAIT;
pub use status::{LoadProgress, SyncStatus};
pub use synchronizer::Synchronizer;
