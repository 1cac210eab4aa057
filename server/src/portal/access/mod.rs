//! Getting in, and what keeps others out.

pub mod entrances;
pub mod security;
pub mod sign_in;
