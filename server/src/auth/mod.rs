//! Who is asking, and what they may do.

mod caller;
pub mod dpop;
pub mod jose;
pub mod passwords;
pub mod replay;
pub mod throttle;
pub mod tokens;

pub use caller::{Actor, Caller, Service};
