//! The server's own error, and the one mapping to the public one.

use std::fmt;

use meander_domain::MeanderError;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    /// The request is wrong, or a rule forbids it. The caller is told why.
    Refused(MeanderError),
    /// Nothing was done, and the same request may work later.
    Unavailable(&'static str),
    /// The database, the disk or the bucket has failed.
    Storage(String),
    /// A fault in the server itself.
    Internal(String),
}

impl Error {
    pub fn invalid(detail: impl fmt::Display) -> Self {
        MeanderError::invalid(detail).into()
    }

    pub fn storage(detail: impl fmt::Display) -> Self {
        Self::Storage(detail.to_string())
    }

    pub fn internal(detail: impl fmt::Display) -> Self {
        Self::Internal(detail.to_string())
    }

    pub fn into_public(self) -> MeanderError {
        match self {
            Self::Refused(refusal) => refusal,
            Self::Unavailable(why) => MeanderError::offline(why),
            Self::Storage(detail) => MeanderError::Storage { detail },
            Self::Internal(detail) => MeanderError::Internal { detail },
        }
    }
}

impl<E: Into<MeanderError>> From<E> for Error {
    fn from(error: E) -> Self {
        match error.into() {
            MeanderError::Internal { detail } => Self::Internal(detail),
            refusal => Self::Refused(refusal),
        }
    }
}

impl From<Error> for anyhow::Error {
    fn from(error: Error) -> Self {
        error.into_public().into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.clone().into_public().fmt(f)
    }
}
