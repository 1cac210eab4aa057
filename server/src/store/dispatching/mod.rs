//! Assignments, and what a peer mentor must have to be given one.

pub mod agreements;
pub mod assignment_news;
pub mod assignments;
pub mod kept_steps;
pub mod reminders;
