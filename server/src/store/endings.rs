//! What a restore must not bring back. Each is stored with its change, and in two files outside the
//! database. It holds ids and times, and nothing of the person.

use std::time::Duration;

use meander_domain::wire::AssignmentEnding;
use meander_domain::{DAY, EndReason, MeanderError, OrgSettings, Result, Role, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::json;
use uuid::Uuid;

use super::ways_in::WayIn;
use super::{Tx, accounts};
use crate::db::params;

/// How long one is remembered, and so the age of the oldest backup that is safe to restore.
pub const LIFE: Duration = DAY.saturating_mul(365);

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Ending {
    Session {
        user: Uuid,
        session: Uuid,
        reason: EndReason,
    },
    DeviceKeys {
        user: Uuid,
        device: Uuid,
    },
    Password {
        user: Uuid,
    },
    Address {
        user: Uuid,
    },
    WayIn {
        user: Uuid,
        way: WayIn,
    },
    NationalId {
        user: Uuid,
    },
    OneTimeCodes {
        user: Uuid,
    },
    RecoveryCode {
        user: Uuid,
        digest: String,
    },
    /// Unlike `OneTimeCodes`, it lets the person set up a new second factor with their password.
    SecondFactorsReset {
        user: Uuid,
    },
    Grant {
        user: Uuid,
        organization: Uuid,
    },
    /// Its lifting is kept too, or a restore would hold someone who has been let back in.
    Hold {
        user: Uuid,
        organization: Uuid,
        is_held: bool,
    },
    Role {
        user: Uuid,
        organization: Uuid,
        successor: Option<(Role, Vec<Uuid>)>,
        #[serde(default)]
        scope_follows: bool,
    },
    /// A move takes a member from their former coordinators.
    Associations {
        user: Uuid,
        organization: Uuid,
        associations: Vec<Uuid>,
    },
    /// An admin has begun or ended a pause. `edited_at` is its place among the person's own edits.
    Pause {
        user: Uuid,
        organization: Uuid,
        is_paused: bool,
        until: Option<Timestamp>,
        edited_at: Timestamp,
    },
    Certificate {
        user: Uuid,
        organization: Uuid,
        expires_at: Option<Timestamp>,
        is_paused_by_it: bool,
    },
    /// Each setting can close something, as a required second factor or agreement does.
    Settings {
        organization: Uuid,
        settings: OrgSettings,
    },
    Erasure {
        user: Uuid,
        organization: Option<Uuid>,
    },
    Assignment {
        assignment: Uuid,
        how: AssignmentEnding,
    },
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Entry {
    pub id: Uuid,
    pub at: Timestamp,
    pub ending: Ending,
}

impl Entry {
    pub(super) fn assignment(&self) -> Option<Uuid> {
        match self.ending {
            Ending::Assignment { assignment, .. } => Some(assignment),
            _ => None,
        }
    }
}

pub fn record(tx: &Tx, ending: Ending) -> Result<()> {
    if !tx.is_replaying.get() {
        // They are replayed in order of time, and `tx.now` is from before any wait for a turn.
        let entry = Entry { id: Uuid::now_v7(), at: tx.config.now(), ending };
        insert(tx, &entry)?;
        tx.endings.borrow_mut().push(entry);
    }
    Ok(())
}

/// The same for a member. A backup may have them as an invitation that their account has since adopted.
pub fn record_for_member(tx: &Tx, user: Uuid, ending: impl Fn(Uuid) -> Ending) -> Result<()> {
    for id in accounts::merged_into(tx, user)?.into_iter().chain([user]) {
        record(tx, ending(id))?;
    }
    Ok(())
}

/// Takes in an entry from the file, unless another instance just has. Returns whether it was new.
///
/// What the transaction ends from here on follows from such entries, and gets none of its own.
pub fn adopt(tx: &Tx, entry: &Entry) -> Result<bool> {
    tx.is_replaying.set(true);
    insert(tx, entry)
}

fn insert(tx: &Tx, entry: &Entry) -> Result<bool> {
    let insert = "INSERT INTO endings VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING";
    tx.changes_a_row(insert, params![entry.id, entry.at, json!(entry.ending), entry.assignment()])
}

pub fn all(tx: &Tx) -> Result<Vec<Entry>> {
    let rows: Vec<(Uuid, Timestamp, String)> = tx.all("SELECT id, at, ending FROM endings", &[])?;
    let read = |(id, at, json): (_, _, String)| {
        Ok(Entry { id, at, ending: serde_json::from_str(&json).map_err(MeanderError::storage)? })
    };
    rows.into_iter().map(read).collect()
}

/// Whether the assignment has ended, though the database may have no row of it.
pub fn has_assignment(tx: &Tx, id: Uuid) -> Result<bool> {
    Ok(!tx
        .column::<Uuid>("SELECT id FROM endings WHERE assignment_id = $1", params![id])?
        .is_empty())
}
