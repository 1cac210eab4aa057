//! What a locked device may do: hand over commands and fetch pages, none of which it can read or
//! make, and learn that its session has ended.

use meander_domain::crypto::{Bytes, Cipher};
use meander_domain::wire::{
    AssignmentEntry, ChainedCommand, Ciphertext, FetchedPage, HandedOver, LockedAccessOffer,
    LockedFetch, LockedPart, LockedReply, LockedTicket, Outcome, Page, Part, Submission, SyncReply,
    SyncRequest,
};
use meander_domain::{MeanderError, Secret};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{commands, device_reports, pull};
use crate::actions::assignments::{dispatch, readers};
use crate::actions::authentication::sign_in;
use crate::actions::{Caller, Touches};
use crate::app::App;
use crate::auth::{Actor, FactorPolicy};
use crate::error::{Error, Result};
use crate::store::installation::{self, Installation};
use crate::store::locked_access::{self, LockedAccess};
use crate::store::{self, Reach, Tx, assignments, sessions};

pub async fn grant(
    caller: &Caller,
    LockedAccessOffer { key, page_key }: LockedAccessOffer,
) -> Result<LockedTicket> {
    let caller = &caller.at_work();
    Cipher::from_slice(&page_key).ok_or_else(|| Error::invalid("a page key is 32 bytes"))?;
    let granted = caller.write(Touches::Own, move |tx, actor| {
        let access = LockedAccess { key_thumbprint: key.thumbprint(), page_key };
        locked_access::set(tx, actor.session.id, &access)?;
        Ok(LockedTicket { ticket: installation::load(tx)?.ticket(actor.session.id) })
    });
    granted.await
}

/// This does not count as use of the session, so a phone that is never unlocked does idle out.
pub async fn sync(app: &App, key: String, mut request: LockedFetch) -> Result<LockedReply> {
    super::sync::check_protocol(request.protocol)?;
    let sealed_commands = std::mem::take(&mut request.sealed_commands);
    let (owner, mut outcomes) = (owner_of(app, &request.ticket).await?, Vec::new());
    if !sealed_commands.is_empty() {
        let (shared, key, ticket) = (app.clone(), key.clone(), request.ticket.clone());
        let applied = app.write(owner.clone(), move |tx| {
            let (mut actor, cipher) = admit(&shared, tx, &key, &ticket)?;
            let submissions = in_order(tx, &actor, &cipher, &sealed_commands)?;
            let records = commands::Records::ask(tx, actor.id(), &submissions);
            commands::apply_all(tx, &mut actor, records, &submissions)
        });
        outcomes = applied.await?;
        app.metrics.count_edits(&outcomes);
    }
    let shared = app.clone();
    let fetched = app.read(owner, move |tx| {
        let (actor, cipher) = admit(&shared, tx, &key, &request.ticket)?;
        let sealed_report = request.sealed_report.as_ref();
        let report = sealed_report.and_then(|it| open(&cipher, LockedFetch::REPORT, it));
        Ok((reply(tx, &actor, &cipher, &request, outcomes)?, actor.session, report))
    });
    let (reply, session, report) = fetched.await?;
    device_reports::note(app, &session, report).await;
    Ok(reply)
}

/// The commands up to the first that does not open, or whose predecessor is neither answered nor among
/// them. After a restore that is the very first, so the device's journal goes before it.
fn in_order(tx: &Tx, actor: &Actor, cipher: &Cipher, sealed: &[Bytes]) -> Result<Vec<Submission>> {
    let mut taken: Vec<Submission> = Vec::new();
    for sealed in sealed.iter().take(SyncRequest::MOST_COMMANDS) {
        let Some(ChainedCommand { previous, submission }) =
            open(cipher, LockedFetch::COMMAND, sealed)
        else {
            break;
        };
        if let Some(previous) = previous
            && taken.last().is_none_or(|last| last.id != previous)
            && store::commands::verdict(tx, actor.id(), previous)?.is_none()
        {
            break;
        }
        taken.push(submission);
    }
    Ok(taken)
}

