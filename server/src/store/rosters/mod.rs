//! Roster files and imports that are under way.

pub mod imports;
pub mod uploads;
