//! What a push holds. It has ids only, so the gateway, Apple and Google learn no name.

use meander_domain::{Notice, PushKind, User};
use serde_json::json;
use uuid::Uuid;

use crate::error::Result;
use crate::store::notifications::{About, Delivery};
use crate::store::{Tx, push_tokens};

/// One for each of the reader's devices that can show it, and one for the operator's gateway if there is one.
/// Their other devices are woken.
pub fn to(tx: &Tx, reader: &User, kind: PushKind, about: About) -> Result<Vec<Delivery>> {
    // A device that waits for approval cannot give it.
    let passed_over = if kind == PushKind::DeviceWaiting { about.subject } else { Uuid::nil() };
    for muted in push_tokens::of_other_devices(tx, reader.id, passed_over, true)? {
        push_tokens::wake(tx, muted)?;
    }
    let addresses = push_tokens::of_other_devices(tx, reader.id, passed_over, false)?;
    let native = addresses.into_iter().map(|address| Delivery::NativePush {
        address,
        notice: Notice::new(kind, reader.id, about.organization, about.subject),
        locale: reader.locale.clone(),
    });
    let body = json!({
        "type": kind.to_string(),
        "recipient_id": about.reader,
        "subject_id": about.subject,
        "organization_id": about.organization,
    });
    let gateway = tx.config.push.as_ref().map(|_| Delivery::GatewayPush { body: body.to_string() });
    Ok(native.chain(gateway).collect())
}
