//! How far an assignment has come on this device.

use std::collections::BTreeSet;

use meander_domain::envelope::Envelope;
use meander_domain::wire::{AssignmentEntry, Progress};
use meander_domain::{MeanderError, Result};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Keyring;
use crate::session::Session;
use crate::store::{Record, Tx};

/// The assignments that have been opened on this device.
#[derive(Default, Serialize, Deserialize)]
pub struct OpenedHere(BTreeSet<Uuid>);

impl Record for OpenedHere {
    const NAME: &str = "opened";
}

impl OpenedHere {
    pub fn add(tx: &mut Tx, id: Uuid) -> Result<()> {
        let mut opened = tx.get::<Self>()?.unwrap_or_default();
        opened.0.insert(id);
        tx.touch();
        tx.put(&opened)
    }
}

/// How far it has come, counting what this device has yet to report.
pub fn of(
    session: &Session,
    tx: &Tx,
    entry: &AssignmentEntry,
    opened: &OpenedHere,
) -> Result<Progress> {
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

/// The envelope of an assignment that can be opened now, or else what stands in the way.
pub fn readable(
    session: &Session,
    tx: &mut Tx,
    entry: &AssignmentEntry,
) -> Result<Result<Envelope>> {
    if entry.ending.is_some() {
        return Ok(Err(MeanderError::AssignmentEnded));
    }
    let is_allowed = tx.account()?.check_reader(&entry.header(), session.now());
    let is_whole = tx.count_parts(entry.id)? >= entry.parts;
    Ok(is_allowed.and_then(|()| verify(entry)).and_then(|envelope| {
        match (Keyring::of(session).is_reader(&envelope), is_whole) {
            (false, _) => Err(MeanderError::WaitingForSender),
            (true, false) => Err(MeanderError::ContentMissing),
            (true, true) => Ok(envelope),
        }
    }))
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
