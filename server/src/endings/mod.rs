//! The endings, as they are kept outside the database, where a restore does not reach them.

mod copies;
mod file;

use std::time::Duration;

use meander_domain::effects::Ending;
use meander_domain::{DAY, Timestamp};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

pub use copies::{EndingsCopies, Filed, LastChange, Window};

/// How long an ending is remembered, and so the age of the oldest backup that is safe to restore.
pub const LIFE: Duration = DAY.saturating_mul(365);

#[derive(Clone, Serialize, Deserialize)]
pub struct Entry {
    pub id: Uuid,
    pub at: Timestamp,
    pub ending: Ending,
}

impl Entry {
    pub fn assignment(&self) -> Option<Uuid> {
        match self.ending {
            Ending::Assignment { assignment, .. } => Some(assignment),
            _ => None,
        }
    }
}
