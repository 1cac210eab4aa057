//! Tells the server where this device takes pushes.
//!
//! The token goes with the first sync of each launch, since the server drops one that its service refuses.

use meander_domain::wire::PushRegistration;
use meander_domain::{PushAddress, Result};
use uuid::Uuid;

use crate::session::Session;
use crate::store::Registry;

pub fn remember(registry: &Registry, address: PushAddress) -> Result<()> {
    registry.update(|directory| {
        directory.push = Some(address);
        directory.app_installation.get_or_insert_with(Uuid::new_v4);
        Ok(())
    })
}

/// Returns whether that is news.
pub fn mute(registry: &Registry, is_muted: bool) -> Result<bool> {
    if registry.read()?.is_muted == is_muted {
        return Ok(false);
    }
    registry.update(|directory| {
        directory.is_muted = is_muted;
        Ok(true)
    })
}

/// The device's registration, unless the server has had it since this session was opened.
pub(super) fn due(session: &Session) -> Result<Option<PushRegistration>> {
    let directory = session.env.registry.read()?;
    let registration = match (directory.push, directory.app_installation) {
        (Some(address), Some(app_installation)) => {
            PushRegistration { address, app_installation, is_muted: directory.is_muted }
        }
        // Format 2 stored the address alone.
        (Some(address), None) => {
            return remember(&session.env.registry, address).and_then(|()| due(session));
        }
        (None, _) => return Ok(None),
    };
    Ok(Some(registration).filter(|it| session.registered_push.lock().as_ref() != Some(it)))
}
