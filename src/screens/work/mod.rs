//! The person's work, and what holds it up.

pub mod assignments;
pub mod home;
pub mod keys;
pub mod members;
pub mod outbox;
