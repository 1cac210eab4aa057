//! Remembers used proofs, across instances.
//!
//! Every request writes one, so those that arrive while a write is under way share the next.

use std::sync::Arc;

use meander_domain::Timestamp;
use tokio::sync::{mpsc, oneshot};

use crate::error::{Error, Result};
use crate::store::{Store, proofs};

/// Each size is a statement of its own for the database to keep prepared.
const LARGEST_BATCH: usize = 32;

pub struct UsedProofs(mpsc::UnboundedSender<Use>);

struct Use {
    id: String,
    expires_at: Timestamp,
    is_first: oneshot::Sender<Result<bool>>,
}

impl UsedProofs {
    pub fn start(store: Arc<Store>) -> Self {
        let (sender, mut uses) = mpsc::unbounded_channel();
        tokio::spawn(async move {
            let mut batch = Vec::new();
            while uses.recv_many(&mut batch, LARGEST_BATCH).await > 0 {
                // Two instances that took the same ids in different orders would deadlock.
                batch.sort_by(|one: &Use, other| one.id.cmp(&other.id));
                let rows: Vec<_> = batch.iter().map(|it| (it.id.as_str(), it.expires_at)).collect();
                let mut new = proofs::insert(&store, &rows).await;
                for Use { id, is_first, .. } in batch.drain(..) {
                    // Taken out, so that a double within one batch is refused too.
                    let verdict = new.as_mut().map(|new| new.remove(&id));
                    is_first.send(verdict.map_err(|error| error.clone())).ok();
                }
            }
        });
        Self(sender)
    }

    /// Records a proof until `expires_at`. Returns whether this was its first use.
    pub async fn record(&self, id: String, expires_at: Timestamp) -> Result<bool> {
        let (is_first, verdict) = oneshot::channel();
        self.0.send(Use { id, expires_at, is_first }).ok();
        verdict.await.map_err(Error::internal)?
    }
}
