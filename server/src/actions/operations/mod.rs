//! What the operator, the background jobs and other services ask for.

pub mod backups;
pub mod checkup;
pub mod delivering;
pub mod maintenance;
pub mod operator;
pub mod restoring;
pub mod sample;
pub mod services;
