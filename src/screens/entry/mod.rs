//! Getting in: the gate, what links lead to, and proving who one is.

pub mod gate;
pub mod links;
pub mod proof;
pub mod ways;