fn reply(
    tx: &Tx,
    actor: &Actor,
    cipher: &Cipher,
    request: &LockedFetch,
    outcomes: Vec<Outcome>,
) -> Result<LockedReply> {
    let after: Option<String> = open(cipher, LockedFetch::CURSOR, &request.sealed_cursor).flatten();
    let page = pull::page(tx, actor, after.as_deref(), None)?;
    let reply = SyncReply { server_time: tx.now, outcomes, page };
    let told = |it: &Outcome| HandedOver { id: it.id, is_refused: it.refusal.is_some() };
    let fetched = FetchedPage { after, device_time: request.device_time, reply };
    let SyncReply { page, outcomes, .. } = &fetched.reply;
    Ok(LockedReply {
        sealed_cursor: seal(cipher, LockedFetch::CURSOR, &page.cursor)?,
        is_empty: page.is_empty() && outcomes.is_empty(),
        has_more: page.has_more,
        ciphertexts: due_ciphertexts(tx, actor, page)?,
        handed_over: outcomes.iter().map(told).collect(),
        sealed_page: seal(cipher, LockedFetch::PAGE, &fetched)?,
    })
}

/// Every refusal reads the same, as its reason could tell of the person's role.
pub async fn download_part(
    app: &App,
    key: String,
    LockedPart { ticket, id, number }: LockedPart,
) -> Result<Part> {
    let shared = app.clone();
    let found = app.read(owner_of(app, &ticket).await?, move |tx| {
        match dispatch::readable_part(tx, &admit(&shared, tx, &key, &ticket)?.0, id, number) {
            Err(Error::Refused(MeanderError::Refused { .. })) => Err(MeanderError::NotFound.into()),
            found => found,
        }
    });
    found.await
}

async fn owner_of(app: &App, ticket: &Secret) -> Result<Reach> {
    let id = Installation::session_in(ticket).ok_or(MeanderError::InvalidToken)?;
    Ok(Reach::People(Vec::from_iter(sessions::owner(&app.store, id).await?)))
}

fn admit(app: &App, tx: &Tx, key: &str, ticket: &Secret) -> Result<(Actor, Cipher)> {
    let id = Installation::session_in(ticket).ok_or(MeanderError::InvalidToken)?;
    let Some((session, account)) = sessions::with_account(tx, id).get()? else {
        return Err(sign_in::unknown_session(app, tx, ticket)?);
    };
    let access = locked_access::of(tx, id)?.filter(|it| it.key_thumbprint == key);
    let cipher =
        access.and_then(|it| Cipher::from_slice(&it.page_key)).ok_or(MeanderError::InvalidToken)?;
    if let Some(reason) = session.ending(tx.now) {
        return Err(MeanderError::SessionEnded { reason }.into());
    }
    Ok((Actor::new(session, account, FactorPolicy::ExemptOnMobile)?, cipher))
}

/// The unread ones come each time, so that a download which was cut off goes on.
fn due_ciphertexts(tx: &Tx, actor: &Actor, page: &Page) -> Result<Vec<Ciphertext>> {
    let unread = assignments::unread(tx, actor.id())?;
    let is_due = |it: &&AssignmentEntry| {
        !it.has_content() || actor.account.check_assignment_reader(it, tx.now).is_ok()
    };
    let due = unread.iter().chain(&page.assignments).filter(is_due);
    let mut ciphertexts = Vec::from_iter(due.map(|it| Ciphertext { id: it.id, parts: it.parts }));
    // A page is silent on what a taker has lost with their team, and a locked phone cannot work it out.
    if page.reload.is_some() || !page.removed.is_empty() {
        for entry in assignments::taken_by(tx, actor.id())? {
            if !readers::may_be_party(tx, &actor.account, &entry)? {
                ciphertexts.push(Ciphertext { id: entry.id, parts: 0 });
            }
        }
    }
    Ok(ciphertexts)
}

fn seal(cipher: &Cipher, context: &[u8], value: &impl Serialize) -> Result<Bytes> {
    Ok(cipher
        .seal(context, &serde_json::to_vec(value).map_err(Error::internal)?)
        .map(Bytes::from)?)
}

fn open<T: DeserializeOwned>(cipher: &Cipher, context: &[u8], sealed: &[u8]) -> Option<T> {
    serde_json::from_slice(&cipher.open(context, sealed)?).ok()
}
