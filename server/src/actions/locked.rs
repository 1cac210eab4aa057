//! What a locked device may do: fetch what it cannot read, and learn that its session has ended.

use meander_domain::crypto::{Bytes, Cipher};
use meander_domain::wire::{
    AssignmentEntry, Ciphertext, FetchedPage, LockedAccessOffer, LockedFetch, LockedPart,
    LockedReply, LockedTicket, Part, SyncReply,
};
use meander_domain::{MeanderError, Result, Secret};
use serde::Serialize;

use super::{Caller, dispatch, pull, sign_in};
use crate::app::App;
use crate::auth::{Activity, Actor};
use crate::store::installation::{self, Installation};
use crate::store::locked_access::{self, LockedAccess};
use crate::store::{Tx, accounts, assignments, sessions};

pub async fn grant(
    caller: &Caller,
    LockedAccessOffer { key, page_key }: LockedAccessOffer,
) -> Result<LockedTicket> {
    let caller = &caller.at_work();
    Cipher::from_slice(&page_key).ok_or_else(|| MeanderError::invalid("a page key is 32 bytes"))?;
    let granted = caller.write(move |tx, actor| {
        locked_access::set(
            tx,
            actor.session.id,
            &LockedAccess { key_thumbprint: key.thumbprint(), page_key },
        )?;
        Ok(LockedTicket { ticket: installation::load(tx)?.ticket(actor.session.id) })
    });
    granted.await
}

/// This does not count as use of the session, so a phone that is never unlocked does idle out.
pub async fn fetch(app: &App, key: String, request: LockedFetch) -> Result<LockedReply> {
    let shared = app.clone();
    let fetched = app.read(move |tx| {
        let (actor, cipher) = admit(&shared, tx, &key, &request.ticket)?;
        let opened = cipher.open(LockedFetch::CURSOR, &request.sealed_cursor);
        let after: Option<String> = opened.and_then(|json| serde_json::from_slice(&json).ok()?);
        let page = pull::page(tx, &actor, after.as_deref())?;
        let ciphertexts = due_ciphertexts(tx, &actor, &page.assignments)?;
        Ok(LockedReply {
            sealed_cursor: seal(&cipher, LockedFetch::CURSOR, &page.cursor)?,
            is_empty: page.is_empty(),
            has_more: page.has_more,
            ciphertexts,
            sealed_page: seal(
                &cipher,
                LockedFetch::PAGE,
                &FetchedPage {
                    after,
                    device_time: request.device_time,
                    reply: SyncReply { server_time: tx.now, outcomes: Vec::new(), page },
                },
            )?,
        })
    });
    fetched.await
}

/// Every refusal reads the same, as its reason could tell of the person's role.
pub async fn download_part(
    app: &App,
    key: String,
    LockedPart { ticket, id, number }: LockedPart,
) -> Result<Part> {
    let shared = app.clone();
    let found = app.read(move |tx| {
        match dispatch::readable_part(tx, &admit(&shared, tx, &key, &ticket)?.0, id, number) {
            Err(MeanderError::Refused { .. }) => Err(MeanderError::NotFound),
            found => found,
        }
    });
    found.await
}

fn admit(app: &App, tx: &Tx, key: &str, ticket: &Secret) -> Result<(Actor, Cipher)> {
    let id = Installation::session_in(ticket).ok_or(MeanderError::InvalidToken)?;
    let Some(session) = sessions::find(tx, id)? else {
        return Err(sign_in::unknown_session(app, tx, ticket)?);
    };
    let access = locked_access::of(tx, id)?.filter(|it| it.key_thumbprint == key);
    let cipher =
        access.and_then(|it| Cipher::from_slice(&it.page_key)).ok_or(MeanderError::InvalidToken)?;
    if let Some(reason) = session.ending(tx.now) {
        return Err(MeanderError::SessionEnded { reason });
    }
    let account = accounts::load(tx, session.user_id)?;
    Ok((Actor::new(session, account, Activity::Work)?, cipher))
}

/// The unread ones come each time, so that a download which was cut off goes on.
fn due_ciphertexts(tx: &Tx, actor: &Actor, changed: &[AssignmentEntry]) -> Result<Vec<Ciphertext>> {
    let unread = assignments::unread(tx, actor.id())?;
    let is_due = |it: &&AssignmentEntry| {
        it.ending.is_some() || actor.account.check_reader(&it.header(), tx.now).is_ok()
    };
    Ok(unread
        .iter()
        .chain(changed)
        .filter(is_due)
        .map(|it| Ciphertext { id: it.id, parts: it.parts })
        .collect())
}

fn seal(cipher: &Cipher, context: &[u8], value: &impl Serialize) -> Result<Bytes> {
    cipher
        .seal(context, &serde_json::to_vec(value).map_err(MeanderError::internal)?)
        .map(Bytes::from)
}
