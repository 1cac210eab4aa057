//! The library's public API against the real server. Each test tells one story.

#![allow(clippy::unwrap_used, reason = "a test may panic")]

mod accounts;
mod agreements;
mod answers;
mod app_data;
mod app_requests;
mod assignments;
mod avatars;
mod backups;
mod biometrics;
mod coordinators;
mod diagnostics;
mod effects;
mod envelopes;
mod failover;
mod formats;
mod forward_auth;
mod guessing;
mod handovers;
mod hosting;
mod imports;
mod inbox;
mod interop;
mod isolation;
mod keystore;
mod large_input;
mod layout;
mod lifecycle;
mod links;
mod locked_phone;
mod locked_sending;
mod mail;
mod mailboxes;
mod main_path;
mod manual;
mod moves;
mod needs;
mod network;
mod new_phone;
mod notifications;
mod operations;
mod oversight;
mod passkeys;
mod permissions;
mod portal;
mod previews;
mod privacy;
mod properties;
mod providers;
mod pruning;
mod races;
mod recalls;
mod regions;
mod reports;
mod restores;
mod roster;
mod schedule;
mod scopes;
mod screens;
mod second_factor;
mod several_organizations;
mod simulation;
mod slow_services;
mod stale_versions;
mod steering;
mod storage;
mod sync;
mod tokens;
mod trust;
mod typed_input;
mod units;
mod unsent_work;
mod words;
mod work_time;
mod write_back;
mod writes;

/// What nearly every test needs.
mod prelude {
    pub use std::time::Duration;

    pub use meander_core::*;
    pub use meander_domain::wire::PROTOCOL;
    pub use meander_domain::{DAY, HOUR, MINUTE};
    // The harness's phone, and not the library's phone number.
    pub use meander_tests::{Phone, *};
    pub use serde_json::{Value, json};

    pub fn needs_sign_in(reason: EndReason) -> SessionState {
        SessionState::NeedsSignIn { reason }
    }
}
