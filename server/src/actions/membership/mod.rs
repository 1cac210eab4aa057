//! What admins do to an organisation and its members.

pub mod deactivation;
pub mod directory;
pub mod holds;
pub mod members;
pub mod oversight;
pub mod structure;
