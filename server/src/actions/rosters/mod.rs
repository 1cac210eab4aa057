//! A whole roster as a file, in and out.

pub mod export;
pub mod import;
