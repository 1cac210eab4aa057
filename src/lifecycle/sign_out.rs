//! Signs out at once, with or without a network, and says beforehand what that would cost.

use std::time::Duration;

use meander_domain::wire::AssignmentEntry;
use meander_domain::{DeviceKey, MeanderError, Result};
use uuid::Uuid;

use super::{Lifecycle, removal, revocation};
use crate::e2e::Readers;
use crate::session::Session;
use crate::store::SealedStore;

/// The state has already changed by then. The wait only lets a good network revoke before we return.
const REVOCATION: Duration = Duration::from_secs(2);

/// What signing out would take from the person, as of the last sync.
#[derive(Clone, Debug, Default, PartialEq, uniffi::Record)]
#[non_exhaustive]
pub struct SignOutCost {
    /// How many edits, requests and drafts have not been delivered.
    pub unsent: u32,
    /// The assignments that none of their other devices can open. Another reader must give them back.
    pub assignments: Vec<Uuid>,
    /// Those among them that nobody else's device can open either.
    pub lost_for_good: Vec<Uuid>,
}

pub fn cost(session: &Session) -> Result<SignOutCost> {
    let unsent = SealedStore::new(session.env.registry.store_path(&session.account.name))
        .count_work()?
        .total();
    session.store.read(|tx| {
        let mut readers = Readers::load(session, tx)?;
        let mut cost = SignOutCost { unsent, ..SignOutCost::default() };
        for entry in tx.cached::<AssignmentEntry>()? {
            let mut can_open_elsewhere = Vec::new();
            for person in entry.parties() {
                let keys = readers.party(tx, &entry, person)?.map(|it| it.keys.clone());
                let opens =
                    |key: &DeviceKey| !readers.is_this_device(key) && entry.has_wrap_for(&key.id());
                can_open_elsewhere
                    .extend(keys.unwrap_or_default().iter().any(opens).then_some(person));
            }
            if readers.has_wrap(&entry) && !can_open_elsewhere.contains(&session.user_id()) {
                cost.assignments.push(entry.id);
                cost.lost_for_good.extend(can_open_elsewhere.is_empty().then_some(entry.id));
            }
        }
        Ok(cost)
    })
}

/// Removes the account of `user`, or the current one.
pub async fn sign_out(
    lifecycle: &Lifecycle,
    user: Option<Uuid>,
    discard_unsent: bool,
) -> Result<()> {
    let env = &*lifecycle.env;
    lifecycle.change(|current| {
        let directory = env.registry.read()?;
        let account = match user {
            Some(user) => Some(directory.account_of(user).ok_or(MeanderError::NotFound)?),
            None => current.session().map(|open| &open.account).ok().or(directory.current()),
        };
        let Some(account) = account.cloned() else { return Ok(()) };
        let is_current = user.is_none() || directory.current.as_ref() == Some(&account.name);
        removal::remove(env, current, &account, is_current, discard_unsent)
    })?;
    if let Ok(outcome) = tokio::time::timeout(REVOCATION, revocation::deliver_all(lifecycle)).await
    {
        env.platform.tolerate("revoking the session", outcome);
    }
    Ok(())
}
