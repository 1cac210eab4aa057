//! Assignments. The server sees who sends to whom, and never what.

use meander_domain::crypto::Bytes;
use meander_domain::envelope::{Envelope, Header};
use meander_domain::wire::{AssignmentEntry, MOST_PARTS, PART_BYTES, Part, Progress, Receipt};
use meander_domain::{Limit, MeanderError, Permission, Result, RosterEntry, Surface, Timestamp};
use ring::digest::{Context, SHA256};
use uuid::Uuid;

use super::Caller;
use crate::auth::Actor;
use crate::notify;
use crate::store::roster::{self, Listed};
use crate::store::{Tx, assignments, devices, organizations};

/// Stores a part of a ciphertext, ahead of the command that sends its assignment.
pub async fn upload_part(
    caller: &Caller,
    id: Uuid,
    number: u32,
    Part { bytes }: Part,
) -> Result<()> {
    if bytes.len() > PART_BYTES || number as usize >= MOST_PARTS {
        return Err(Limit::Assignment.into());
    }
    let stored = caller.write(move |tx, actor| {
        let mut standings = actor
            .account
            .memberships
            .iter()
            .filter_map(|membership| membership.standing(actor.session.surface));
        if !standings.any(|standing| standing.allows(Permission::DispatchAssignment)) {
            return Err(MeanderError::Forbidden);
        }
        assignments::put_part(tx, actor.id(), id, number, &bytes)
    });
    stored.await?;
    Ok(())
}

/// A part of a ciphertext, for its sender, or its recipient once any required NDA is signed.
pub async fn download_part(caller: &Caller, id: Uuid, number: u32) -> Result<Part> {
    let bytes = caller.read(move |tx, actor| {
        let entry = assignments::find(tx, id)?
            .filter(|_| actor.session.surface == Surface::Mobile)
            .ok_or(MeanderError::NotFound)?;
        match actor.account.check_reader(&entry.header(), tx.now) {
            Err(MeanderError::Forbidden) => Err(MeanderError::NotFound),
            verdict => verdict.and_then(|()| {
                assignments::part(tx, &entry, number)?.ok_or(MeanderError::NotFound)
            }),
        }
    });
    Ok(Part { bytes: bytes.await? })
}

/// Stores an assignment if the rules allow it, judged by the server's own view of the recipient.
pub fn send(
    tx: &Tx,
    actor: &Actor,
    header: Header,
    signed: Bytes,
    sent_at: Timestamp,
) -> Result<()> {
    let Header { id, organization_id, sender_id, recipient_id, .. } = header;
    let recipient =
        in_view(tx, actor, organization_id, recipient_id)?.ok_or(MeanderError::Forbidden)?;
    recipient.check_recipient()?;
    let envelope = Envelope::verify(&signed)?;
    if envelope.header != header || assignments::find(tx, id)?.is_some() {
        return Err(MeanderError::InvalidEnvelope);
    }
    if devices::keys_of(tx, actor.session.device_id)?.as_ref() != Some(&envelope.signer) {
        return Err(MeanderError::KeyChanged { user_id: actor.id() });
    }
    if !recipient.keys.iter().all(|key| envelope.is_for(key)) {
        return Err(MeanderError::KeyChanged { user_id: recipient_id });
    }

    let progress = Progress::Sent;
    let signer = envelope.signer;
    let mut entry = AssignmentEntry {
        id,
        organization_id,
        sender_id,
        recipient_id,
        progress,
        sent_at,
        parts: 0,
        envelope: signed,
        signer,
        ending: None,
    };
    let mut hash = Context::new(&SHA256);
    while let Some(bytes) = assignments::part(tx, &entry, entry.parts)? {
        hash.update(&bytes);
        entry.parts += 1;
    }
    if hash.finish().as_ref() != envelope.content_hash {
        return Err(MeanderError::ContentMissing);
    }
    assignments::keep_parts(tx, &entry)?;
    assignments::save(tx, &entry)?;
    notify::assignment_sent(tx, &entry)
}

fn in_view(
    tx: &Tx,
    actor: &Actor,
    organization: Uuid,
    person: Uuid,
) -> Result<Option<RosterEntry>> {
    let view = actor
        .account
        .visibility(actor.session.surface)
        .into_iter()
        .find(|it| it.organization_id == organization);
    let listed = roster::find(tx, organization, person)?;
    let Some((view, Listed { member, place })) = view.zip(listed) else { return Ok(None) };
    Ok(view
        .show(member, &place.scope, &organizations::hierarchy(tx, organization)?)
        .map(|member| place.entry(member)))
}

/// Takes a sender's new envelope for the same content. Any other is ignored.
pub fn rewrap(tx: &Tx, actor: &Actor, bytes: Bytes) -> Result<()> {
    let Ok(new) = Envelope::verify(&bytes) else { return Ok(()) };
    let Some(entry) = assignments::find(tx, new.header.id)?.filter(|it| it.sender_id == actor.id())
    else {
        return Ok(());
    };
    // A delayed double must not take away a wrap that a later one added.
    let extends = |old: Envelope| {
        (old.header, old.content_hash) == (new.header, new.content_hash)
            && old.wraps.iter().all(|it| new.wraps.contains(it))
    };
    if Envelope::verify(&entry.envelope).is_ok_and(extends)
        && devices::keys_of(tx, actor.session.device_id)?.as_ref() == Some(&new.signer)
    {
        assignments::save(tx, &AssignmentEntry { envelope: bytes, signer: new.signer, ..entry })?;
    }
    Ok(())
}

/// Moves an assignment on, if the receipt is its recipient's and says something new.
pub fn receive(tx: &Tx, actor: &Actor, Receipt { id, progress }: Receipt) -> Result<()> {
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
