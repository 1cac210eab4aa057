//! Writes to the host's log.

use std::fmt::Display;

use meander_domain::Result;

use super::{LogLevel, Platform};
use crate::span;

impl Platform {
    pub(crate) fn log(&self, level: LogLevel, line: impl Display) {
        let Some(sink) = &self.log else { return };
        let line = match span::request_id() {
            Some(id) => format!("[{id}] {line}"),
            None => line.to_string(),
        };
        // A sink that fails has nowhere to be reported.
        sink.log(level, line).ok();
    }

    /// Logs the failure of `what`, a step whose caller can carry on without it.
    pub(crate) fn tolerate<T>(&self, what: &str, outcome: Result<T>) -> Option<T> {
        if let Err(error) = &outcome {
            self.log(LogLevel::Warning, format_args!("{what} failed: {error}"));
        }
        outcome.ok()
    }
}
