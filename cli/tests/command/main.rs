//! The `meander` command, run as scripts run it.

#![allow(clippy::unwrap_used, reason = "a test may panic")]

mod account;
mod admin;
mod app_work;
mod assignments;
mod client;
mod day;
mod monthly;
mod national;
mod operator;
mod processes;
mod rosters;
mod shell;
mod upgrade;
