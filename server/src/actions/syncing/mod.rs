//! A device's edits up, and pages of changes down.

pub mod announcing;
mod assignment_pages;
pub mod commands;
pub mod cursor;
pub mod device_reports;
pub mod locked;
pub mod pull;
pub mod sync;
