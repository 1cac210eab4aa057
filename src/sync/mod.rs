//! Keeps the device and the server in step.
//!
//! An *exchange* sends commands and reads pages until there is nothing new. A *transfer* moves
//! assignments' ciphertexts. They run side by side, so a large assignment delays no edit.

mod exchange;
pub mod outbox;
mod schedule;
mod serial;
mod status;
mod synchronizer;
mod transfer;

pub use outbox::{EditKind, EditState, OutboxItem};
pub use schedule::{Activity, Schedule, SyncSource};
pub use serial::LONG_WAIT;
pub use status::{LoadProgress, SyncStatus};
pub use synchronizer::Synchronizer;
