//! Roster files and imports that are under way.

pub mod plans;
pub mod roster_hashes;
pub mod uploads;
