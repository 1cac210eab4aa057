//! Where a device stands in the database's history.

use std::collections::BTreeSet;

use meander_domain::wire::DeviceReport;
use meander_domain::{EndReason, Result, Timestamp, crypto};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::changes::Mark;
use super::topics::{self, LAST_CHANGE, Topic};
use super::{Store, changes, sessions};
use crate::db::{Mode, params};
use crate::keys::Keys;

/// It needs no signature: every page is cut to the caller's view, wherever it starts.
#[derive(Default, Serialize, Deserialize)]
pub struct Cursor {
    /// The session that it was issued to.
    pub session: Uuid,
    /// The newest change when it was issued.
    pub head: Mark,
    /// Shows that this server has made that change, also to a database that has lost it.
    #[serde(default)]
    pub head_seal: String,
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

    pub fn seal_of(head: &Mark, keys: &Keys) -> String {
        crypto::encode(&keys.derive(&format!("change {}", serde_json::json!(head)))[..9])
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

/// What the device listens for, if its session is live and none of that has changed since `cursor`.
///
/// That is how most syncs end, so it is one statement. With no answer, the caller builds a page. There is
/// none either if the device's `report` is new, and so has to be stored.
pub async fn untouched(
    store: &Store,
    session: Uuid,
    cursor: &str,
    report: Option<&DeviceReport>,
) -> Result<Option<BTreeSet<Topic>>> {
    #[derive(Deserialize)]
    struct Signs {
        user_id: Uuid,
        last_change: Option<i64>,
        end_reason: Option<EndReason>,
        last_seen_at: Timestamp,
        report: Option<DeviceReport>,
    }
    let is_up_to_date = |it: &Cursor| it.session == session && it.is_past(it.head.seq);
    let Some(Cursor { head, .. }) = Cursor::decode(cursor).filter(is_up_to_date) else {
        return Ok(None);
    };
    let select = format!(
        "SELECT s.user_id, s.end_reason, s.last_seen_at, s.report, {LAST_CHANGE} AS last_change,
                m.organization_id, m.associations, r.role, COALESCE(r.scope, '[]') AS scope
         FROM sessions s JOIN memberships m ON m.user_id = s.user_id
         LEFT JOIN role_assignments r ON r.user_id = m.user_id AND r.organization_id = m.organization_id AND r.revoked_at IS NULL
         WHERE s.id = $1 AND $3 = (SELECT stamp FROM changes WHERE seq = $2 AND at > $4)"
    );
    // A cursor that grows old gets a page, and so a new place, long before its change is pruned.
    let now = store.config.now();
    let recently = now - changes::LIFE / 3;
    let rows = store
        .database
        .statement(Mode::Read, &select, params![session, head.seq, head.stamp, recently])
        .await?;
    let is_quiet = |it: &Signs| {
        it.last_change <= Some(head.seq)
            && report.is_none_or(|report| it.report.as_ref() == Some(report))
            && sessions::ending(it.end_reason, it.last_seen_at, now).is_none()
    };
    Ok(match &rows.read::<Signs>()?[..] {
        all @ [first, ..] if all.iter().all(is_quiet) => {
            Some(topics::heard_by(first.user_id, rows.read()?))
        }
        _ => None,
    })
}
