//! What most commands end by showing.

use meander_core::{Meander, SessionState, StreamExt, SyncStatus};
use serde_json::json;

use crate::output::{Output, progress_bar};

const SHOWN: &[&str] = &[
    "state",
    "reason",
    "user.name",
    "user.email",
    "user.phone",
    "user.status",
    "organization.name",
    "role",
    "effective_role",
    "pending",
    "failed",
    "last_synced_at",
];

pub async fn of(meander: &Meander) -> Output {
    let status = meander.sync_status();
    if let Some(recovery) = status.recovery {
        let [edits, records] = [recovery.lost_edits, recovery.lost_records]
            .map(|lost| lost.map_or("an unknown number of".to_owned(), |count| count.to_string()));
        eprintln!(
            "warning: the store was damaged and has been rebuilt; {edits} unsent edits and {records} records were lost"
        );
        // It is told again next time if this fails, as it does until the first sync.
        meander.dismiss_recovery().await.ok();
    }
    describe(&meander.state(), &status)
}

pub fn describe(state: &SessionState, sync: &SyncStatus) -> Output {
    let identity = state.identity();
    let reason = match state {
        SessionState::NoAccess { reason, .. } => json!(reason),
        SessionState::NeedsSignIn { reason } => json!(reason),
        _ => json!(null),
    };
    let user = identity.map(|identity| &identity.user).map(|user| {
        json!({
            "id": user.id,
            "email": user.email,
            "name": user.display_name(),
            "first_name": user.first_name,
            "last_name": user.last_name,
            "phone": user.phone,
            "locale": user.locale,
            "status": user.status,
            "metadata": user.metadata,
        })
    });
    let status = json!({
        "state": state.name(),
        "reason": reason,
        "user": user,
        "organization": identity.and_then(|it| it.organization.as_ref()).map(|it| json!({
            "id": it.id, "name": it.name,
        })),
        "role": identity.and_then(|it| it.access.role),
        "effective_role": identity.and_then(|it| it.access.effective_role),
        "scope": identity.map(|it| &it.scope),
        "pending": sync.pending,
        "failed": sync.failed,
        "last_synced_at": sync.last_synced_at,
        "recovery": sync.recovery,
    });
    Output::fields(status, SHOWN)
}

/// Syncs, with a bar while a roster loads.
pub async fn sync(meander: &Meander) -> meander_core::Result<()> {
    let mut statuses = meander.sync_statuses();
    let bar = progress_bar("members");
    let show = async {
        while let Some(status) = statuses.next().await {
            if let Some(progress) = status.progress {
                bar.set_length(progress.expected.into());
                bar.set_position(progress.loaded.into());
            }
        }
        std::future::pending().await
    };
    tokio::select! {
        outcome = meander.sync() => outcome,
        never = show => never,
    }
}
