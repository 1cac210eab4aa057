//! A whole roster, in and out.

mod choices;
pub mod files;
pub mod import;
