//! Wakes the devices that wait on this instance, as changes commit on any instance.

use std::collections::BTreeSet;
use std::time::Duration;

use crate::app::App;
use crate::error::Result;
use crate::feed::topics;
use crate::store::{Reach, changes, units};

/// How soon an instance notices a change that another one made.
const POLL: Duration = Duration::from_millis(200);
/// Changes that commit within this time share one query.
const GATHER: Duration = Duration::from_millis(20);

/// Never returns. One query serves all the devices that wait.
pub async fn run(app: App) {
    let mut seen = i64::MAX;
    loop {
        // A database that is down is reported by every request. Here it only means no news.
        seen = announce_since(&app, seen).await.unwrap_or(seen);
        tokio::time::sleep(GATHER).await;
        tokio::time::timeout(POLL, app.store.feed.next_commit()).await.ok();
    }
}

/// Returns the number of the newest change.
async fn announce_since(app: &App, seen: i64) -> Result<i64> {
    let changes = changes::since(&app.store, seen).await?;
    let newest = changes.last().map_or(seen, |(seq, _)| *seq);
    let new = changes.into_iter().filter(|(seq, _)| *seq != seen);
    let mut named: BTreeSet<_> = new.flat_map(|(_, topics)| topics).collect();
    if !named.is_empty() && app.store.feed.listeners() > 0 {
        let ids = topics::units_in(&named);
        let units = app.read(Reach::Everything, move |tx| units::within(tx, &ids).get());
        topics::widen(&mut named, &units.await?);
        app.store.feed.announce(&named);
    }
    Ok(newest)
}
