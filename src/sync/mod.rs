//! Keeps the device and the server in step.
//!
//! An *exchange* sends commands and reads pages until there is nothing new. A *transfer* moves
//! assignments' ciphertexts, and the *courier* sends the app's own requests. They run side by
//! side, so none delays another.

pub mod app_requests;
mod apply;
pub mod avatars;
mod courier;
mod exchange;
pub mod locked;
pub mod outbox;
pub mod push;
mod schedule;
mod serial;
mod status;
mod synchronizer;
mod transfer;

pub use app_requests::{Answer, AppRequest};
pub use outbox::{EditKind, EditState, OutboxItem};
pub use schedule::{Activity, Schedule, SyncSource};
pub use serial::LONG_WAIT;
pub use status::{LoadProgress, SyncStatus};
pub use synchronizer::Synchronizer;
