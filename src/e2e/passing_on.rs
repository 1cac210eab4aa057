//! Wraps the content keys of earlier assignments for keys that the person has agreed to.

use std::collections::HashSet;

use meander_domain::crypto::Bytes;
use meander_domain::wire::{AssignmentEntry, AssignmentStep, SharedWrap, SyncRequest};
use meander_domain::{DeviceKey, MeanderError, Result, Rule};
use uuid::Uuid;

use super::readers::Readers;
use super::{Keyring, TrustStore, progress, sealing, steps};
use crate::session::Session;

/// Passes one assignment on to the keys of `to`, if they have the code that was `compared`.
pub fn hand_over(session: &Session, id: Uuid, to: Uuid, compared: &str) -> Result<()> {
    let (entry, keys) = session.store.read(|tx| {
        let entry = tx.assignment(id)?.ok_or(MeanderError::NotFound)?;
        if entry.ending.is_some() {
            return Err(MeanderError::AssignmentEnded.into());
        }
        Rule::HandOverOnlyOnRequest.require(entry.has_party(to))?;
        let mut readers = Readers::load(session, tx)?;
        let party = readers.party(tx, &entry, to)?.filter(|_| entry.has_content());
        let party = party.ok_or(MeanderError::Forbidden)?;
        party.check_has_key()?;
        Ok((entry, party.keys.clone()))
    })?;
    let lacking = Vec::from_iter(keys.iter().filter(|key| !entry.has_wrap_for(&key.id())).cloned());
    let step = AssignmentStep::HandOver { to, wraps: wraps(session, &entry, &lacking)? };
    session.store.write(|tx| {
        TrustStore::of(session).confirm(tx, to, &keys, compared)?;
        steps::queue(session, tx, id, step.clone())
    })
}

/// Adds to `request` what is due, up to `room` bytes, but for the assignments that have been `sent`.
///
/// It is worked out from what the server lacks, so nothing can be lost, and a restored server is told again.
pub fn add_due(
    session: &Session,
    request: &mut SyncRequest,
    mut room: usize,
    sent: &mut HashSet<Uuid>,
) -> Result<()> {
    let due = session.store.read(|tx| {
        let (mut readers, mut due) = (Readers::load(session, tx)?, Vec::new());
        if !Keyring::of(session).is_registered(tx)? {
            return Ok(due);
        }
        for entry in tx.assignments()?.into_iter().filter(|it| !sent.contains(&it.id)) {
            let keys =
                Vec::from_iter(readers.waiting(tx, &entry)?.into_iter().flat_map(|it| it.agreed));
            // Signing anew what an unknown key has signed would vouch for a forgery.
            let may_sign = entry.sender_id == session.user_id()
                && readers.trust.knows(entry.sender_id, &entry.signer);
            if !keys.is_empty() {
                due.push((entry, keys, may_sign));
            }
        }
        Ok(due)
    })?;
    for (entry, keys, may_sign) in due {
        let made = if may_sign {
            signed_anew(session, &entry, &keys).map(|it| vec![it])
        } else {
            wraps(session, &entry, &keys)
        };
        for bytes in
            session.env.platform.tolerate("passing an assignment on", made).unwrap_or_default()
        {
            room = room.saturating_sub(2 * bytes.len());
            if may_sign {
                request.envelopes.push(bytes);
            } else {
                request.shared_wraps.push(SharedWrap { id: entry.id, wrap: bytes });
            }
        }
        sent.insert(entry.id);
        if room == 0 {
            break;
        }
    }
    Ok(())
}

fn content_key(session: &Session, entry: &AssignmentEntry) -> Result<Bytes> {
    Keyring::of(session).content_key(&progress::with_shared_wraps(entry)?)
}

fn wraps(session: &Session, entry: &AssignmentEntry, keys: &[DeviceKey]) -> Result<Vec<Bytes>> {
    let content_key = content_key(session, entry)?;
    let wrap = |key| Ok(sealing::wrap(&entry.header(), &content_key, key)?.to_bytes().into());
    keys.iter().map(wrap).collect()
}

/// The envelope with wraps for `keys` too. A new phone then sees it signed by a key that the sender still has.
fn signed_anew(session: &Session, entry: &AssignmentEntry, keys: &[DeviceKey]) -> Result<Bytes> {
    let (old, content_key) = (progress::verify(entry)?, content_key(session, entry)?);
    Keyring::of(session).sign_envelope(old.header, old.content_hash, &content_key, old.wraps, keys)
}
