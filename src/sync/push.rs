//! Tells each session where this device takes pushes.

use meander_domain::{Command, Permission, PushAddress, Result};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::session::Session;
use crate::store::Record;

#[derive(PartialEq, Serialize, Deserialize)]
struct Registered {
    sign_in: Uuid,
    address: PushAddress,
}

impl Record for Registered {
    const NAME: &str = "push";
}

/// Queues the device's address, unless this session has it already.
pub fn register(session: &Session) -> Result<()> {
    let Some(address) = session.env.registry.read()?.push else { return Ok(()) };
    let wanted = Registered { sign_in: session.account.sign_in, address };
    let is_due = session.store.read(|tx| {
        let may_edit = tx.replayed()?.account.is_some()
            && session.identity(tx)?.access.can(Permission::EditOwnProfile);
        Ok(may_edit && tx.get::<Registered>()?.as_ref() != Some(&wanted))
    })?;
    if !is_due {
        return Ok(());
    }
    session.store.write(|tx| {
        session.queue(tx, Uuid::now_v7(), Command::RegisterPush(wanted.address.clone()), None)?;
        tx.put(&wanted)
    })
}
