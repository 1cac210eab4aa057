//! What most commands end by showing.

use std::collections::HashMap;

use meander_core::{Meander, SessionState, StreamExt, SyncStatus};
use serde_json::json;
use uuid::Uuid;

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
    "membership.paused_until",
    "membership.certificate_expires_at",
    "unread",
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
    // Nothing can be counted while the account is locked or has no access.
    describe(&meander.state(), &status, &meander.unread_counts().await.unwrap_or_default())
}

pub fn describe(state: &SessionState, sync: &SyncStatus, unread: &HashMap<Uuid, u32>) -> Output {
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
    let organizations = identity.iter().flat_map(|it| &it.organizations).map(
        |it| json!({ "id": it.id, "name": it.name, "unread": unread.get(&it.id).unwrap_or(&0) }),
    );
    let membership = identity.and_then(|it| it.membership.as_ref()).map(|it| {
        json!({
            "status": it.status,
            "paused_at": it.paused_at,
            "paused_until": it.paused_until,
            "paused_by": it.paused_by,
            "pause_reason": it.pause_reason,
            "certificate_expires_at": it.certificate_expires_at,
        })
    });
    let status = json!({
        "state": state.name(),
        "reason": reason,
        "user": user,
        "organization": identity.and_then(|it| it.organization.as_ref()).map(|it| json!({
            "id": it.id, "name": it.name,
        })),
        "organizations": Vec::from_iter(organizations),
        "unread": Some(unread.values().sum::<u32>()).filter(|it| *it > 0),
        "membership": membership,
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

pub async fn accounts(meander: &Meander) -> anyhow::Result<Output> {
    let accounts = meander.accounts().await?.into_iter().map(|it| {
        json!({
            "id": it.user_id, "first_name": it.first_name, "is_current": it.is_current,
            "pending": it.pending, "failed": it.failed,
        })
    });
    let columns = &["id", "first_name", "is_current", "pending", "failed"];
    Ok(Output::table(json!({ "accounts": Vec::from_iter(accounts) }), "accounts", columns))
}

pub async fn cost_of_signing_out(meander: &Meander) -> anyhow::Result<Output> {
    let cost = meander.sign_out_cost().await?;
    let json = json!({
        "unsent": cost.unsent, "assignments": cost.assignments, "lost_for_good": cost.lost_for_good,
    });
    Ok(Output::fields(json, &["unsent", "assignments", "lost_for_good"]))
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
