//! The person's own account.

pub mod credentials;
pub mod devices;
pub mod leaving;
pub mod membership;
pub mod profile;
