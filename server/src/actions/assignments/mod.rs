//! End-to-end encrypted assignments, from sending to their end.

pub mod dispatch;
pub mod recalling;
