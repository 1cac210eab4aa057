//! Organisations, their members and their logs.

pub mod audit;
pub mod directory;
pub mod grants;
pub mod memberships;
pub mod organizations;
pub mod overview;
pub mod periods;
pub mod reports;
pub mod roster;
pub mod units;
