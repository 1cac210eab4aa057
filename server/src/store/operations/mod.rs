//! The schema, backups, restores and clean-ups.

pub mod dump;
pub mod endings;
pub mod expired;
pub mod installation;
pub mod moving;
pub mod rollbacks;
pub mod schema;
pub mod sealed;
