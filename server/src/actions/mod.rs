//! Everything that can be done. A route, a job or the operator only parses, calls one and answers.
//!
//! A write goes through four steps. `membership::members::pause` is one to follow:
//!
//! 1. The action says what it [`Touches`]. The locks, the permission check and row-level security follow.
//! 2. It loads the accounts, and checks the version that its caller saw.
//! 3. It edits them through `save`, and `meander_domain::effects` works out all that follows from that.
//! 4. `writer` stores those effects, and `store::commit` numbers them and commits.

pub mod assignments;
pub mod authentication;
mod caller;
pub mod joining;
pub mod membership;
pub mod operations;
pub mod people;
pub mod plans;
pub mod rosters;
mod save;
pub mod syncing;
mod writer;

pub use caller::{Caller, Touches};
