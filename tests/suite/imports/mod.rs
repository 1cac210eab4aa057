//! An import that can be trusted: whom a row is about, what it may change, and who is mailed.

pub mod calls;
mod matching;
mod plans;
mod races;
