//! Assignments. The server sees who sends to whom, and never what.

use meander_domain::crypto::Bytes;
use meander_domain::envelope::{Envelope, Header};
use meander_domain::wire::{AssignmentEntry, Progress, Receipt, RosterEntry};
use meander_domain::{DAY, DeviceKey, MeanderError, Result, Timestamp};
use ring::digest::{Context, SHA256};
use uuid::Uuid;

use super::roster::{self, Listed};
use super::{changes, organizations};
use crate::auth::Actor;
use crate::db::{Tx, Value, params};

pub fn find(tx: &Tx, id: Uuid) -> Result<Option<AssignmentEntry>> {
    tx.first("SELECT * FROM assignments WHERE id = $1", params![id])
}

fn save(tx: &Tx, entry: &AssignmentEntry) -> Result<()> {
    tx.save("assignments", entry)?;
    let seq =
        changes::number_for(tx, entry.organization_id, &[entry.sender_id, entry.recipient_id])?;
    tx.execute("UPDATE assignments SET seq = $2 WHERE id = $1", params![entry.id, seq]).map(drop)
}

/// Stores a part, unless its assignment has arrived. From then the ciphertext never changes.
pub fn put_part(tx: &Tx, sender: Uuid, id: Uuid, number: u32, bytes: &[u8]) -> Result<()> {
    if find(tx, id)?.is_none() {
        let (key, expiry) = (
            [Value::of(&sender), Value::of(&id), Value::of(&number)],
            Value::of(&(tx.now + 30 * DAY)),
        );
        let row: Vec<_> = key.into_iter().chain([expiry, Value::Blob(bytes.to_vec())]).collect();
        tx.execute(
            "INSERT INTO parts VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (sender_id, assignment_id, number) DO UPDATE SET bytes = excluded.bytes",
            &row,
        )?;
    }
    Ok(())
}

pub fn part(tx: &Tx, entry: &AssignmentEntry, number: u32) -> Result<Option<Bytes>> {
    let select =
        "SELECT bytes FROM parts WHERE sender_id = $1 AND assignment_id = $2 AND number = $3";
    match tx.rows(select, params![entry.sender_id, entry.id, number])?.values.pop() {
        Some(Value::Blob(bytes)) => Ok(Some(bytes.into())),
        _ => Ok(None),
    }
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
    if envelope.header != header || find(tx, id)?.is_some() {
        return Err(MeanderError::InvalidEnvelope);
    }
    if device_keys(tx, actor)?.as_ref() != Some(&envelope.signer) {
        return Err(MeanderError::KeyChanged { user_id: actor.id() });
    }
    if !recipient.keys.iter().all(|key| envelope.is_for(key)) {
        return Err(MeanderError::KeyChanged { user_id: recipient_id });
    }

    let (progress, signer) = (Progress::Sent, envelope.signer);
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
    };
    let mut hash = Context::new(&SHA256);
    while let Some(bytes) = part(tx, &entry, entry.parts)? {
        hash.update(&bytes);
        entry.parts += 1;
    }
    if hash.finish().as_ref() != envelope.content_hash {
        return Err(MeanderError::ContentMissing);
    }
    tx.execute(
        "UPDATE parts SET expires_at = NULL WHERE sender_id = $1 AND assignment_id = $2",
        params![entry.sender_id, entry.id],
    )?;
    save(tx, &entry)?;
    crate::notify::assignment_sent(tx, &entry)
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
    let listed = roster::select(
        tx,
        "WHERE m.organization_id = $1 AND m.user_id = $2",
        params![organization, person],
    )?
    .pop();
    let Some((view, Listed { member, place })) = view.zip(listed) else { return Ok(None) };
    Ok(view
        .show(member, &place.scope, &organizations::hierarchy(tx, organization)?)
        .map(|member| place.entry(member)))
}

fn device_keys(tx: &Tx, actor: &Actor) -> Result<Option<DeviceKey>> {
    Ok(tx
        .one::<(Option<DeviceKey>,)>(
            "SELECT public_keys FROM devices WHERE id = $1",
            params![actor.session.device_id],
        )?
        .0)
}

/// Takes a sender's new envelope for the same content. Any other is ignored.
pub fn rewrap(tx: &Tx, actor: &Actor, bytes: Bytes) -> Result<()> {
    let Ok(new) = Envelope::verify(&bytes) else { return Ok(()) };
    let Some(entry) = find(tx, new.header.id)?.filter(|it| it.sender_id == actor.id()) else {
        return Ok(());
    };
    // A delayed double must not take away a wrap that a later one added.
    let extends = |old: Envelope| {
        (old.header, old.content_hash) == (new.header, new.content_hash)
            && old.wraps.iter().all(|it| new.wraps.contains(it))
    };
    if Envelope::verify(&entry.envelope).is_ok_and(extends)
        && device_keys(tx, actor)?.as_ref() == Some(&new.signer)
    {
        save(tx, &AssignmentEntry { envelope: bytes, signer: new.signer, ..entry })?;
    }
    Ok(())
}

/// Moves an assignment on, if the receipt is its recipient's and says something new.
pub fn receive(tx: &Tx, actor: &Actor, Receipt { id, progress }: Receipt) -> Result<()> {
    match find(tx, id)? {
        Some(entry)
            if entry.recipient_id == actor.id()
                && entry.progress < progress
                && progress <= Progress::Read =>
        {
            save(tx, &AssignmentEntry { progress, ..entry })
        }
        _ => Ok(()),
    }
}

/// The person's assignments that changed `after` a change number and id, each with its own number.
pub fn changed(
    tx: &Tx,
    person: Uuid,
    after: (i64, Uuid),
    limit: usize,
) -> Result<Vec<(i64, AssignmentEntry)>> {
    let rows = tx.rows(
        "SELECT * FROM assignments
         WHERE ((sender_id = $1 AND seq >= $2) OR (recipient_id = $1 AND seq >= $2)) AND (seq, id) > ($2, $3)
         ORDER BY seq, id LIMIT $4",
        params![person, after.0, after.1, limit],
    )?;
    #[derive(serde::Deserialize)]
    struct Numbered {
        seq: i64,
    }
    rows.iter().map(|row| Ok((row.read::<Numbered>()?.seq, row.read()?))).collect()
}
