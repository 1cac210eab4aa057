//! Who is asking, and what they may do.

mod actor;
pub mod dpop;
mod hasher;

mod replay;
pub mod strength;
pub mod throttle;
mod tokens;

pub use actor::{Actor, FactorPolicy};
pub use hasher::Hasher;
pub use tokens::Tokens;
