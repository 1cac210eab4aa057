//! The store's own error. Only what is mended inside the store is told apart.

use std::io;

use meander_domain::{MeanderError, Rule};
use rusqlite::ErrorCode;

pub type StoreResult<T> = Result<T, StoreError>;

#[derive(Debug)]
pub enum StoreError {
    /// The file is not as we wrote it, which sets a recovery going.
    Damaged,
    /// A read has come upon something to store.
    MustWrite,
    Other(MeanderError),
}

impl StoreError {
    /// Converts to the public error. This is deliberately not a `From` impl: a `?` inside a transaction
    /// could then convert `Damaged` before the store sees it and starts a recovery.
    pub fn into_public(self) -> MeanderError {
        match self {
            Self::Damaged => MeanderError::storage("the file is damaged"),
            Self::MustWrite => MeanderError::storage("a read had to write"),
            Self::Other(error) => error,
        }
    }

    /// Whether the file failed, and not the work that was done on it.
    pub fn is_of_the_file(&self) -> bool {
        matches!(
            self,
            Self::Damaged | Self::Other(MeanderError::Storage { .. } | MeanderError::StorageFull)
        )
    }
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::Error::{FromSqlConversionFailure, InvalidColumnType, SqlInputError};
        match (error.sqlite_error_code(), &error) {
            (Some(ErrorCode::DiskFull), _) => MeanderError::StorageFull.into(),
            (Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase), _) => Self::Damaged,
            // Our statements fit our schema, so SQLite's general error means that the schema has changed.
            (Some(ErrorCode::Unknown), _) | (None, SqlInputError { .. }) => Self::Damaged,
            (None, InvalidColumnType(..) | FromSqlConversionFailure(..)) => Self::Damaged,
            _ => MeanderError::storage(error).into(),
        }
    }
}

impl From<io::Error> for StoreError {
    fn from(error: io::Error) -> Self {
        Self::Other(match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => MeanderError::StorageFull,
            _ => MeanderError::storage(error),
        })
    }
}

impl From<MeanderError> for StoreError {
    fn from(error: MeanderError) -> Self {
        Self::Other(error)
    }
}

impl From<Rule> for StoreError {
    fn from(rule: Rule) -> Self {
        Self::Other(rule.into())
    }
}
