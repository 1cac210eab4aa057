//! What several pages show.

pub mod lists;
pub mod log;
pub mod picker;
pub mod placement;
pub mod plans;
pub mod words;
