//! Finding members, and changing one or many.

pub mod bulk;
mod facts;
mod filters;
pub mod invitations;
pub mod list;
mod offers;
mod role_step;
pub mod steps;
