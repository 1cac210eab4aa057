//! What admins do to an organisation and its members.

pub mod bulk;
pub mod deactivation;
pub mod directory;
pub mod helping;
pub mod history;
pub mod holds;
pub mod members;
pub mod oversight;
pub mod overview;
pub mod reorganizing;
pub mod report;
pub mod structure;
pub mod support;
pub mod unit_list;
