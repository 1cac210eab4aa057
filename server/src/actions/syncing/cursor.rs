//! Where a device stands in the database's history.

use meander_domain::crypto;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::keys::Keys;
use crate::store::changes::ChangeRef;

/// It needs no signature: every page is cut to the caller's view, wherever it starts.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Cursor {
    /// The session that it was issued to.
    pub session: Uuid,
    /// The newest change when it was issued.
    pub head: ChangeRef,
    /// Shows that this server has made that change, also to a database that has lost it.
    #[serde(default)]
    pub head_seal: String,
    /// Fingerprints of the person's view and account, as the device has them.
    pub view: String,
    pub account: String,
    /// The same for their colleagues and their agreements. They are empty while there are none.
    #[serde(default)]
    pub colleagues: String,
    #[serde(default)]
    pub agreements: String,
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

    pub fn seal_of(head: &ChangeRef, keys: &Keys) -> String {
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
