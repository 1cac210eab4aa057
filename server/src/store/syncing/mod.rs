//! The history of changes, and the record of devices' edits.

pub mod changes;
pub mod commands;
pub mod edit_times;
