//! Where a device stands in the database's history.

use meander_domain::{EndReason, Result, Timestamp, crypto};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::changes::Mark;
use super::{Store, changes, sessions};
use crate::db::{Mode, params};

/// It needs no signature: every page is cut to the caller's view, wherever it starts.
#[derive(Default, Serialize, Deserialize)]
pub struct Cursor {
    /// The session that it was issued to.
    pub session: Uuid,
    /// The protocol that its pages were cut for. Format 1's cursors lack it, so their devices reload.
    pub protocol: u32,
    /// The newest change when it was issued.
    pub head: Mark,
    /// Fingerprints of the person's view and account, as the device has them.
    pub view: String,
    pub account: String,
    /// The device holds no row that left its view up to this change.
    pub since: i64,
    /// The last membership that was read: its change number and id.
    pub after: (i64, Uuid),
    /// The same for assignments.
    pub assignments_after: (i64, Uuid),
}

impl Cursor {
    /// Before every row, for a device that starts from nothing at change `since`.
    pub fn for_reload(view: String, since: i64) -> Self {
        Self { view, since, after: end_of(0), assignments_after: end_of(0), ..Self::default() }
    }

    pub fn decode(text: &str) -> Option<Self> {
        serde_json::from_slice(&crypto::decode(text)?).ok()
    }

    pub fn encode(&self) -> String {
        crypto::encode(serde_json::json!(self).to_string())
    }

    /// Whether the device has all of change `seq`.
    pub fn is_past(&self, seq: i64) -> bool {
        self.after == end_of(seq)
    }

    pub fn move_past(&mut self, seq: i64) {
        self.since = seq;
        self.after = end_of(seq);
        self.assignments_after = end_of(seq);
    }
}

fn end_of(seq: i64) -> (i64, Uuid) {
    (seq, Uuid::max())
}

/// The person's organisations, if their session is live and none has changed since `cursor`.
///
/// That is how most syncs end, so it is one statement. It can be, as whatever changes an account
/// or a roster also numbers an organisation. With no answer, the caller builds a page.
pub async fn untouched(store: &Store, session: Uuid, cursor: &str) -> Result<Option<Vec<Uuid>>> {
    let is_up_to_date = |it: &Cursor| it.session == session && it.is_past(it.head.seq);
    let Some(Cursor { head, .. }) = Cursor::decode(cursor).filter(is_up_to_date) else {
        return Ok(None);
    };
    let select = "SELECT o.id, o.seq, s.end_reason, s.last_seen_at FROM sessions s
        JOIN memberships m ON m.user_id = s.user_id JOIN organizations o ON o.id = m.organization_id
        WHERE s.id = $1 AND $3 = (SELECT stamp FROM changes WHERE seq = $2 AND at > $4)";
    // A cursor that grows old gets a page, and so a new place, long before its change is pruned.
    let recently = store.config.now() - changes::LIFE / 3;
    let rows = store
        .database
        .statement(Mode::Read, select, params![session, head.seq, head.stamp, recently])
        .await?;
    let rows: Vec<(Uuid, i64, Option<EndReason>, Timestamp)> = rows.read()?;
    let is_quiet = !rows.is_empty()
        && rows.iter().all(|&(_, seq, reason, last_seen_at)| {
            seq <= head.seq && sessions::ending(reason, last_seen_at, store.config.now()).is_none()
        });
    Ok(is_quiet.then(|| rows.into_iter().map(|(organization, ..)| organization).collect()))
}
