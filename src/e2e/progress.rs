//! How far an assignment has come on this device.

use std::collections::BTreeSet;

use meander_domain::envelope::{Envelope, Wrap};
use meander_domain::wire::{AssignmentEntry, Progress};
use meander_domain::{MeanderError, Result};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Keyring;
use crate::session::Session;
use crate::store::{Singleton, StoreResult, Tx};

/// The assignments that have been opened on this device.
#[derive(Default, Serialize, Deserialize)]
pub struct OpenedHere(BTreeSet<Uuid>);

impl Singleton for OpenedHere {
    const NAME: &str = "opened";
}

impl OpenedHere {
    pub fn add(tx: &mut Tx, id: Uuid) -> StoreResult<()> {
        let mut opened = tx.get::<Self>()?.unwrap_or_default();
        let current = tx.cached::<AssignmentEntry>()?.into_iter().filter(|it| it.ending.is_none());
        opened.0 =
            current.map(|it| it.id).filter(|it| *it == id || opened.0.contains(it)).collect();
        tx.put(&opened)
    }
}

/// How far it has come, counting what this device has yet to report.
pub fn of(
    session: &Session,
    tx: &Tx,
    entry: &AssignmentEntry,
    opened: &OpenedHere,
) -> StoreResult<Progress> {
    let is_ours_to_report = entry.recipient_id == session.user_id() && entry.ending.is_none();
    let here = if !is_ours_to_report || entry.progress >= Progress::Read {
        Progress::Sent
    } else if opened.0.contains(&entry.id) {
        Progress::Read
    } else if tx.count_parts(entry.id)? >= entry.parts {
        Progress::Delivered
    } else {
        Progress::Sent
    };
    Ok(here.max(entry.progress))
}

/// Whether it waits for the person to open or answer it.
pub fn is_unread(session: &Session, entry: &AssignmentEntry, opened: &OpenedHere) -> bool {
    entry.recipient_id == session.user_id()
        && (entry.ending, entry.answer) == (None, None)
        && entry.progress < Progress::Read
        && !opened.0.contains(&entry.id)
}

/// The envelope of an assignment that can be opened now, or else what stands in the way.
pub fn readable(
    session: &Session,
    tx: &mut Tx,
    entry: &AssignmentEntry,
) -> StoreResult<Result<Envelope>> {
    let is_whole = tx.count_parts(entry.id)? >= entry.parts;
    Ok(envelope(session, tx, entry)?
        .and_then(|it| if is_whole { Ok(it) } else { Err(MeanderError::ContentMissing) }))
}

/// As [`readable`], whether or not the content has arrived. It has the shared wraps too.
pub fn envelope(
    session: &Session,
    tx: &mut Tx,
    entry: &AssignmentEntry,
) -> StoreResult<Result<Envelope>> {
    let account = tx.account()?;
    if entry.ending.is_some() || account.is_past_retention(entry, session.now()) {
        return Ok(Err(MeanderError::AssignmentEnded));
    }
    if !entry.has_content() {
        return Ok(Err(MeanderError::Forbidden));
    }
    let is_allowed = account.check_assignment_reader(entry, session.now());
    Ok(is_allowed.and_then(|()| with_shared_wraps(entry)).and_then(|envelope| {
        if Keyring::of(session).is_reader(&envelope) {
            Ok(envelope)
        } else {
            Err(MeanderError::WaitingForSender)
        }
    }))
}

/// Those wraps need no signature: a wrong key does not open the ciphertext that the sender signed.
pub fn with_shared_wraps(entry: &AssignmentEntry) -> Result<Envelope> {
    let mut envelope = verify(entry)?;
    envelope.wraps.extend(entry.shared_wraps.iter().filter_map(|it| Wrap::from_bytes(it)));
    Ok(envelope)
}

/// The entry's envelope, if it is this very assignment's and is signed by the sender's device.
pub fn verify(entry: &AssignmentEntry) -> Result<Envelope> {
    let envelope = Envelope::verify(&entry.envelope)?;
    if envelope.header == entry.header() && envelope.signer == entry.signer {
        Ok(envelope)
    } else {
        Err(MeanderError::InvalidEnvelope)
    }
}
