//! A report for support. It has counts, codes and times, and no name, id, label, path or body.

use meander_domain::wire::PROTOCOL;
use meander_domain::{MeanderError, Result};
use serde_json::{Value, json};

use super::Lifecycle;
use super::snapshot::SessionState;
use crate::session::Session;
use crate::sync::{OutboxItem, outbox};

/// The outbox goes in order, so what is stuck is among the first.
const MOST_ITEMS: usize = 50;

pub fn report(lifecycle: &Lifecycle) -> Result<String> {
    lifecycle.refresh();
    let (env, snapshot) = (&lifecycle.env, lifecycle.observers.latest().clone());
    let status = snapshot.sync_status;
    let reason = match snapshot.state {
        SessionState::NoAccess { reason, .. } => json!(reason),
        SessionState::NeedsSignIn { reason } => json!(reason),
        _ => Value::Null,
    };
    let directory = env.registry.read()?;
    let store =
        directory.current().and_then(|it| env.registry.store_path(&it.name).metadata().ok());
    let mut report = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "protocol": PROTOCOL,
        "system": format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        "server": env.options.server.origin().ascii_serialization(),
        "device_time": env.now(),
        "server_time": env.transport.server_time(),
        "state": snapshot.state.name(),
        "reason": reason,
        "accounts": directory.accounts.len(),
        "has_biometric_lock": snapshot.has_biometric_lock,
        "has_push_token": directory.push.is_some(),
        "is_online": status.is_online,
        "last_synced_at": status.last_synced_at,
        "last_error": status.last_error.as_ref().map(code_of),
        "pending": status.pending,
        "failed": status.failed,
        "recovery": status.recovery,
        "store_bytes": store.map(|it| it.len()),
    });
    if let Ok(session) = lifecycle.session() {
        report["app_bytes"] = app_bytes(&session)?;
        report["outbox"] =
            outbox::list(&session, false)?.iter().take(MOST_ITEMS).map(item).collect();
    }
    Ok(format!("{report:#}"))
}

fn app_bytes(session: &Session) -> Result<Value> {
    session.store.read(|tx| {
        let (requests, records, fetched) =
            (tx.request_bytes()?, tx.record_bytes()?, tx.fetched_bytes()?);
        Ok(json!({ "requests": requests, "records": records, "fetched": fetched }))
    })
}

fn item(item: &OutboxItem) -> Value {
    json!({
        "kind": item.kind.to_string(),
        "state": item.state.to_string(),
        "made_at": item.made_at,
        "origin": item.url.as_ref().map(|url| url.origin().ascii_serialization()),
        "attempts": item.attempts,
        "status": item.answer.as_ref().map(|answer| answer.status),
        "error": item.error.as_ref().map(code_of),
    })
}

/// The error itself may name a user.
fn code_of(error: &MeanderError) -> String {
    error.rule().map_or_else(|| error.code(), |rule| rule.to_string())
}
