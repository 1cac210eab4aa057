//! What the schedule does for whichever account is current, open or locked.

use std::sync::Arc;

use meander_domain::{HOUR, MeanderError, Result};

use super::current::State;
use super::{Lifecycle, lock, revocation};
use crate::e2e::retention;
use crate::runtime::Task;
use crate::sync::{SyncSource, Synchronizer};

pub async fn sync(lifecycle: &Lifecycle) -> Result<()> {
    lifecycle.prepare().await?;
    match lifecycle.synchronizer() {
        Err(MeanderError::Locked) => Ok(()),
        synchronizer => synchronizer?.run().await,
    }
}

impl SyncSource for Lifecycle {
    fn synchronizer(&self) -> Result<Arc<Synchronizer>> {
        self.refresh_if_due();
        Ok(self.current.lock().state().session()?.synchronizer.clone())
    }

    fn prepare(&self) -> Task<'_, Result<()>> {
        Box::pin(async {
            revocation::deliver_all(self).await?;
            self.refresh_if_due();
            let state = self.current.lock().state().clone();
            match state {
                State::Locked(account) => lock::sync(self, &account).await,
                State::Open { session: open, has_lock: true, .. } => {
                    lock::obtain_locked_access(self, &open.session).await
                }
                _ => Ok(()),
            }
        })
    }

    fn tick(&self) {
        self.refresh_if_due();
        let now = self.env.now();
        let last = *self.retained_at.lock();
        if !(last..last + HOUR).contains(&now)
            && let Ok(session) = self.session()
        {
            *self.retained_at.lock() = now;
            retention::apply(&session);
            self.refresh();
        }
    }
}
