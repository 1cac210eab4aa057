//! The queue of mail and pushes, and where phones take pushes.

pub mod notifications;
pub mod push_tokens;
