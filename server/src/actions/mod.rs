//! Everything that can be done. A route, a job or the operator only parses, calls one and answers.
//!
//! An action decides who may, and makes its change in one transaction. The rules themselves are in
//! `meander_domain`, and the SQL in `store`.

pub mod accepting;
pub mod addresses;
pub mod avatars;
pub mod backups;
pub mod browsers;
mod caller;
pub mod checkup;
mod commands;
mod credentials;
pub mod deactivation;
pub mod delivering;
mod device_reports;
pub mod directory;
pub mod dispatch;
pub mod erasing;
pub mod export;
pub mod factor_resets;
pub mod holds;
pub mod import;
pub mod invitations;
pub mod inviting;
mod linking;
pub mod locked;
pub mod maintenance;
pub mod members;
pub mod operations;
pub mod oversight;
pub mod own_account;
pub mod own_devices;
pub mod own_passwords;
pub mod own_ways_in;
pub mod proving;
mod pull;
pub mod recalling;
pub mod restoring;
pub mod sample;
mod save;
pub mod second_factor;
pub mod services;
pub mod sign_in;
pub mod structure;
pub mod sync;
pub mod visits;
pub mod webauthn;

pub use caller::Caller;
