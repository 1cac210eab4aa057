//! The queries that routes and jobs share. Each takes the transaction that it is part of.

pub mod accounts;
pub mod assignments;
pub mod audit;
pub mod ceremonies;
pub mod changes;
pub mod cursor;
pub mod devices;
pub mod grants;
pub mod identities;
pub mod invitations;
pub mod links;
pub mod organizations;
pub mod pull;
pub mod roster;
mod save;
pub mod sessions;
