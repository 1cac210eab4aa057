//! A global admin's pages.

pub mod accounts;
pub mod organizations;
