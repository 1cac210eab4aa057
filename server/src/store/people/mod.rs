//! Accounts, and what is exported and erased of them.

pub mod accounts;
pub mod address_changes;
pub mod avatars;
pub mod erasure;
pub mod export;
