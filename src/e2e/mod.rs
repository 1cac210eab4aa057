//! End-to-end encryption. docs/encryption.md specifies the envelope and the trust model.
//!
//! Content is sealed once, with a random key. That key is wrapped for each device that this device
//! trusts, and the whole is signed. The server relays public keys, but can never add a reader.

mod approvals;
mod assignments;
pub mod documents;
mod hpke;
mod inbox;
mod keyring;
mod opening;
pub mod passing_on;
mod progress;
mod readers;
pub mod retention;
mod sample;
mod sealing;
pub mod steps;
mod sync_work;
pub mod team;
mod trust;
mod trust_store;

pub use approvals::Approvals;
pub use assignments::Assignments;
pub use inbox::{Assignment, AssignmentState, Inbox};
pub use keyring::Keyring;
pub use opening::OpenedContent;
pub use readers::Readers;
pub use sample::sample_assignment;
pub use sync_work::SyncWork;
pub use trust::{KeyTrust, Trust};
pub use trust_store::{PersonKeys, TrustStore};
