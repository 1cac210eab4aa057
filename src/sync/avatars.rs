//! Members' pictures: the person's own on its way up, and others' on their way down.

use meander_domain::wire::Avatar;
use meander_domain::{Command, Limit, MeanderError, ProfileEdit, Result, RosterEntry, Timestamp};
use uuid::Uuid;

use super::app_requests;
use crate::http::Request;
use crate::session::Session;
use crate::store::{
    Item, JOURNAL_LIFE, QueuedRequest, Stage, StoreResult, Target, Tx, avatar_path,
};

pub fn set(session: &Session, picture: &[u8]) -> Result<()> {
    Limit::AvatarBytes.check(picture.len())?;
    if !matches!(
        picture,
        [0xff, 0xd8, 0xff, ..]
            | [0x89, b'P', b'N', b'G', ..]
            | [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..]
    ) {
        return Err(MeanderError::InvalidPicture);
    }
    session.store.write(|tx| {
        forget(tx, is_superseded)?;
        let request = app_requests::new_request(session, tx, "PUT", Target::Avatar)?;
        tx.queue_request(request, &mut { picture })
    })
}

pub fn remove(session: &Session) -> Result<()> {
    session.store.write(|tx| {
        forget(tx, |it| is_superseded(it) || it.stage == Stage::Confirmed)?;
        let removal = Command::UpdateProfile(ProfileEdit::default().avatar_url(""));
        session.queue(tx, Uuid::now_v7(), removal, None)
    })
}

/// Whether a later picture or removal makes it needless. One that may be on its way stays, and goes first.
fn is_superseded(picture: &QueuedRequest) -> bool {
    picture.stage == Stage::Failed || (picture.stage == Stage::Pending && !picture.may_have_arrived)
}

fn own<'a>(tx: &'a Tx) -> impl Iterator<Item = &'a QueuedRequest> {
    tx.requests().filter(|it| it.target == Target::Avatar)
}

/// Keeps the picture that the server has just taken, in place of any earlier one, unless it has
/// been removed since.
pub(super) fn confirm(tx: &mut Tx, request: QueuedRequest) -> StoreResult<()> {
    forget(tx, |it| it.stage == Stage::Confirmed)?;
    if tx.pending_edits().any(|edit| edit.submission.command.sets_picture()) {
        return tx.remove_request(request.id);
    }
    tx.save_request(QueuedRequest { stage: Stage::Confirmed, answer: None, ..request })
}

/// Queues the kept picture again. A server that still has it changes nothing.
pub(super) fn resend_confirmed(tx: &mut Tx) -> StoreResult<()> {
    let Some(kept) = own(tx).find(|it| it.stage == Stage::Confirmed).cloned() else {
        return Ok(());
    };
    tx.save_request(QueuedRequest { stage: Stage::Pending, ..kept })
}

pub(super) fn prune_confirmed(tx: &mut Tx, server_time: Timestamp) -> StoreResult<()> {
    forget(tx, |it| {
        it.stage == Stage::Confirmed && it.applied_at < Some(server_time - JOURNAL_LIFE)
    })
}

fn forget(tx: &mut Tx, is_due: impl Fn(&QueuedRequest) -> bool) -> StoreResult<()> {
    for id in Vec::from_iter(own(tx).filter(|it| is_due(it)).map(|it| it.id)) {
        tx.remove_request(id)?;
    }
    Ok(())
}

/// With no network, an older picture is better than none.
pub async fn get(session: &Session, user: Uuid) -> Result<Option<Vec<u8>>> {
    if user == session.user_id()
        && let Some(unsent) = session.store.read(|tx| unsent(tx))?
    {
        return Ok(Some(unsent));
    }
    let entry = session.store.read(|tx| {
        let organization = session.organization(tx)?;
        tx.member(organization, user)
    })?;
    let Some(entry) = entry.filter(|it| avatar_path(it).is_some()) else { return Ok(None) };
    match session.store.read(|tx| tx.avatar(entry.id))? {
        Some(held) if held.is_current => Ok(Some(held.jpeg)),
        Some(older) => download(session, &entry).await.or(Ok(Some(older.jpeg))),
        None => download(session, &entry).await,
    }
}

/// The person's unsent picture, if the last pending change to the picture is an upload and no removal.
fn unsent(tx: &Tx) -> StoreResult<Option<Vec<u8>>> {
    let changes = tx.items().filter(|item| match item {
        Item::Edit(edit) => edit.submission.command.sets_picture(),
        Item::Request(request) => request.target == Target::Avatar,
    });
    let last = changes.filter(|item| item.stage() == Stage::Pending).last();
    last.and_then(Item::as_request).map(|it| tx.request_body(it)).transpose()
}

pub(super) async fn download_wanted(session: &Session) -> Result<()> {
    for membership in session.store.read(|tx| tx.wanted_avatars())? {
        if let Some(entry) = session.store.read(|tx| tx.holder_of(membership))? {
            download(session, &entry).await?;
        }
    }
    Ok(())
}

async fn download(session: &Session, entry: &RosterEntry) -> Result<Option<Vec<u8>>> {
    let avatar: Option<Avatar> =
        match session.call(Request::get(&format!("/v1/avatars/{}", entry.member.id))).await {
            Err(MeanderError::NotFound) => None,
            outcome => Some(outcome?),
        };
    session.store.write(|tx| match (&avatar, tx.holder_of(entry.id)?) {
        (Some(avatar), Some(_)) => tx.keep_avatar(entry.id, avatar, session.now()),
        _ => tx.forget_avatar(entry.id),
    })?;
    Ok(avatar.map(|it| it.jpeg.to_vec()))
}
