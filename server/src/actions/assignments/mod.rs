//! End-to-end encrypted assignments, from sending to their end.

pub mod agreement;
pub mod dispatch;
pub mod passing_on;
pub mod readers;
pub mod recalling;
pub mod reminding;
pub mod steps;
