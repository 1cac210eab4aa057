//! Sessions, devices, credentials and one-time links.

pub mod attempts;
pub mod ceremonies;
pub mod credentials;
pub mod devices;
pub mod form_results;
pub mod identities;
pub mod links;
pub mod locked_access;
pub mod passkeys;
pub mod passwords;
pub mod proofs;
pub mod second_factors;
pub mod sessions;
