//! End-to-end encryption. docs/encryption.md specifies the envelope and the trust model.
//!
//! Content is sealed once, with a random key. That key is wrapped for each device that this device
//! trusts, and the whole is signed. The server relays public keys, but can never add a reader.

mod assignments;
mod chores;
mod device_keys;
mod documents;
mod hpke;
mod sealing;
mod trust;

pub use assignments::{Assignment, AssignmentState};
pub use device_keys::{KeyPair, working_pairs};
pub use sealing::OpenedContent;
pub use trust::{KeyTrust, PersonKeys, Trust};
