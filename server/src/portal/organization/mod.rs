//! The organisation as a whole.

pub mod agreement;
pub mod audit;
pub mod overview;
pub mod report;
pub mod settings;
pub mod unit;
pub mod units;
