//! Applies what the server has answered.

use meander_domain::crypto::{self, Cipher};
use meander_domain::wire::{LockedFetch, Outcome, Page, SyncReply, SyncRequest};
use meander_domain::{MeanderError, Timestamp};

use super::avatars;
use crate::e2e::Trust;
use crate::session::Session;
use crate::store::{StoreResult, Tx, seal_json};

/// Applies a reply, unless another process has moved the cursor since the request was made.
pub fn reply(
    session: &Session,
    tx: &mut Tx,
    request: &SyncRequest,
    reply: &SyncReply,
    device_time: Timestamp,
) -> StoreResult<bool> {
    let mut sync_state = tx.sync_state()?;
    if sync_state.cursor() != request.cursor {
        return Ok(false);
    }
    if request.cursor.is_none() || is_history_lost(&reply.page) {
        tx.resend_journal(reply.server_time)?;
        avatars::resend_confirmed(tx)?;
    }
    // A restore may have lost the token, unless this very request has brought it.
    if request.push.is_some() || is_history_lost(&reply.page) {
        session.registered_push.lock().clone_from(&request.push);
    }
    let is_reloading = sync_state.shown != sync_state.filling;
    let has_refusal = reply.outcomes.iter().any(|it| it.refusal.is_some());
    if !is_reloading && !has_refusal && !tx.concerns_assignments(&reply.page, session.now())? {
        tx.leave_assignments_alone();
    }
    for outcome in &reply.outcomes {
        record_outcome(tx, outcome)?;
    }
    tx.apply(&reply.page, &mut sync_state)?;
    if !reply.page.is_empty() {
        Trust::follow(tx, &reply.page)?;
    }
    session.resumed_at.lock().take_if(|at| Some(*at) == request.resumed_at);
    sync_state.expired_here.retain(|id| !request.expired_here.contains(id));
    if !reply.page.has_more {
        let day = |time: Timestamp| time.seconds() / 86_400;
        let last = sync_state.last_synced_at.replace(reply.server_time);
        if last.map(day) != Some(day(reply.server_time))
            || request.commands.iter().any(|it| it.receipt.is_some())
        {
            tx.prune_journal(reply.server_time)?;
            avatars::prune_confirmed(tx, reply.server_time)?;
        }
    }
    session.note_contact(tx, reply.server_time, device_time)?;
    tx.put(&sync_state)?;
    Ok(true)
}

/// Seals the cursor for the server, so that fetching can go on from there while locked.
pub fn leave_cursor_outside(session: &Session, tx: &Tx) -> StoreResult<()> {
    let cipher = Cipher::from_slice(&session.page_key()).ok_or(MeanderError::Closed)?;
    tx.restart_fetching(&seal_json(&cipher, LockedFetch::CURSOR, &tx.sync_state()?.cursor())?)
}

pub fn is_history_lost(page: &Page) -> bool {
    page.reload.as_ref().is_some_and(|it| it.is_history_lost)
}

fn record_outcome(tx: &mut Tx, outcome: &Outcome) -> StoreResult<()> {
    let Some(refusal) = &outcome.refusal else {
        return tx.confirm(outcome.id, outcome.receipt.as_ref());
    };
    tx.reopen(outcome.id)?;
    match refusal {
        _ if outcome.is_final() => tx.refuse(outcome.id, refusal),
        MeanderError::ContentMissing => {
            let held = tx.ciphertext(outcome.id)?;
            // The server has lost parts, as in a restore, or this device's copy is gone or damaged.
            tx.amend(outcome.id, |edit| match &mut edit.upload {
                Some(upload) if upload.content_hash == crypto::sha256(&held) => upload.uploaded = 0,
                _ if held.is_empty() => edit.refusal = Some(MeanderError::ContentMissing),
                _ => edit.refusal = Some(MeanderError::InvalidEnvelope),
            })
        }
        _ => Ok(()),
    }
}
