//! Assignments. The server sees who sends to whom, and never what.

use meander_domain::envelope::{Envelope, Header};
use meander_domain::wire::{
    AssignmentEntry, MOST_PARTS, PART_BYTES, Part, Progress, ProgressReport, Submission,
};
use meander_domain::{Command, Limit, MeanderError, Permission, PushKind, RosterEntry, Surface};
use ring::digest::{Context, SHA256};
use uuid::Uuid;

use super::{readers, steps};
use crate::actions::{Caller, Touches};
use crate::auth::Actor;
use crate::error::{Error, Result};
use crate::notify::alerts::Alert;
use crate::store::{Tx, accounts, assignments, devices, endings};

/// Four bytes to a character, with a nonce and a tag.
const LONGEST_SEALED_TITLE: usize = 4 * Limit::FreeText.most() + 28;

/// Stores a part of a ciphertext, ahead of the command that sends its assignment.
pub async fn upload_part(
    caller: &Caller,
    id: Uuid,
    number: u32,
    Part { bytes }: Part,
) -> Result<()> {
    let caller = &caller.at_work();
    if bytes.len() > PART_BYTES || number as usize >= MOST_PARTS {
        return Err(Limit::Assignment.into());
    }
    let stored = caller.write(Touches::Own, move |tx, actor| {
        let surface = actor.session.surface;
        let mut standings = actor.account.memberships.iter().filter_map(|it| it.standing(surface));
        if !standings.any(|standing| standing.allows(Permission::DispatchAssignment)) {
            return Err(MeanderError::Forbidden.into());
        }
        assignments::put_part(tx, actor.id(), id, number, &bytes)
    });
    stored.await?;
    Ok(())
}

/// A part of a ciphertext, for a reader. Its recipient must have signed any required agreement.
pub async fn download_part(caller: &Caller, id: Uuid, number: u32) -> Result<Part> {
    let caller = &caller.at_work();
    caller.read(Touches::Own, move |tx, actor| readable_part(tx, &actor, id, number)).await
}

pub fn readable_part(tx: &Tx, actor: &Actor, id: Uuid, number: u32) -> Result<Part> {
    let entry = assignments::find(tx, id)?
        .filter(|_| actor.session.surface == Surface::Mobile)
        .filter(|it| !actor.account.is_past_retention(it, tx.now))
        .ok_or(MeanderError::NotFound)?;
    if !readers::may_be_party(tx, &actor.account, &entry)? {
        return Err(MeanderError::NotFound.into());
    }
    match actor.account.check_assignment_reader(&entry, tx.now) {
        Err(MeanderError::Forbidden) => return Err(MeanderError::NotFound.into()),
        verdict => verdict?,
    }
    Ok(Part { bytes: assignments::part(tx, &entry, number)?.ok_or(MeanderError::NotFound)? })
}

/// Stores an assignment if the rules allow it, judged by the server's own view of the recipient.
pub fn send(tx: &Tx, actor: &Actor, submission: &Submission) -> Result<()> {
    let (Some(header), Command::SendAssignment { envelope: signed, title, .. }) =
        (submission.header(actor.id()), submission.command.clone())
    else {
        return Err(Error::internal("the command sends no assignment"));
    };
    let Header { id, organization_id, sender_id, recipient_id, .. } = header;
    // The assignment was ended (as by a recall) before this command arrived, so it is not stored.
    if endings::has_assignment(tx, id)? {
        return Ok(());
    }
    let recipient = if submission.receipt.is_some() {
        former_recipient(tx, &header)?
    } else {
        present_recipient(tx, actor, &header)?
    };
    // After a restore a device replays the command with no envelope, to ask if the assignment survived.
    // It did not, so `ContentMissing` asks the device for the content.
    if signed.is_empty() && submission.receipt.is_some() {
        return Err(MeanderError::ContentMissing.into());
    }
    if title.as_ref().is_some_and(|it| it.len() > LONGEST_SEALED_TITLE) {
        return Err(Limit::FreeText.into());
    }

    let envelope = Envelope::verify(&signed)?;
    if envelope.header != header {
        return Err(MeanderError::InvalidEnvelope.into());
    }
    if devices::keys_of(tx, actor.session.device_id)?.as_ref() != Some(&envelope.signer) {
        return Err(MeanderError::KeyChanged { user_id: actor.id() }.into());
    }
    if !recipient.keys.iter().all(|key| envelope.is_for(key)) {
        return Err(MeanderError::KeyChanged { user_id: recipient_id }.into());
    }

    let progress = Progress::Sent;
    let signer = envelope.signer;
    let mut entry = AssignmentEntry {
        id,
        organization_id,
        sender_id,
        recipient_id,
        progress,
        sent_at: submission.made_at,
        parts: 0,
        envelope: signed,
        signer,
        ending: None,
        ended_at: None,
        title,
        shared_wraps: Vec::new(),
        answer: None,
        takers: Vec::new(),
        sender_name: None,
    };
    assignments::hold_parts(tx, &entry)?;
    let mut hash = Context::new(&SHA256);
    while let Some(bytes) = assignments::part(tx, &entry, entry.parts)? {
        hash.update(&bytes);
        entry.parts += 1;
    }
    if hash.finish().as_ref() != envelope.content_hash {
        return Err(MeanderError::ContentMissing.into());
    }
    if !assignments::claim_id(tx, &entry)? {
        return Err(MeanderError::InvalidEnvelope.into());
    }
    assignments::keep_parts(tx, &entry)?;
    assignments::save(tx, &entry)?;
    let alert =
        Alert { kind: PushKind::AssignmentSent, organization: organization_id, subject: id };
    alert.send(tx, &accounts::load(tx, recipient_id)?.user)?;
    steps::take_early_ones(tx, id)
}

fn present_recipient(tx: &Tx, actor: &Actor, header: &Header) -> Result<RosterEntry> {
    let recipient =
        readers::in_view(tx, &actor.views(), header.organization_id, header.recipient_id)?
            .ok_or(MeanderError::Forbidden)?;
    recipient.check_recipient()?;
    Ok(recipient)
}

/// The recipient of an assignment that is sent again after a restore. Scope and pauses were checked
/// the first time, so the recipient only has to be still allowed to hold it, and have a key.
fn former_recipient(tx: &Tx, header: &Header) -> Result<RosterEntry> {
    let account = accounts::load(tx, header.recipient_id)?;
    let membership =
        account.membership_in(header.organization_id).filter(|it| it.keeps_assignments());
    let recipient = account.as_entry(membership.ok_or(MeanderError::RecipientUnavailable)?);
    recipient.check_has_key()?;
    Ok(recipient)
}

/// Moves an assignment on, if the report is its recipient's and says something new.
pub fn note_progress(
    tx: &Tx,
    actor: &Actor,
    ProgressReport { id, progress }: ProgressReport,
) -> Result<()> {
    match assignments::find(tx, id)? {
        Some(entry)
            if entry.recipient_id == actor.id()
                && entry.progress < progress
                && progress <= Progress::Read =>
        {
            assignments::save(tx, &AssignmentEntry { progress, ..entry })
        }
        _ => Ok(()),
    }
}
