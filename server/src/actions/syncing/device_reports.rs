//! What devices say of themselves as they sync.

use meander_domain::PLATFORM;
use meander_domain::wire::DeviceReport;
use uuid::Uuid;

use crate::app::App;
use crate::error::Result;
use crate::store::sessions::{self, Session};
use crate::store::{Tx, devices};

/// Stores a report that is new. A sync goes on without that, as the next one brings it again.
pub async fn note(app: &App, session: &Session, report: Option<DeviceReport>) {
    let is_new = |it: &DeviceReport| it.is_plausible() && session.report.as_ref() != Some(it);
    if let Some(report) = report.filter(is_new)
        && let Err(error) = sessions::set_report(&app.store, session.id, &report).await
    {
        tracing::warn!(%error, "a device's report was not stored");
    }
}

/// How much of the person's work for `organization` their devices had not delivered when they last
/// synced. It is unknown if one of them has never said.
pub fn unsent(tx: &Tx, user: Uuid, organization: Uuid) -> Result<Option<u64>> {
    let count = |report: DeviceReport| -> u64 {
        let counted = report.unsent.into_iter();
        let ours = counted.filter(|(id, _)| *id == organization || organization == PLATFORM);
        ours.map(|(_, count)| u64::from(count)).sum()
    };
    Ok(devices::reports(tx, user)?.into_iter().map(|(_, report)| report.map(count)).sum())
}
