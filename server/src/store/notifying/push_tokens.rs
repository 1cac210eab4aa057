//! Where devices take pushes.

use meander_domain::{EndReason, Locale, Notice, PushAddress};
use serde_json::json;
use uuid::Uuid;

use super::notifications;
use super::notifications::{About, Delivery};
use crate::db::{Value, params};
use crate::error::Result;
use crate::store::Tx;

/// Stores the session's push token, and deletes the same token from any other installation of the app,
/// as a phone may keep its token through a reinstall.
///
/// `app_installation` is `None` for a command that a phone queued under storage format 2.
pub fn set(
    tx: &Tx,
    session: Uuid,
    address: &PushAddress,
    app_installation: Option<Uuid>,
    is_muted: bool,
) -> Result<()> {
    let app_installation = app_installation.map(|it| it.to_string()).unwrap_or_default();
    let PushAddress { service, token } = PushAddress::parse(address.service, &address.token)?;
    tx.execute(
        "DELETE FROM push_tokens WHERE token = $1 AND service = $2 AND app_installation <> $3",
        params![token, service, app_installation],
    )?;
    let row = json!({
        "id": session, "service": service, "token": token,
        "app_installation": app_installation, "is_muted": is_muted,
    });
    tx.save("push_tokens", &row)
}

/// Those of the person's addresses that this server is set up to reach.
pub fn of(tx: &Tx, user: Uuid) -> Result<Vec<PushAddress>> {
    reachable(tx, "", params![user])
}

/// Those of them that are muted, or else those that are not, but for those of `device`.
pub fn of_other_devices(
    tx: &Tx,
    user: Uuid,
    device: Uuid,
    is_muted: bool,
) -> Result<Vec<PushAddress>> {
    reachable(tx, "AND s.device_id <> $2 AND p.is_muted = $3", params![user, device, is_muted])
}

fn reachable(tx: &Tx, condition: &str, values: &[Value]) -> Result<Vec<PushAddress>> {
    let select = format!(
        "SELECT DISTINCT service, token FROM sessions s JOIN push_tokens p ON p.id = s.id
         WHERE s.user_id = $1 {condition}"
    );
    let mut addresses: Vec<PushAddress> = tx.all(&select, values)?;
    addresses.retain(|it| tx.config.can_push_by(it.service));
    Ok(addresses)
}

pub fn delete(tx: &Tx, address: &PushAddress) -> Result<()> {
    let delete = "DELETE FROM push_tokens WHERE token = $1 AND service = $2";
    tx.execute(delete, params![address.token, address.service])
}

/// Ends a session's address. Unless the device itself has left, it is first woken, so that it wipes itself.
pub(in crate::store) fn end(tx: &Tx, session: Uuid, reason: EndReason) -> Result<()> {
    let ended: Vec<PushAddress> =
        tx.all("DELETE FROM push_tokens WHERE id = $1 RETURNING service, token", params![session])?;
    for address in ended {
        if reason != EndReason::SignedOut && tx.config.can_push_by(address.service) {
            wake(tx, address)?;
        }
    }
    Ok(())
}

/// Queues a silent push. It names nobody, so it outlives an erasure.
pub fn wake(tx: &Tx, address: PushAddress) -> Result<()> {
    let delivery =
        Delivery::NativePush { address, notice: Notice::SILENT, locale: Locale::default() };
    notifications::add(tx, &delivery, About::default(), false)
}
