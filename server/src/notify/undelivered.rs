//! Why a notification did not arrive, cut by what to do next. No reason quotes an address.

use std::time::Duration;

use reqwest::Response;
use reqwest::header::RETRY_AFTER;

use crate::error::Result;

pub type Delivered = Result<(), Undelivered>;

pub enum Undelivered {
    Passing {
        why: String,
        retry_after: Option<Duration>,
    },
    /// The service has said no, for a reason that the operator can mend.
    Refused {
        why: String,
    },
    Final {
        why: String,
    },
    /// The app is no longer on that device.
    DeadToken,
}

impl Undelivered {
    pub(super) fn passing(why: impl std::fmt::Display) -> Self {
        Self::Passing { why: why.to_string(), retry_after: None }
    }

    pub(super) fn refused(why: impl std::fmt::Display) -> Self {
        Self::Refused { why: why.to_string() }
    }

    pub fn why(&self) -> &str {
        match self {
            Self::Passing { why, .. } | Self::Refused { why } | Self::Final { why } => why,
            Self::DeadToken => "the device's token is dead",
        }
    }
}

impl From<reqwest::Error> for Undelivered {
    fn from(error: reqwest::Error) -> Self {
        Self::passing(error.without_url())
    }
}

/// Judges by the status alone. Only a malformed message is given up, as an operator can mend the rest.
pub(super) fn judge(service: &str, response: &Response) -> Delivered {
    let why = format!("{service} answered {}", response.status());
    let seconds = response.headers().get(RETRY_AFTER).and_then(|it| it.to_str().ok()?.parse().ok());
    let status = response.status().as_u16();
    match status {
        200..300 => Ok(()),
        400 | 413 => Err(Undelivered::Final { why }),
        300..500 if ![408, 429].contains(&status) => Err(Undelivered::Refused { why }),
        _ => Err(Undelivered::Passing { why, retry_after: seconds.map(Duration::from_secs) }),
    }
}
