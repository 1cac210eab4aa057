//! Signing in, and proving again who one is.

pub mod browsers;
pub mod credential_checks;
pub mod factor_resets;
pub mod linking;
pub mod mailed_links;
pub mod oidc_flows;
pub mod proving;
pub mod second_factor;
pub mod sign_in;
pub mod webauthn;
