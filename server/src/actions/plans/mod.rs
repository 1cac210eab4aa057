//! An import or a bulk change is a plan: steps that are judged on one snapshot, and stored.
//!
//! Confirming applies that plan and no other, a batch at a time so that other writes get in between. Each step
//! remembers the version that it saw, and is passed over if that has changed. The background jobs finish a plan
//! whose instance has died.

pub mod batches;
pub mod confirming;
pub mod previews;
pub mod running;
pub mod steps;
